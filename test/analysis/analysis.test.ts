import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { OpenAPIHono } from "@hono/zod-openapi";
import { range } from "d3-array";
import { expect, test } from "vitest";
import { addRegionsRoute } from "../../routes/regions.ts";
import { clusterModel } from "../../src/analysis/cluster.ts";
import { compositionProfile } from "../../src/analysis/composition-profile.ts";
import { DEFAULT_CONDITIONS } from "../../src/analysis/geotherm.ts";
import { latticeOf, nodesOf } from "../../src/analysis/lattice.ts";
import { predictMaps } from "../../src/analysis/predict-maps.ts";
import { groupByRegion } from "../../src/analysis/regions.ts";
import { seedGroups } from "../../src/analysis/seed-groups.ts";
import { cutTree, wardMerges } from "../../src/analysis/ward.ts";
import { readRegions } from "../../src/formats/places/regions-file.ts";
import { mapsOfModel } from "../../src/workflows/assess/observed.ts";
import { resultLabels, resultName } from "../../src/workflows/assess/results.ts";
import { runAnalysis } from "../../src/workflows/assess/run.ts";
import { readRules } from "../../src/workflows/assess/scaling.ts";
import { Stacks } from "../../src/workflows/assess/stacks.ts";
import { planAssessment } from "../../src/workflows/assess/assess.ts";
import { compareModels } from "../../src/workflows/assess/compare.ts";
import { planComposition } from "../../src/workflows/assess/composition.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { composition } from "../../src/workflows/assess/composition-kind.ts";
import { sample } from "../../src/query/sample.ts";
import { select } from "../../src/query/selection.ts";
import { querySlice } from "../../src/query/slice.ts";
import { legendJson } from "../../tiles/legend.ts";
import { resolveStyle } from "../../tiles/style.ts";
import { DATA, testWith } from "../needs.ts";
import { scratchFolder, scratchStore } from "../store/scratch-store.ts";

/** A synthetic grid. Each variable is `[unit, levels, (lon, lat, level) => mean, sd]`. */
async function put(store, id, variables, { lon = range(10, 14), lat = range(-1, 3), ...rest } = {}) {
  const entries = Object.entries(variables).map(([name, [unit, depths, value, sd]]) => {
    const mean = Float32Array.from(
      (depths ?? [0]).flatMap((z) => lat.flatMap((y) => lon.map((x) => value(x, y, z)))),
    );
    return [name, { unit, depths, mean, sd: sd && mean.map(() => sd) }];
  });
  const grid = { columns: lon.length, rows: lat.length, lon, lat, synthetic: true, warnings: [], ...rest };
  await importGrid(store, id, { ...grid, variables: Object.fromEntries(entries) });
  return store.model(id);
}

const box = (
  west,
  south,
  east,
  north,
) => [[[west, south], [east, south], [east, north], [west, north], [west, south]]];
const at = (model, variable, lon, lat, level, statistic = "mean") =>
  sample(select(model, { variable }), { lon: [lon], lat: [lat] }, { each: [level] })(statistic)[0];

test(
  "residuals are observed minus Rayleigh's speed in a Poisson solid, over the map's sd or its floor",
  async () => {
    const store = scratchStore();
    const solid = await put(store, "solid", {
      vs: ["km/s", [0, 100], () => 3],
      vp: ["km/s", [0, 100], () => 3 * Math.sqrt(3)],
    });
    const rayleigh = 3 * Math.sqrt(2 - 2 / Math.sqrt(3));
    const maps = await put(store, "maps", {
      speed: ["km/s", [1, 2], (lon) => rayleigh + (lon < 11.5 ? 0.3 : 0), 0.1],
    }, { axis: { name: "period", unit: "s" } });
    const options = {
      kind: "rayleigh-phase",
      sigmas: 2,
      regions: [{ name: "west", polygons: [box(9, -2, 11.5, 3)] }],
    };
    const observed = mapsOfModel(maps, options.kind);
    const { rows, stored } = await runAnalysis(
      store,
      "assess",
      "out",
      planAssessment(solid, observed, options),
    );
    const out = store.model(stored);
    const predicted = at(out, "predicted", 10, 0, 1);
    // Flattening speeds up the top 100 km by this much.
    expect(predicted / rayleigh).toBeCloseTo(2 * 6370 / (6370 + 6270), 3);
    const bias = rayleigh - predicted;
    expect(at(out, "residual", 10, 0, 1)).toBeCloseTo(0.3 + bias, 4);
    expect(at(out, "residual_sigma", 10, 0, 1)).toBeCloseTo((0.3 + bias) / 0.1, 3);
    const [all, west] = rows.filter((row) => row.at === 1);
    expect(all).toMatchObject({ region: null, count: 16, exceeding: 0.5 });
    expect(all.rms).toBeCloseTo(Math.sqrt(((0.3 + bias) ** 2 + bias ** 2) / 2), 4);
    expect(west).toMatchObject({ region: "west", count: 8, exceeding: 1 });
    expect(out.manifest).toMatchObject({ synthetic: true, axis: { name: "period" } });
    expect(planAssessment(solid, observed, { ...options, error: 0.25 }).observed.sd[0]).toBe(0.25);
    expect(() => mapsOfModel(solid, options.kind)).toThrow("not indexed by period");
    expect(() => mapsOfModel(maps, options.kind, undefined, [7])).toThrow("no map at 7 s");
    expect(resultName(store, "out", "residual", solid)).toBe("out");
    expect(() => resultName(store, "maps", "residual", solid)).toThrow("would replace the model maps");
  },
  30_000,
);

async function planner(store) {
  const maps = await put(store, "maps", { speed: ["km/s", [1, 2], () => 3] }, {
    axis: { name: "period", unit: "s" },
  });
  const kind = "rayleigh-phase";
  return (model, options) =>
    planAssessment(model, mapsOfModel(maps, kind), { kind, sigmas: 2, regions: [], ...options });
}

function runFile(text) {
  const file = join(scratchFolder(), "run.toml");
  writeFileSync(file, `stations = "s.csv"\n[[data]]\nsurf96 = "{id}.disp"\n${text}`);
  return file;
}

test("a stated Vp/Vs gives the root of Rayleigh's equation, and the notes say what was used", async () => {
  const store = scratchStore(), plan = await planner(store);
  const vs = ["km/s", [0, 100], () => 3];
  const solid = await put(store, "solid", { vs, moho: ["km", null, () => 120] });
  const speed = ({ prediction }) => predictMaps(prediction)[0] / 3;
  // Rayleigh's speed over Vs, for Poisson's ratios of 1/4 and 1/3.
  const [quarter, third] = [0.919402, 0.932526];
  const flattening = 2 * 6370 / (6370 + 6270);
  expect(speed(plan(solid, { vpvs: Math.sqrt(3) })) / flattening).toBeCloseTo(quarter, 3);
  expect(speed(plan(solid, { vpvs: 2 })) / flattening).toBeCloseTo(third, 3);
  const rules = await readRules(runFile("[prior]\ncrust_vpvs = 2\nspherical = false\nattenuation = false"));
  expect(speed(plan(solid, { rules }))).toBeCloseTo(third, 5);

  const notes = (model, options) => plan(model, options).notes.join(" ");
  expect(notes(solid, {})).toMatch(/Brocher.*--vpvs, or --scaling/);
  expect(notes(solid, { vpvs: 2 })).toContain("Vp is 2 times Vs");
  expect(notes(solid, { rules })).toMatch(/flat Earth, with no correction for Q.* 2 in the crust.*run.toml/);
  const invert = { rules: await readRules("invert") };
  expect(plan(solid, invert).prediction.referencePeriod).toBe(1);
  const whole = await put(store, "whole", { vs, vp: ["km/s", [0, 100], () => 6] });
  expect(speed(plan(whole, { vpvs: 1.5 })) / flattening).toBeCloseTo(third, 3);
  expect(notes(whole, { vpvs: 1.5 })).toContain("--vpvs is not used");
  expect(() => plan(whole, invert)).toThrow("whole has no moho");
  await expect(readRules("1.75")).rejects.toThrow("must be brocher, invert or a run file");
  await expect(readRules(runFile('[sampler]\nkind = "transdimensional"'))).rejects.toThrow("no rules");
});

test("an inversion's rules scale sediment, crust and mantle apart, from the Voigt average", async () => {
  const depths = [0, 2, 30, 80, 200];
  const speed = (share) => ["km/s", depths, (_lon, _lat, z) => share * [2, 2, 5, 4, 4.1][depths.indexOf(z)]];
  const model = await put(scratchStore(), "m", {
    vs: speed(1),
    vsv: speed(0.98),
    moho: ["km", null, () => 30],
    sediment: ["km", null, () => 2],
  });
  const expectLayers = (options, layers) =>
    expect(
      [...new Stacks(model, { kind: "rayleigh-phase", ...options }).at({ lon: 11, lat: 0 })].slice(0, 24),
    )
      .toEqual(
        layers.flatMap((
          [km, vp, vs, density, qs],
        ) => [km, vp, 0.98 * vs, density, 4 / 3 * (0.98 * vs / vp) ** 2 / qs, 1 / qs]).map((value) =>
          expect.closeTo(value, value > 1 ? 3 : 6)
        ),
      );
  // Brocher's equations 9 and 1, Birch's law and Shen's mantle density, by hand.
  expectLayers({ rules: await readRules("invert") }, [
    [2, 3.5927, 2, 2.3332, 80],
    [28, 6.125, 3.5, 2.744, 600],
    [50, 7.875, 4.5, 3.35, 600],
    [120, 7.0875, 4.05, 3.25, 80],
  ]);
  const prior = 'sediment_vpvs = 2\ncrust_density = "birch"\nmantle_density = 3.3\nq = { crust = 300 }';
  expectLayers({ rules: await readRules(runFile(`[prior]\n${prior}`)), vpvs: 1.8 }, [
    [2, 4, 2, 2.05, 80],
    [28, 6.3, 3.5, 2.786, 300],
    [50, 8.1, 4.5, 3.3, 600],
    [120, 7.29, 4.05, 3.2, 80],
  ]);
});

test("nodes under water are counted, and can be left out", async () => {
  const store = scratchStore(), plan = await planner(store);
  const floor = (lon) => [2, 1, 0, 0][lon - 10];
  const coast = await put(store, "coast", {
    vs: ["km/s", [0, 1, 2, 50], (lon, _lat, z) => z < floor(lon) ? 0 : 3.5],
    water_depth: ["km", null, floor],
  }, { depthDatum: "sea-level" });
  const used = ({ prediction }) => prediction.stacks.slice(0, 4).map(Boolean);
  const [all, shelf, land] = [undefined, 1, 0].map((maxWater) => plan(coast, { maxWater }));
  expect(used(all)).toEqual([true, true, true, true]);
  expect(used(shelf)).toEqual([false, true, true, true]);
  expect(used(land)).toEqual([false, false, true, true]);
  expect(all.notes.join(" ")).toContain("Nodes under water: 8 of 16");
  expect(land.notes.filter((note) => note.includes("water"))).toEqual([
    "Nodes under more than 0 km of water are left out: 8.",
  ]);
});

test("a difference exceeds the joint uncertainty only where both models have one", async () => {
  const store = scratchStore();
  const a = await put(store, "a", { vs: ["km/s", [0, 50], (lon) => lon < 11 ? 3.65 : 3.55, 0.03] });
  const b = await put(store, "b", { vs: ["km/s", [0, 50], () => 3.5, 0.04] });
  const bare = await put(store, "bare", { vs: ["km/s", [0, 50], () => 3.5] });
  const options = { regions: [], sigmas: 2, depths: "20" };
  for (
    const { grid, assessment } of [
      compareModels(a, b, options),
      compareModels(a, bare, { ...options, error: 0.04 }),
    ]
  ) {
    expect([...grid.variables.difference_sigma.mean.subarray(0, 2)]).toEqual([
      expect.closeTo(3, 3),
      expect.closeTo(1, 3),
    ]);
    expect(assessment.rows[0].exceeding).toBe(0.25);
  }
  expect(Object.keys(compareModels(a, bare, options).grid.variables)).toEqual(["difference"]);
});

test("regional means are by area, leave out water and holes, and cross the antimeridian", async () => {
  const store = scratchStore();
  const vs = ["km/s", [0, 10], (lon, lat, z) => lon === 181 && z === 0 ? 0 : lat === 0 ? 3 : 4.5, 0.1];
  await put(store, "m", { vs }, { lon: [179, 180, 181], lat: [0, 60] });
  const app = new OpenAPIHono();
  addRegionsRoute(app, store);
  const post = (body, query = "depths=0,10") =>
    app.request(`/v1/models/m/regions?${query}`, { method: "POST", body: JSON.stringify(body) });
  const feature = (name, coordinates) => ({
    type: "Feature",
    properties: { name },
    geometry: { type: "Polygon", coordinates },
  });
  const features = [
    feature("=both", box(178, -1, 179.5, 61)),
    feature("=both", box(-179.5, -1, -178, 61)),
    feature("ring", [...box(178, -1, 182, 61), ...box(178.5, 59, 181.5, 60.5)]),
    feature("far", box(0, 0, 1, 1)),
  ];
  const body = { type: "FeatureCollection", features };
  const [both, ring, far] = (await (await post(body)).json()).regions;
  expect(both).toMatchObject({
    count: [2, 4],
    mean: [3.5, 3.5],
    low: [3, 3],
    high: [4.5, 4.5],
    sd: [0.1, 0.1],
  });
  expect(both.spread[0]).toBeCloseTo(1.5 * Math.sqrt(2 / 9), 5);
  expect(ring).toMatchObject({ count: [2, 3], mean: [3, 3] });
  expect(far).toMatchObject({ count: [0, 0], mean: [null, null] });
  expect(await (await post(body, "depths=10&format=csv")).text()).toContain("\n'=both,10,4,3.5,");
  for (
    const bad of [
      null,
      { type: "Point" },
      feature("x", [[[1, 2]]]),
      feature("metres", box(5e5, 4e6, 6e5, 5e6)),
    ]
  ) {
    expect((await post(bad)).status).toBe(400);
  }
  expect((await (await post(body, "by=PROVINCE")).json()).detail).toContain("They have: name");
});

test("part of a global grid may straddle its seam", async () => {
  const globe = await put(scratchStore(), "g", { moho: ["km", null, () => 30] }, {
    lon: range(-175, 180, 10),
  });
  expect(latticeOf(globe, { within: [160, 0, -160, 1] })).toMatchObject({
    lon: [165, 175, 185, 195],
    lat: [0, 1],
  });
});

test("a file that is no shapefile is refused by name", async () => {
  const file = join(scratchFolder(), "a.shp");
  writeFileSync(file, "text");
  await expect(readRegions(file)).rejects.toThrow("a.shp: is not a shapefile");
});

testWith("data")("the physiographic provinces are read from their shapefile", async () => {
  const regions = await readRegions(join(DATA, "models/us-physiographic-provinces/physio.shp"), "province");
  expect(regions).toHaveLength(24);
  // Ely in Nevada, and Houston.
  const groups = groupByRegion(
    regions,
    nodesOf({ columns: 2, rows: 1, lon: [-114.9, -95.4], lat: [39.2, 29.8], projected: true }),
  );
  const holder = (node) => groups.filter(({ members }) => members.includes(node)).map(({ name }) => name);
  expect([holder(0), holder(1)]).toEqual([["BASIN AND RANGE"], ["COASTAL PLAIN"]]);
});

test("Ward's merges are SciPy's", () => {
  const rows = Float32Array.from(range(24), (i) => i * i * 7 % 23);
  const merges = wardMerges(seedGroups(rows, 3, 100));
  // scipy.cluster.hierarchy.linkage(rows, "ward"), and fcluster with 3 clusters.
  expect(merges.map(({ height }) => height)).toEqual(
    [4.242641, 5.656854, 7.071068, 9.201449, 12.780193, 17.301252, 38.054785].map((height) =>
      expect.closeTo(height, 5)
    ),
  );
  const partition = (labels) => [...labels].map((label) => labels.indexOf(label));
  expect(partition(cutTree(merges, 3).labels)).toEqual(partition([1, 3, 3, 2, 2, 3, 3, 1]));
});

test("thousands of shallow nodes, some under water, fall into the provinces that made them", async () => {
  const province = (lon) => lon < 10 ? 0 : lon < 35 ? 1 : 2;
  const vs = (lon, lat, z) =>
    province(lon) === 0 && z === 0
      ? 0
      : [4, 3, 3.5][province(lon)] + 0.05 * Math.sin(lon * 7.1 + lat * 3.3 + z);
  const model = await put(scratchStore(), "m", { vs: ["km/s", [0, 1, 3], vs] }, {
    lon: range(60),
    lat: range(45),
  });
  const { members, clusters } = clusterModel(model, { count: 3, depths: "0,1,3" }).answer;
  expect(members).toHaveLength(2700);
  expect(new Set(members.map(({ lon, cluster }) => `${province(lon)} ${cluster}`)).size).toBe(3);
  expect(clusters.find(({ size }) => size === 450).mean).toEqual([
    null,
    expect.closeTo(4, 2),
    expect.closeTo(4, 2),
  ]);
});

test("labels are read from the nearest node, and have a legend of classes", async () => {
  const store = scratchStore();
  const model = await put(store, "m", { moho: ["km", null, (lon) => [30, 50, 31, 52][lon - 10]] });
  expect(() => clusterModel(model, { count: 17 })).toThrow("count must be from 1 to 16");
  const { answer, map } = clusterModel(model, {});
  expect(answer.clusters).toHaveLength(4);
  await importGrid(store, "labels", { ...map, ...resultLabels("Clusters", "", model) });
  const labels = store.model("labels");
  const lon = Float64Array.from(range(10.02, 13, 0.1)), lat = lon.map(() => 0.3);
  const nearest = Array.from(
    lon,
    (x) => answer.members.find((member) => member.lon === Math.round(x)).cluster,
  );
  const view = querySlice(labels, {});
  expect([...view.sample("mean", lon, Float64Array.of(0.3))]).toEqual(nearest);
  for (const depths of [{ every: [0] }, { each: lon.map(() => 0) }]) {
    expect([...sample(select(labels, {}), { lon, lat }, depths)("mean")]).toEqual(nearest);
  }
  expect(legendJson(view, resolveStyle(view)).categories.map(({ value }) => value)).toEqual([1, 2, 3, 4]);
});

test("the felsic fraction matches quadrature of Gao's equations, in the crystalline crust alone", async () => {
  const store = scratchStore();
  const model = await put(store, "m", {
    vs: ["km/s", [0, 60], (lon) => lon < 12 ? 3.7 : 2.5, 0.06],
    moho: ["km", null, () => 40],
    sediment: ["km", null, () => 2],
  });
  const options = {
    members: { felsic: [3.6, 0.1], mafic: [4, 0.15] },
    conditions: { ...DEFAULT_CONDITIONS, referencePressure: 600 },
    depths: "1,30,45",
  };
  const profile = compositionProfile(model, { ...options, lon: 10, lat: 0 });
  // By NumPy, on 2,000 fractions and 4,001 speeds.
  const expected = {
    warming: 389.3009,
    pressure: 824.04,
    mean: 0.4695,
    sd: 0.2354,
    lower: 0.0788,
    median: 0.4707,
    upper: 0.868,
  };
  for (const [name, value] of Object.entries(expected)) expect(profile[name][1], name).toBeCloseTo(value, 2);
  expect([profile.mean[0], profile.mean[2]]).toEqual([null, null]);
  await importGrid(store, "f", composition.run(planComposition(model, options), { progress() {} }));
  expect(at(store.model("f"), undefined, 10, 0, 30, "lower")).toBeCloseTo(expected.lower, 2);
  expect(at(store.model("f"), undefined, 13, 0, 30)).toBeNaN();
});
