/** One period's map from travel-time fields, by CPU time: Alaska's noise, and synthetic earthquakes. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { range } from "d3-array";
import { Random } from "../../../src/numerics/random.ts";
import { METHODS } from "../../../src/tomography/methods.ts";
import type { Path } from "../../../src/tomography/paths.ts";
import { readPathFiles } from "../../../src/workflows/tomography/run.ts";
import { focusedWave, jitteredArray } from "../../checks/synthetic-fields.ts";
import type { Benchmark } from "../benchmark.ts";
import { DATA } from "../calibration.ts";

function timed(name: string, paths: Path[], period: number): { name: string; value: number; unit: "s" } {
  const method = METHODS[name]!, before = process.cpuUsage();
  const { report } = method.makeMap(method.pose(paths, { period }), [], () => {});
  const { user, system } = process.cpuUsage(before);
  return {
    name: `${name}: ${paths.length} paths, ${report.nodes} nodes`,
    value: (user + system) / 1e6,
    unit: "s",
  };
}

export const run: Benchmark = async () => {
  const file = join(DATA, "observations", "paths-alaska", "raytomo_in_20_ZZ_ph.lst.gz");
  const noise = existsSync(file)
    ? [timed("eikonal", (await readPathFiles([file], {}, [])).get(20)!, 20)]
    : [];
  const stations = jitteredArray(20, 70, new Random(1));
  const events = range(500).flatMap((event) =>
    focusedWave(stations, { azimuth: 137.5 * event, period: 60, velocity: 3.9, side: 0.1 })
  );
  return [...noise, timed("helmholtz", events, 60)];
};
