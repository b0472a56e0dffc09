import { expect, test } from "vitest";
import { SCORES } from "../../src/posterior/knots.ts";
import { thin } from "../../src/posterior/thin.ts";
import { Random } from "../../src/numerics/random.ts";
import { computeNode, eachNode, emptyBlock } from "../../src/volume/block.ts";
import { sampleColumns } from "../../src/volume/columns.ts";
import { Field } from "../../src/volume/field.ts";
import { plannedLayers } from "../../src/volume/plan.ts";
import { Rounder } from "../../src/volume/rounding.ts";
import { syntheticStations } from "../../src/workflows/demo/stations.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { scratchStore } from "../store/scratch-store.ts";

test("rounding moves no statistic by 0.0005 km/s, between nodes and levels, at the Moho or far out in a tail", async () => {
  const store = scratchStore(), set = syntheticStations({ region: [-115, 36, -105, 44] });
  set.stations = set.stations.map((station) => thin(station, 30));
  await importStations(store, "m", set, { settings: { step: 1 } });
  const model = store.model("m"), { plan, settings } = model.manifest, stored = model.field("vs");

  const layer = plannedLayers(model.stations(), settings, plan).get("vs");
  const layout = { ...plan.layers.vs, levels: stored.levels.length, rounded: false };
  const blocks = new Map(plan.blocks.map((block) => {
    const planes = emptyBlock(layout);
    eachNode(model.grid, block, (node, lon, lat) => computeNode(layer, layout, planes, node, lon, lat));
    return [block, planes];
  }));
  const exact = new Field(stored.spec, (block, plane) => blocks.get(block)?.[plane] ?? null);

  // Every other place is a node, where no neighbour averages the error away.
  const random = new Random(1, "places");
  const place = (from, to) => (_, i) =>
    i % 2 ? random.uniform(from, to) : Math.round(random.uniform(from, to));
  const xs = Float64Array.from({ length: 200 }, place(-114, -106)).map((lon) =>
    model.grid.column(lon, plan.window)
  );
  const ys = Float64Array.from({ length: 200 }, place(37, 43)).map((lat) => model.grid.row(lat, plan.window));
  const depths = Float64Array.from({ length: 1000 }, (_, i) => i * 0.097);
  const moved = (name, level) => {
    const [a, b] = [stored, exact].map((field) =>
      sampleColumns(field, field.statistic(name, level), xs, ys, depths)
    );
    return a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
  };
  expect(moved("mean", 0.9)).toBe(0);
  const ends = [0.3, 0.9, 0.98, 0.998, 0.999999].flatMap((level) => [["lower", level], ["upper", level]]);
  for (const [name, level] of [["sd", 0.9], ["median", 0.9], ...ends]) {
    expect(moved(name, level), `${name} ${level}`).toBeLessThan(0.0005);
    expect(moved(name, level), `${name} ${level}`).toBeGreaterThan(0);
  }
});

test("a value of any scale keeps its order, its sign, and its place within its own sd", () => {
  const random = new Random(2, "scales"), rounder = new Rounder([0]);
  for (let trial = 0; trial < 3000; trial++) {
    const sd = 10 ** random.uniform(-20, 8), centre = sd * 10 ** random.uniform(-1, 4) * random.normal();
    // Every third is so skewed that its lower knots are all but equal.
    const given = SCORES.map((z) => centre + sd * (trial % 3 ? z : Math.exp(3 * z) / 90));
    const quantiles = given.slice();
    expect(Math.abs(rounder.round(0, sd, quantiles) - sd)).toBeLessThanOrEqual(Math.min(0.0005, sd / 256));
    expect(quantiles).toEqual(quantiles.toSorted());
    const excess = given.map((value, k) =>
      Math.abs(quantiles[k] - value) / Math.min(0.0005, sd / 64, Math.abs(value) / 128)
    );
    expect(Math.max(...excess)).toBeLessThanOrEqual(1 + 1e-6);
  }
  const certain = new Float64Array(SCORES.length).fill(1.7320508);
  expect([rounder.round(0, 0, certain), ...new Set(certain)]).toEqual([0, 1.7320508]);
});
