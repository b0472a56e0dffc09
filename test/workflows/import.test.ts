import { expect, test } from "vitest";
import { buildModel } from "../../src/workflows/build/build.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { flatVs, lattice, rampVs, station } from "../routes/served-models.ts";
import { scratchStore } from "../store/scratch-store.ts";

const hashes = (store) => store.posteriors.ofModel("m", {}).map(({ hash }) => hash);

test.each([
  ["another unit", { units: { vs: "%" } }, {}, /vs is in "%" here/],
  ["another datum", { depthDatum: "sea-level" }, {}, /cannot be mixed/],
  ["too fine a step", {}, { settings: { step: 0.0001 } }, /larger step/],
  ["a rule that is none", {}, { settings: { pick: "deep" } }, /pick must be/],
  ["one station twice", { stations: [station("A", 0, 0, flatVs), station("A", 1, 0, flatVs)] }, {}, /twice/],
  [
    "a surface named like a profile",
    { stations: [{ id: "A", lon: 0, lat: 0, profiles: {}, surfaces: { vs: { kind: "moments", mean: 3 } } }] },
    {},
    /no depth at station "A"/,
  ],
])("an import with %s is refused whole", async (_, change, options, message) => {
  const store = scratchStore();
  await importStations(store, "m", lattice(flatVs), { build: false });
  const before = [store.models.get("m"), hashes(store)];
  await expect(importStations(store, "m", { ...lattice(rampVs), ...change }, options)).rejects.toThrow(
    message,
  );
  expect([store.models.get("m"), hashes(store)]).toEqual(before);
});

test.each(["../x", "a b", "", "a@1", ".hidden"])("%j cannot name a model", async (id) => {
  await expect(importStations(scratchStore(), id, lattice(flatVs))).rejects.toThrow(/cannot name a model/);
});

test("stations are replaced by id, and an import that changes nothing keeps the version", async () => {
  const store = scratchStore();
  const { version } = await importStations(store, "m", lattice(flatVs));
  expect(await importStations(store, "m", lattice(flatVs))).toMatchObject({
    added: 0,
    replaced: 25,
    version,
  });
  const stations = [station("S0", -112, 38, () => 4), station("new", -107, 38, flatVs)];
  expect(await importStations(store, "m", { ...lattice(flatVs), stations }))
    .toMatchObject({ added: 1, replaced: 1, stationCount: 26, version: expect.stringMatching(/^2-/) });
  expect(store.model("m@1").stations()).toHaveLength(25);
});

test("settings that cannot be built are not remembered", async () => {
  const store = scratchStore();
  await importStations(store, "m", lattice(flatVs), { build: false });
  await expect(buildModel(store, "m", { settings: { step: 0.0001 } })).rejects.toThrow(/larger step/);
  expect(store.models.get("m").facts.settings).toEqual({ method: "kriging" });
});

test("stations that have waited do not undo a later write, or bring back a removed model", async () => {
  const store = scratchStore();
  const one = (id) => ({ ...lattice(flatVs), stations: [station(id, 0, 0, flatVs)] });
  const waited = { build: false, arrivedAt: Date.now() - 1000 };
  await importStations(store, "m", one("A"), { build: false });
  await expect(importStations(store, "m", one("A"), waited)).rejects.toThrow(
    /"A" was written or removed after/,
  );
  expect((await importStations(store, "m", one("B"), waited)).stationCount).toBe(2);
  store.models.remove("m");
  await expect(importStations(store, "m", one("C"), waited)).rejects.toThrow(/m was removed after/);
});

test("a station that has lost the sign of its longitude draws a warning", async () => {
  const store = scratchStore();
  await importStations(store, "m", lattice(flatVs), { build: false });
  const stray = { ...lattice(flatVs), stations: [station("A", 110, 40, flatVs)] };
  expect((await importStations(store, "m", stray, { build: false })).warnings).toEqual([
    expect.stringMatching(/signs/),
  ]);
});
