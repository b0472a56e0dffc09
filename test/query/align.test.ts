import { beforeAll, expect, test } from "vitest";
import { STATISTICS } from "../../src/posterior/statistics.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { lattice, rampVs, servedModels } from "../routes/served-models.ts";

const crust = (km) => 3.4 + 0.005 * km;
const MANTLE = 4.5;
const SHIFTS = Array.from({ length: 41 }, (_, i) => (i - 20) / 2.5);
const mohoAt = (lon) => 40 + 1.5 * (lon + 110);

/** Each draw has a basin 3 km deep, a graded crust, and a uniform mantle under a Moho within 8 km of `mohoAt`. */
function drawn({ withMoho = true, shiftKm = 0 } = {}) {
  const set = lattice(rampVs);
  for (const station of set.stations) {
    const mohos = SHIFTS.map((km) => mohoAt(station.lon) + km + shiftKm);
    const errors = SHIFTS.map((_, i) => 0.002 * (i * 17 % 41 - 20));
    station.profiles.vs = {
      kind: "draws",
      offsets: Uint32Array.from({ length: 42 }, (_, i) => 6 * i),
      depth: Float32Array.from(mohos.flatMap((km) => [0, 3, 3, km, km, 100])),
      value: Float32Array.from(
        mohos.flatMap((km, i) => [2, 2, crust(3), crust(km), MANTLE, MANTLE].map((vs) => vs + errors[i])),
      ),
    };
    station.surfaces = withMoho ? { moho: { kind: "draws", value: Float32Array.from(mohos) } } : {};
  }
  return { ...set, units: withMoho ? set.units : { vs: "km/s" } };
}

const served = servedModels();
beforeAll(async () => {
  await importStations(served.store, "drawn", drawn());
  await importStations(served.store, "deeper", drawn({ shiftKm: 6 }));
  await importStations(served.store, "bare", drawn({ withMoho: false }));
});

const PLACE = "lon=-109.7&lat=40.2", LINE = "line=-111.5,39,-108.5,41&spacing=50";
const profile = (model, query) => served.json(`${model}/profile?${PLACE}&${query}`);

test.each([["drawn", ""], ["bare", "&pick=vs:4.2"]])(
  "%s has the draws' crust above the median Moho and their mantle below, with no stripe",
  async (model, pick) => {
    const aligned = await profile(model, `depths=5:90:0.5&align=moho${pick}`);
    const plain = await profile(model, `depths=5:90:0.5${pick}`);
    const moho = aligned.surfaces.moho.median;
    expect(moho).toBeCloseTo(mohoAt(-109.7), 0);
    expect([aligned.align, plain.align, !!aligned.picked]).toEqual(["moho", undefined, !!pick]);
    aligned.depth.forEach((km, d) => {
      const truth = km < moho ? crust(km) : MANTLE;
      expect(Math.abs(aligned.mean[d] - truth), `${km} km`).toBeLessThan(0.01);
      // The draws' own errors reach 0.04, and the crust's gradient adds 0.04 over the Mohos.
      expect(aligned.lower[d]).toBeGreaterThan(truth - 0.08);
      expect(aligned.lower[d]).toBeLessThan(aligned.median[d] - 0.02);
      expect(aligned.upper[d]).toBeGreaterThan(aligned.median[d] + 0.02);
      expect(aligned.upper[d]).toBeLessThan(truth + 0.08);
      if (Math.abs(km - moho) > 20) {
        STATISTICS.forEach((name) => expect(aligned[name][d]).toBe(plain[name][d]));
      }
    });
    expect(plain.mean[plain.depth.findIndex((km) => km > moho + 1)]).toBeLessThan(MANTLE - 0.2);
  },
);

test.each(["drawn", "ramp"])("beside the Moho, %s agrees with the Moho-relative query", async (model) => {
  const { median } = await served.json(`${model}/point?${PLACE}&variable=moho`);
  const aligned = await profile(model, `depths=${median - 1},${median + 1}&align=moho&level=0.8`);
  for (const [d, depth] of ["moho-1", "moho%2B1"].entries()) {
    const relative = await served.json(`${model}/point?${PLACE}&depth=${depth}&level=0.8`);
    for (const name of STATISTICS) expect(aligned[name][d]).toBeCloseTo(relative[name], 3);
  }
});

test("a difference has each model's own jump", async () => {
  const { mean } = await profile("drawn", "depths=38,43,49&align=moho&minus=deeper");
  [0, MANTLE - crust(43), 0].forEach((value, d) => expect(mean[d]).toBeCloseTo(value, 1));
});

test("a grid keeps one jump between nodes whose Mohos differ, and gains no interval", async () => {
  const depths = Array.from({ length: 161 }, (_, i) => i / 2), mohos = [30.2, 40.2, 30.2, 40.2];
  const mean = Float32Array.from(depths.flatMap((km) => mohos.map((moho) => km < moho ? 3.6 : MANTLE)));
  await importGrid(served.store, "grid", {
    ...{ columns: 2, rows: 2, lon: [10, 11], lat: [40, 41], warnings: [] },
    variables: {
      vs: { unit: "km/s", depths, mean },
      moho: { unit: "km", depths: null, mean: Float32Array.from(mohos) },
    },
  });
  const answer = await served.json("grid/profile?lon=10.5&lat=40.5&depths=28,32,34,36.5,39,42&align=moho");
  [3.6, 3.6, 3.6, MANTLE, MANTLE, MANTLE].forEach((vs, d) => expect(answer.mean[d]).toBeCloseTo(vs, 3));
  expect(answer.sd).toEqual(Array(6).fill(null));
});

test("transects align by GET and POST, and say so in CSV and under the crust-mantle figure", async () => {
  const got = await served.json(`drawn/transect?${LINE}&depths=30:50:1&align=moho`);
  const line = { type: "LineString", coordinates: [[-111.5, 39], [-108.5, 41]] };
  expect(await (await served.post("drawn/transect?spacing=50&depths=30:50:1&align=moho", line)).json())
    .toEqual(got);
  expect(got.mean.flat().filter((vs) => vs > 3.7 && vs < 4.45)).toEqual([]);
  const text = async (query) => (await served.get(`drawn/transect?${LINE}&${query}`)).text();
  expect(await text("align=moho&format=csv")).toMatch(/,minus,align\n.*,moho\n/);
  expect(await text("style=crust-mantle&format=csv")).toBe(await text("format=csv"));
  expect(await text("style=crust-mantle&format=svg")).toContain("Aligned at the Moho");
  expect(await text("format=svg")).not.toContain("Aligned");
});

test("outside the coverage there is no data, and what cannot be aligned is refused", async () => {
  expect((await served.json("drawn/profile?lon=0&lat=0&depths=40&align=moho")).mean).toEqual([null]);
  for (const path of [`bare/profile?${PLACE}`, `drawn/profile?${PLACE}&minus=bare`]) {
    expect(await served.json(`${path}&align=moho`))
      .toMatchObject({ status: 400, parameter: "align", detail: expect.stringContaining("set pick") });
  }
  expect(await profile("drawn", "align=lab")).toMatchObject({ status: 400, parameter: "align" });
});
