import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { mean, range } from "d3-array";
import { describe, expect, test } from "vitest";
import { againstAuthor } from "../../scripts/checks/eikonal-alaska.ts";
import { focusedWave, jitteredArray, score } from "../../scripts/checks/synthetic-fields.ts";
import { timePath } from "../../scripts/checks/synthetic-paths.ts";
import { svgToPng } from "../../src/figures/svg-to-png.ts";
import { readPaths } from "../../src/formats/observations/paths.ts";
import { distanceKm } from "../../src/geo/sphere.ts";
import { Random } from "../../src/numerics/random.ts";
import { Tally } from "../../src/observations/tally.ts";
import { fieldMap } from "../../src/tomography/eikonal/map.ts";
import { eikonal, helmholtz } from "../../src/tomography/eikonal/method.ts";
import { buildModel } from "../../src/workflows/build/build.ts";
import { planRun } from "../../src/workflows/invert/plan.ts";
import { planFigure } from "../../src/workflows/tomography/figure.ts";
import { storedMaps, storeMap } from "../../src/workflows/tomography/model.ts";
import { planMaps, runMaps } from "../../src/workflows/tomography/run.ts";
import { DATA, testWith } from "../needs.ts";
import { scratchFolder, scratchStore } from "../store/scratch-store.ts";

const stations = jitteredArray(8, 70, new Random(3));
const pairsOf = (places) => places.flatMap((from, i) => places.slice(i + 1).map((to) => [from, to]));
const mapOf = (method, paths, period, options) =>
  fieldMap(method.pose(paths, { period, step: 0.5, ...options }));
const dropped = ({ counts }, what, reason) =>
  counts.find((each) => each.what === what).dropped.find((each) => reason.test(each.reason))?.count ?? 0;

/** Each pair once, through 3.5 km/s, with 0.3 s of noise. */
function uniformPaths(places = stations) {
  const random = new Random(4);
  return pairsOf(places).map(([from, to]) => {
    const km = distanceKm(from, to);
    return { from, to, km, seconds: km / 3.5 + random.normal(0, 0.3) };
  });
}

test("a known map and anisotropy come back across the date line, within their errors", () => {
  const random = new Random(5),
    truth = (lon, lat) => 3.5 + 0.06 * Math.sin((lon - 180) / 1.6) * Math.cos(lat - 44);
  // 2%, and fast at 30 degrees.
  const velocity = (lon, lat, azimuth) => truth(lon, lat) / (1 - 0.02 * Math.cos(2 * azimuth - Math.PI / 3));
  const paths = pairsOf(stations).map(([from, to]) => timePath(from, to, velocity))
    .map((path) => ({ ...path, seconds: path.seconds + random.normal(0, 0.3) }));
  const { map, report } = mapOf(eikonal, paths, 10);
  const { rms, stated, inside90 } = score(map, map.lattice, truth);
  expect(rms).toBeLessThan(0.015);
  expect(inside90).toBeGreaterThan(0.85);
  expect(stated).toBeLessThan(2 * rms);
  expect(Math.abs(mean(map.anisotropy[0].mean) - 1)).toBeLessThan(0.2);
  expect(Math.abs(mean(map.anisotropy[1].mean) - Math.sqrt(3))).toBeLessThan(0.2);
  // Each pair is listed once, and serves both its stations.
  expect(report).toMatchObject({ sources: 64, noiseSources: 64, rejected: [] });
  expect(report.counts.find(({ what }) => what === "travel times").given).toBe(2 * paths.length);
});

test("Helmholtz undoes focusing that eikonal takes for structure", () => {
  const dense = jitteredArray(12, 45, new Random(6));
  const paths = range(6).flatMap((i) =>
    focusedWave(dense, { azimuth: 60 * i, period: 50, velocity: 3.9, side: 0.15 })
  );
  const [plain, corrected] = [eikonal, helmholtz].map((method) => {
    const { map, report } = mapOf(method, paths, 50);
    return { ...score(map, map.lattice, () => 3.9), warnings: method.warnings(report).join() };
  });
  expect(corrected.rms).toBeLessThan(plain.rms / 3);
  expect(corrected.inside90).toBeGreaterThan(0.9);
  expect(plain.warnings).toMatch(/use --method helmholtz/);
});

describe("faults leave the map as it was", () => {
  const spoil = (delay, places) => {
    const paths = uniformPaths(places).map((path, i) => ({
      ...path,
      seconds: path.seconds + delay(path, i),
    }));
    const { map, report } = mapOf(eikonal, paths, 10);
    expect(score(map, map.lattice, () => 3.5).rms).toBeLessThan(0.012);
    return report;
  };

  test("whole cycles", () => {
    const isSlipped = ({ km }, i) => i % 20 === 0 && km > 100;
    const report = spoil((path, i) => isSlipped(path, i) ? (i % 40 ? 10 : -10) : 0);
    const slips = 2 * uniformPaths().filter(isSlipped).length;
    expect(Math.abs(dropped(report, "travel times", /whole cycles/) / slips - 1)).toBeLessThan(0.1);
  });

  test("a cycle lost on every long path", () => {
    spoil(({ km }) => km > 450 ? 10 : 0);
  });

  test("a station with reversed polarity", () => {
    const bad = stations[27], { rejected } = spoil(({ from, to }) => from === bad || to === bad ? 5 : 0);
    expect(rejected).toMatchObject([{ kind: "station", lat: expect.closeTo(bad[1], 5) }]);
  });
});

test("a station's wrong gain is rejected", () => {
  const paths = range(6).flatMap((i) =>
    focusedWave(stations, { azimuth: 60 * i, period: 50, velocity: 3.9, side: 0 })
  )
    .map((path) =>
      path.to === stations[27] ? { ...path, amplitude: 2 * path.amplitude, station: "XX.LOUD" } : path
    );
  const { map, report } = mapOf(helmholtz, paths, 50);
  expect(report.rejected).toMatchObject([{ name: "XX.LOUD", reason: expect.stringMatching(/amplitudes/) }]);
  expect(score(map, map.lattice, () => 3.9).rms).toBeLessThan(0.005);
});

test("an array that does not suit is told so, with the method that does", async () => {
  const plan = (periods, method = "eikonal", warnings = []) =>
    planMaps(new Map(periods), undefined, { method }, warnings);
  expect(() => plan([[10, uniformPaths(stations.slice(0, 7))]])).toThrow(/too sparse.*transdimensional/);
  expect(() => plan([[10, uniformPaths()]], "helmholtz")).toThrow(/needs amplitudes.*--method eikonal/);
  const warnings = [];
  expect([...plan([[300, uniformPaths()], [10, uniformPaths()]], "eikonal", warnings).keys()]).toEqual([10]);
  expect(warnings.join()).toMatch(/300 s is left out/);

  const line = uniformPaths(range(25).map((i) => [10, 40 + i / 2])), store = scratchStore();
  await expect(runMaps(store, "line", plan([[10, line]]), { method: "eikonal", labels: {}, threads: 1 }))
    .rejects.toThrow(/no map.*too narrow.*transdimensional/);
  expect(store.models.find("line")).toBeFalsy();
});

test("a table gives amplitudes and names, and its rows are counted", () => {
  const text = "event,evlo,evla,station,stlo,stla,period,time,amplitude\n" +
    "E1,0,0,A,10,0,20,300,2e-6\nE1,0,0,B,11,0,20,330,NaN\nE1,0,0,C,12,0,20,0,1\nE1,0,0,A,10,0,30,290,1\n";
  const tally = new Tally("rows"), [first, second] = readPaths(text, "f", { period: 20 }, [], tally).get(20);
  expect(first).toMatchObject({ source: "E1", station: "A", amplitude: 2e-6 });
  expect(second.amplitude).toBeUndefined();
  expect(tally.counts()).toMatchObject({ given: 4, kept: 2 });
});

test("an amplitude's point stays decimal among decimal commas", () => {
  const text = "lon1;lat1;lon2;lat2;time;amplitude\n0,5;0,5;10,5;0,5;300,5;4.695e-06\n";
  expect(readPaths(text, "f", { period: 20 }, []).get(20)[0].amplitude).toBe(4.695e-6);
});

test("a model records its method, and a run file blends noise and earthquakes by their errors", async () => {
  const store = scratchStore(), folder = scratchFolder();
  const lattice = { step: 1, firstColumn: 10, firstRow: 40, columns: 3, rows: 3 };
  for (
    const [method, periods, value, sd] of [["eikonal", [20, 30, 45], 3.7, 0.01], [
      "helmholtz",
      [20, 30, 45, 60],
      3.8,
      0.1,
    ]]
  ) {
    const map = { lattice, mean: new Float32Array(9).fill(value), sd: new Float32Array(9).fill(sd) };
    for (const period of periods) storeMap(store, method, period, { map, report: {} }, {}, method);
    await buildModel(store, method, {});
  }
  expect(store.model("helmholtz").manifest.axis.method).toBe("helmholtz");
  expect(() =>
    planMaps(
      new Map([[10, uniformPaths()]]),
      storedMaps(store, "eikonal"),
      { method: "transdimensional" },
      [],
    )
  )
    .toThrow(/are eikonal/);
  const data = (model) => `[[data]]\nmodel = "${model}"\nkind = "rayleigh-phase"\n`;
  const file = join(folder, "run.toml");
  writeFileSync(file, `[[stations]]\nid = "A"\nlon = 11\nlat = 41\n${data("eikonal")}${data("helmholtz")}`);
  const { x, value, sd } = (await planRun(file, store)).problems[0].data.rayleighPhase;
  expect(x).toEqual([20, 30, 45, 60]);
  // At 20 s both curves begin, so the weights are 100 to 1.
  expect(value[0]).toBeCloseTo((100 * 3.7 + 3.8) / 101, 3);
  expect(sd[0]).toBeLessThan(0.02);
  expect([value[3], sd[3]]).toEqual([expect.closeTo(3.8, 3), expect.closeTo(0.1, 3)]);
});

testWith("data")("the failed USArray event is rejected, and drawn", async () => {
  const rows = (name) =>
    readFileSync(`${DATA}/observations/events-usarray-60s/${name}_Z.lst`, "utf8").trim().split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number));
  const paths = ["E00979", "E01461", "E01677"].flatMap((source) => {
    const [[lon, lat], ...times] = rows(`${source}_Tph`),
      amplitudes = rows(`${source}_Amp`),
      from = [lon, lat];
    return times.map(([x, y, seconds], i) => (
      { source, from, to: [x, y], km: distanceKm(from, [x, y]), seconds, amplitude: amplitudes[i][2] }
    ));
  });
  for (const method of [eikonal, helmholtz]) {
    const { report } = mapOf(method, paths, 60);
    expect(report.rejected.map(({ name }) => name)).toEqual(["E01677"]);
    // Babikoff and Dalton (2019) have 3.85 to 3.93 km/s there.
    expect(Math.abs(report.median.velocity - 3.88)).toBeLessThan(0.07);
    expect(method.warnings(report).join()).toMatch(/only 2 sources/);
  }
  const svg = planFigure(new Map([[60, paths]]), [60], "eikonal", "E01677")("m", undefined, [], []);
  expect(svg).toMatch(/E01677, which is rejected/);
  // The source is far outside the frame, where a clipped mark would stop the renderer.
  expect((await svgToPng(svg)).length).toBeGreaterThan(10_000);
});

testWith("data")("the Alaskan map at 20 s is its author's", async () => {
  const { covered, r } = await againstAuthor(20, 0.5);
  expect(covered).toBeGreaterThan(0.9);
  expect(r).toBeGreaterThan(0.92);
}, 60_000);
