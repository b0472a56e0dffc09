/**
 * Inverts the stations of data/us.toml as `lithoscope invert` does, but keeps the draws' parameters, which a data
 * directory does not. Each station is a file, so a run can be stopped and resumed, and several can share the work.
 * A file is kept while its data and options are the same: empty the folder after a change to the sampler.
 * Usage: invert-us.ts <data directory with crust1> <folder for the stations> [share, as 1/2]
 */
import { deepStrictEqual } from "node:assert";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cpuUsage } from "node:process";
import { fileURLToPath } from "node:url";
import { sort } from "d3-array";
import { invertStation } from "../../src/inversion/invert.ts";
import { Store } from "../../src/store/store.ts";
import { fromParameters, toParameters } from "../../src/workflows/demo/spline-station.ts";
import { problemDigest } from "../../src/workflows/invert/invert-kind.ts";
import { planRun } from "../../src/workflows/invert/plan.ts";

const GOLDEN = (Math.sqrt(5) - 1) / 2;

const [directory, folder, share = "1/1"] = Deno.args as [string, string, string?];
const [part, parts] = share.split("/").map(Number) as [number, number];
const store = Store.open(directory);
const runFile = fileURLToPath(new URL("../../data/us.toml", import.meta.url));
const { problems, failed, warnings } = await planRun(runFile, store);
store.close();
if (failed.length > 0) throw new Error(`${failed[0]!.id}: ${failed[0]!.error}`);
for (const warning of warnings) console.error(warning);
mkdirSync(folder, { recursive: true });

// In this order, the stations of an unfinished run are spread over the whole country.
const scattered = sort(problems.keys(), (i) => i * GOLDEN % 1).map((i) => problems[i]!);
for (const problem of scattered.filter((_, i) => i % parts === part - 1)) {
  const file = join(folder, `${problem.id}.json`), digest = problemDigest(problem);
  if (existsSync(file) && JSON.parse(readFileSync(file, "utf8")).digest === digest) continue;
  const start = cpuUsage();
  let points: Float64Array[] = [];
  const { inversion, profiles } = invertStation(problem, {
    onDraws: (draws) => points = draws.map(({ parameters }) => parameters!),
  });
  const { user, system } = cpuUsage(start), cpuSeconds = (user + system) / 1e6;
  const station = toParameters(problem, points, inversion!), again = fromParameters(station).profiles;
  for (const name in profiles) {
    deepStrictEqual(again[name], profiles[name], `${problem.id} loses its ${name}`);
  }
  writeFileSync(`${file}.part`, JSON.stringify({ digest, cpuSeconds, station }));
  renameSync(`${file}.part`, file);
  const flags = inversion!.flags!.map(({ subject }) => subject);
  console.log(problem.id, cpuSeconds.toFixed(1), inversion!.converged, flags.join());
}
