import { expect, test } from "vitest";
import { SYNTHETIC_CAVEATS } from "../../src/workflows/demo/caveats.ts";
import { installDemo } from "../../src/workflows/demo/install.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { lattice, rampVs, servedModels } from "../routes/served-models.ts";

const served = servedModels();
const text = async (path) => (await served.get(path)).text();
const FIGURES = ["profile?lon=-110&lat=40&format=svg", "transect?line=-111,39,-109,41&format=svg"];

test("caveats stay with a model until they are replaced, and stand under its figures as text", async () => {
  await importStations(served.store, "warned", lattice(rampVs), { caveats: ["No <b>Love</b>\nwaves", " "] });
  await importStations(served.store, "warned", lattice(rampVs, -111));
  expect((await served.json("warned")).caveats).toEqual(["No <b>Love</b> waves"]);
  for (const figure of FIGURES) {
    expect(await text(`warned/${figure}`)).toContain("Caveat: No &lt;b&gt;Love&lt;/b&gt; waves.");
  }
  expect((await served.json("flat/point?lon=-110&lat=40&depth=5&minus=warned")).caveats)
    .toEqual(["warned: No <b>Love</b> waves"]);
  await buildModel(served.store, "warned", { caveats: [] });
  expect((await served.json("warned")).caveats).toEqual([]);
  expect((await served.json("warned@2")).caveats).toHaveLength(1);
  await expect(buildModel(served.store, "warned", { caveats: ["x".repeat(501)] })).rejects.toThrow(/500/);
});

test("a validation report says what it does not test, even one that was stored without saying so", async () => {
  const { history } = served.store;
  history.keepReport(served.store.model("flat").key, "validation vs", { rms: 0.25 });
  expect(await served.json("flat/validation")).toEqual({
    rms: 0.25,
    scope: {
      tests: expect.stringContaining("interpolation alone"),
      doesNotTest: expect.stringContaining("against the Earth"),
    },
  });
});

test("places on a lattice that are known by their positions are nodes, and others are stations", async () => {
  for (const [id, jitter] of [["nodes", 0], ["scattered", 0.01]]) {
    const set = lattice(rampVs);
    set.stations.forEach((station, i) => station.id = `${station.lon}_${station.lat += jitter * i}`);
    await importStations(served.store, id, set);
  }
  for (const figure of FIGURES) expect(await text(`nodes/${figure}`)).not.toMatch(/>[^<]*station/i);
  expect(await text(`nodes/${FIGURES[0]}`)).toContain("Nearest node");
  for (const id of ["scattered", "ramp"]) {
    expect(await text(`${id}/${FIGURES[0]}`)).toContain("Nearest station");
  }
});

test("the demo gives its caveats once to a bundled model that is there already, and to no other", async () => {
  const credit = "Synthetic: simulated by Lithoscope around an invented Earth. It holds no observations.";
  await importStations(served.store, "synthetic", lattice(rampVs), { credit });
  await importStations(served.store, "us", lattice(rampVs), { credit: "A user's own" });
  await installDemo(served.store);
  await installDemo(served.store);
  expect(await served.json("synthetic")).toMatchObject({ caveats: SYNTHETIC_CAVEATS });
  expect(["synthetic", "us"].map((id) => served.store.versions(id).length)).toEqual([2, 1]);
  expect((await served.json("us")).caveats).toEqual([]);
});
