import { expect, test } from "vitest";
import { queryPoint } from "../../../src/query/point.ts";
import { buildModel } from "../../../src/workflows/build/build.ts";
import { GRID_CAVEATS, US_CAVEATS } from "../../../src/workflows/demo/caveats.ts";
import { installUs } from "../../../src/workflows/demo/install.ts";
import { storeUs } from "../../../src/workflows/demo/us.ts";
import { importStations } from "../../../src/workflows/import/stations.ts";
import { rollBack } from "../../../src/workflows/history/rollback.ts";
import { flatVs, station } from "../../routes/served-models.ts";
import { scratchStore } from "../../store/scratch-store.ts";
import { inverted } from "./spline-stations.ts";

const { station: one } = inverted({ crust_vpvs: 1.75 }, { likelihood: false, draws: 20 });
const BUNDLE = {
  title: "The array",
  credit: "Inverted by Lithoscope at the stations of the USArray Transportable Array",
  stations: ["TA.A", "TA.B", "TA.C", "TA.D"].map((id, i) => ({
    ...one,
    id,
    lon: -110 + i % 2,
    lat: 40 + (i >> 1),
    inversion: { ...one.inversion, converged: true },
  })),
};
const install = (store) => installUs(store, () => Promise.resolve(BUNDLE));
const ids = (store, ref = "us") => store.model(ref).stations().map(({ id }) => id);
const vs = (store, ref) => queryPoint(store.model(ref), { lon: -110, lat: 40, depth: 20 }).mean;
const put = (store, stations, options, units) =>
  importStations(
    store,
    "us",
    { stations, units: { vs: "km/s", moho: "km", ...units }, warnings: [] },
    options,
  );
const NODES = ["40.00N_109.00W", "40.00N_110.00W"];

/** As the first release shipped it: nodes whose fits are without their data. */
async function withGrid(options = {}, x = []) {
  const store = scratchStore();
  const inversion = { converged: true, fits: { rayleighPhase: { x } } };
  await put(store, NODES.map((id, i) => ({ ...station(id, -109 - i, 40, flatVs), inversion })), {
    title: "Contiguous US, from Rayleigh waves alone",
    credit: "Inverted by Lithoscope from the Rayleigh phase-velocity maps USANT15 (Ekström 2017)",
    settings: { step: 2 },
    ...options,
  });
  return store;
}

test("a new directory gets the stations and the caveats once, even if the first run was stopped", async () => {
  const [fresh, stopped] = [scratchStore(), scratchStore()];
  storeUs(stopped, BUNDLE, { build: true });
  for (const store of [fresh, fresh, stopped]) {
    expect(await install(store)).toEqual([]);
    const { manifest } = store.model("us");
    expect(manifest).toMatchObject({ title: "The array", caveats: US_CAVEATS, stationCount: 4 });
    expect(Object.keys(manifest.plan.layers).sort())
      .toEqual(["moho", "moho_narrowing", "sediment", "vs", "vs_narrowing"]);
    expect(store.versions("us")).toHaveLength(1);
  }
});

test("the grid gives way to a new version, which keeps the user's stations and words", async () => {
  const store = await withGrid({ caveats: [...GRID_CAVEATS, "Mine."] });
  const own = [["MINE", -109.5, 40.5], ["TA.B", -109, 40], ["41.00N_109.00W", -109, 41]];
  const { version } = await put(store, own.map((site) => station(...site, flatVs)), { title: "My US" });
  expect(await install(store)).toEqual([expect.stringContaining(`us@${version}`)]);
  expect(await install(store)).toEqual([]);

  expect(store.versions("us")).toHaveLength(3);
  expect(ids(store)).toEqual(["41.00N_109.00W", "MINE", "TA.A", "TA.B", "TA.C", "TA.D"]);
  expect(store.model("us").stations().filter(({ draws }) => draws > 1).map(({ id }) => id)).toEqual([
    "TA.A",
    "TA.C",
    "TA.D",
  ]);
  expect(store.model("us").manifest)
    .toMatchObject({
      title: "My US",
      settings: { step: 2 },
      credit: BUNDLE.credit,
      caveats: [...US_CAVEATS, "Mine."],
    });
  expect(ids(store, `us@${version}`)).toEqual([...NODES, "41.00N_109.00W", "MINE", "TA.B"]);
  expect(vs(store, `us@${version}`)).toBeCloseTo(3.4, 3);
});

test.each([false, true])(
  "a model that is rolled back to the grid stays so (restored: %s)",
  async (restore) => {
    const store = await withGrid();
    await install(store);
    await rollBack(store, "us", { restore });
    expect(await install(store)).toEqual([]);
    expect(ids(store)).toEqual(NODES);
  },
);

test("changes that the user has not built are not published for them", async () => {
  const store = await withGrid();
  await put(store, [station("MINE", -109.5, 40.5, flatVs)], { build: false });
  expect(await install(store)).toEqual([expect.stringContaining("lithoscope build us")]);
  expect([ids(store), store.models.owedBuilds()]).toEqual([NODES, []]);
  await buildModel(store, "us");
  expect(ids(store)).toEqual(["MINE", "TA.A", "TA.B", "TA.C", "TA.D"]);
});

test("a model that cannot take the new stations keeps all of its old ones", async () => {
  const store = await withGrid();
  await put(store, [station("MINE", -109.5, 40.5, flatVs)], {}, { vs_narrowing: "%" });
  expect(await install(store)).toEqual([expect.stringMatching(/served as it was.*vs_narrowing/)]);
  expect(store.models.stationCount("us")).toBe(3);
  expect(ids(store)).toEqual([...NODES, "MINE"]);
});

test("a user's own us is left alone, even if it is unbuilt or inverted from the old run file", async () => {
  const unbuilt = scratchStore();
  await put(unbuilt, [station("MINE", -109.5, 40.5, flatVs)], { build: false });
  for (const store of [unbuilt, await withGrid({}, [10, 20])]) {
    const before = store.models.get("us");
    expect(await install(store)).toEqual([]);
    expect(store.models.get("us")).toEqual(before);
  }
});
