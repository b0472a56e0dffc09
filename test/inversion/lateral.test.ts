import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { Command } from "commander";
import { deviation, mean, range } from "d3-array";
import { stringify } from "smol-toml";
import { expect, onTestFinished, test, vi } from "vitest";
import { observe, score, smoothEarth } from "../../scripts/checks/lateral-earth.ts";
import { addInvertCommand } from "../../src/cli/invert/index.ts";
import { readGravityTable } from "../../src/formats/observations/gravity-table.ts";
import { invertStation } from "../../src/inversion/invert.ts";
import { fitArray } from "../../src/inversion/lateral/fit.ts";
import { attract, attractBack, poseGravity, PRISMS } from "../../src/inversion/lateral/gravity.ts";
import { linkCells } from "../../src/inversion/lateral/smoothing.ts";
import { drawErrors } from "../../src/inversion/lateral/system.ts";
import { cholesky, dot, inverse, zeros } from "../../src/numerics/matrix.ts";
import { Random } from "../../src/numerics/random.ts";
import { gridNodes } from "../../src/observations/nodes.ts";
import { queryPoint } from "../../src/query/point.ts";
import { planRun } from "../../src/workflows/invert/plan.ts";
import { storedStations } from "../../src/workflows/invert/queue.ts";
import { scratchFolder, scratchStore } from "../store/scratch-store.ts";

const lattice = (side) => range(side * side).map((i) => ({ lon: i % side, lat: Math.floor(i / side) }));
const gravityAt = (places, mgal, more = {}) => ({
  points: places.map((place, i) => ({ ...place, mgal: mgal(i) })),
  ...{ errorMgal: 1, heightKm: 0, filterCells: 4, marginCells: 4, ...more },
});

test("a lattice is linked as a stencil, and never across a boundary", () => {
  const places = lattice(4),
    { neighbours, groupSizes } = linkCells(places, places.map(({ lon }) => `${lon < 3}`), 1);
  expect([...neighbours[5]].sort()).toEqual([1, 4, 6, 9]);
  expect([...neighbours[6]].sort((a, b) => a - b)).toEqual([2, 5, 10]);
  expect(groupSizes).toEqual([12, 4]);
});

test("draws have the covariance that dense algebra gives", () => {
  const links = linkCells(lattice(2), ["", "", "", ""], 1), stiffness = 0.05, slopes = [3, 0, 1, 0.5];
  const rough = zeros(4).map((row, i) => {
    links.neighbours[i].forEach((j, at) => row[j] = -links.weights[i][at]);
    return row.fill(1 - row.reduce((a, b) => a + b), i, i + 1);
  });
  const precision = rough.map((a, i) =>
    Float64Array.from(rough, (b, j) => stiffness * (dot(a, b) - 1 / 4) + 1 / 16 + (i === j) * slopes[i] ** 2)
  );
  const linear = {
    links,
    stiffness: Float64Array.of(stiffness),
    jacobians: slopes.map((slope) => [Float64Array.of(slope)]),
  };
  const { errors } = drawErrors({ linear, seed: 1, from: 0, to: 4000 });
  inverse(cholesky(precision)).forEach((row, i) =>
    expect(mean(errors, (error) => error[i] ** 2) / row[i]).toBeCloseTo(1, 1)
  );
  expect(drawErrors({ linear, seed: 1, from: 7, to: 8 }).errors[0]).toEqual(errors[7]);
});

test("gravity is high-passed inside its margin, ignores flat layers, and has the right transpose", () => {
  const places = lattice(9), random = new Random(1);
  const gravity = poseGravity(places, gravityAt(places, (i) => 3 * i + (i === 40 ? 16 : 0)));
  expect(gravity.cells).toEqual([40]);
  expect(gravity.observed[0]).toBeCloseTo(15, 4);
  const flat = Float64Array.from(range(81 * PRISMS), (at) => at % PRISMS / 20);
  expect(attract(gravity, flat)[0]).toBeCloseTo(0, 1);
  // 0.1 g/cm3 in the top km of one wide cell is nearly a slab, of which the filter leaves 15/16.
  expect(attract(gravity, flat.map((_, at) => at === 40 * PRISMS ? 0.1 : 0))[0]).toBeCloseTo(
    4.19 * 15 / 16,
    1,
  );
  const density = flat.map(() => random.normal()), back = flat.slice();
  attractBack(gravity, Float64Array.of(1), back);
  expect(dot(back, density)).toBeCloseTo(attract(gravity, density)[0], 6);

  const nodes = gridNodes([175, 40, -175, 45], 50),
    scattered = places.map(() => ({ lon: random.uniform(), lat: random.uniform() }));
  expect(poseGravity(nodes, gravityAt(nodes, () => 1)).cells.length).toBeGreaterThan(10);
  expect(() => poseGravity(scattered, gravityAt(scattered, () => 1))).toThrow("evenly spaced rows");
  expect(() => poseGravity(places, gravityAt(places, () => 1, { marginCells: 5 }))).toThrow(
    "no cell has gravity",
  );
});

test("a table of gravity must say which column is Bouguer, in mGal", () => {
  const read = (text, columns) => readGravityTable(text, "g.txt", columns, []);
  expect(read("lat,lon,free_air,Bouguer (mGal)\n40,-105,9,-200\n41,-105,9,NaN\n")).toEqual([{
    lon: -105,
    lat: 40,
    mgal: -200,
  }]);
  expect(read("-105 40 -200\n", "lon=1,lat=2,bouguer=3")).toHaveLength(1);
  expect(() => read("-105 40 -200\n")).toThrow("no header");
  expect(() => read("lon,lat,bouguer (uGal)\n-105,40,-200\n")).toThrow("in mGal");
  expect(() => read("lon,lat,bouguer\n-105,40,979000\n")).toThrow("line 2");
});

const EARTH = smoothEarth(3), STATIONS = observe(EARTH, 4, 3);

function runFile(sampler) {
  const folder = scratchFolder(), write = (name, text) => writeFileSync(join(folder, name), text);
  for (const { id, data: { rayleighPhase: { x, value } } } of STATIONS) {
    write(
      id,
      x.map((period, i) => `${period} ${value[i]} 0.02\n`).join(""),
    );
  }
  write("g.csv", `lon,lat,bouguer\n${STATIONS.map(({ lon, lat }) => `${lon},${lat},-50\n`).join("")}`);
  write(
    "west.json",
    JSON.stringify({ type: "Polygon", coordinates: [[[-1, -2], [0.7, -2], [0.7, 2], [-1, 2]]] }),
  );
  write(
    "run.toml",
    stringify({
      synthetic: true,
      stations: STATIONS.map(({ id, lon, lat }) => ({ id, lon, lat })),
      data: [{ kind: "gravity", file: "g.csv", error_mgal: 20, filter_cells: 2, margin_cells: 1 }, {
        kind: "rayleigh-phase",
        files: "{station}",
      }],
      sampler,
    }),
  );
  return join(folder, "run.toml");
}

test(
  "a run file's array is inverted together, stored and built, and says that it is linearised",
  async () => {
    const store = scratchStore(), file = runFile({ kind: "lateral", draws: 20, boundaries: "west.json" });
    expect((await planRun(file)).array.regions.slice(0, 4)).toEqual(["0 ", "0 ", "", ""]);
    const program = new Command().option("--data <dir>").option("--json");
    addInvertCommand(program);
    const output = vi.spyOn(process.stdout, "write").mockReturnValue(true);
    vi.spyOn(process.stderr, "write").mockReturnValue(true);
    onTestFinished(() => vi.restoreAllMocks());
    await program.parseAsync([
      "invert",
      "m",
      file,
      "--json",
      "--threads",
      "1",
      "--step",
      "0.5",
      "--data",
      store.directory,
    ], { from: "user" });
    const { stations, lateral } = JSON.parse(output.mock.calls[0][0]);
    expect(Object.keys(lateral.fits)).toEqual(["rayleighPhase", "gravity"]);
    expect(stations[0]).toMatchObject({
      converged: true,
      warnings: expect.arrayContaining([expect.stringMatching(/linearised/)]),
    });
    store.refresh();
    expect(
      score(EARTH, [...storedStations(store, "m").values()].map((record) => record.load()), [12, 80]).rms,
    ).toBeLessThan(0.12);
    expect(store.models.get("m").facts.caveats).toEqual([expect.stringMatching(/linearised/)]);
    const { mean: vs } = queryPoint(store.model("m"), { lon: 0.5, lat: -0.5, depth: 80 });
    expect(Math.abs(vs - EARTH(1, 1).vs(80))).toBeLessThan(0.15);
  },
  60_000,
);

test("sediment_scale sets how far the sediment's thickness differs between cells", () => {
  const spread = (sediment_scale) => {
    const options = { sampler: { kind: "lateral", sediment_scale } };
    const { unknowns, linear: { links: { size } } } = fitArray({
      stations: STATIONS.slice(0, 4).map((station) => ({ ...station, options })),
    });
    return deviation(range(4), (i) => unknowns[(i + 1) * size - 2]);
  };
  expect(spread(1)).toBeGreaterThan(10 * spread(0.02));
});

test("what the lateral sampler cannot do is refused, and an unfinished fit says so", async () => {
  const fit = (options) =>
    fitArray({ stations: STATIONS.slice(0, 3).map((station) => ({ ...station, options })) });
  await expect(planRun(runFile({ kind: "spline" }))).rejects.toThrow(
    'gravity needs [sampler] kind = "lateral"',
  );
  expect(() => invertStation(STATIONS[0])).toThrow("run file");
  expect(() => fit({ prior: { anisotropy: true }, sampler: { kind: "lateral" } })).toThrow(
    "prior.anisotropy is not an option",
  );
  expect(fit({ sampler: { kind: "lateral", iterations: 1 } }).settled).toBe(false);
});
