/** The western US on the 900 one-degree cells of Chai et al. (2015), beside their model. It takes the data's folder from LITHOSCOPE_TEST_DATA. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { deviation, mean } from "d3-array";
import { stringify } from "smol-toml";
import { readText } from "../../src/formats/table/read-text.ts";
import { invertArray } from "../../src/workflows/invert/lateral.ts";
import { planRun } from "../../src/workflows/invert/plan.ts";
import { DATA } from "../bench/calibration.ts";
import { speedAt } from "./lateral-earth.ts";

const observations = (name: string): string => resolve(DATA, "observations", name);
const numbers = async (file: string): Promise<number[][]> =>
  (await readText(file)).trim().split("\n").map((line) => line.trim().split(/[\s,]+/).map(Number)).filter((
    [first],
  ) => !Number.isNaN(first));
const cellOf = ([lon, lat]: number[]): string => `${Math.floor(lon!)}_${Math.floor(lat!)}`;

const chai = Map.groupBy(
  await numbers(join(DATA, "models/wus-camh-2015/wus_camh_2015_layers.csv.gz")),
  cellOf,
);
const relief = Map.groupBy(await numbers(observations("gravity-topo/us_topography_0.2deg.txt.gz")), cellOf);
const stations = [...chai].map(([id, [first]]) => {
  const waterKm = -mean(relief.get(id)!, (row) => row[2])! / 1000;
  return {
    id,
    lon: first![0],
    lat: first![1],
    ...waterKm > 0.2 && { prior: { water_depth: Number(waterKm.toFixed(1)) } },
  };
});
const phase = { kind: "rayleigh-phase", error_floor: 0.02, smoothing_km: 50 };
const run = {
  stations,
  data: [
    {
      kind: "rayleigh-group",
      maps: observations("natomo-rayleigh-group"),
      format: "natomo",
      only_periods: [10, 15, 20, 25, 30, 40, 50, 60, 80, 100],
      error_floor: 0.08,
    },
    { ...phase, maps: observations("usant15"), format: "usant15", only_periods: [10, 15, 20, 25, 30, 40] },
    { ...phase, maps: observations("aswms"), format: "aswms", only_periods: [50, 60, 80, 100] },
    {
      kind: "gravity",
      file: observations("gravity-topo/us_gravity_0.5deg.txt.gz"),
      error_mgal: 5,
      height_km: 10,
    },
  ],
  sampler: { kind: "lateral", draws: 40 },
};

const folder = mkdtempSync(join(tmpdir(), "lithoscope-lateral-")), file = join(folder, "run.toml");
writeFileSync(file, stringify(run));
const plan = await planRun(file, undefined).finally(() => rmSync(folder, { recursive: true }));
console.log(plan.warnings, `${plan.failed.length} cells left out`, plan.failed[0]);
const { fit, posteriors } = await invertArray(plan.array!, {
  threads: navigator.hardwareConcurrency,
  progress: (stage, done) =>
    stage === "Fitting" && console.log(`step ${done + 1} at ${(performance.now() / 1000).toFixed(0)} s`),
});
const all = [...posteriors], land = all.filter(({ id }) => chai.get(id)![0]![3]! > 0);
console.log({
  settled: fit.settled,
  flagged: all.filter(({ inversion }) => !inversion!.adequate).length,
  land: land.length,
}, fit.report);
for (const depth of [10, 60, 90]) {
  const ours = land.map((posterior) => speedAt(posterior, depth).mean);
  const theirs = land.map(({ id }) => chai.get(id)!.findLast((row) => row[2]! <= depth)![3]!);
  const both = deviation(ours, (vs, i) => vs + theirs[i]!)!, [a, b] = [deviation(ours)!, deviation(theirs)!];
  console.log(
    `${depth} km: correlation ${((both ** 2 - a * a - b * b) / (2 * a * b)).toFixed(3)}, means ${
      mean(ours)!.toFixed(2)
    } and ${mean(theirs)!.toFixed(2)}`,
  );
}
