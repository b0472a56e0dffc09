/** Plans a model's maps, and runs them on the queue to their end, with or without a server. */
import { setTimeout as sleep } from "node:timers/promises";
import { range, sort, sum } from "d3-array";
import { METHODS, unnamedMethod } from "../../tomography/methods.ts";
import type { Path } from "../../tomography/paths.ts";
import { latticeOf, VARIABLE } from "../../tomography/period-model.ts";
import { FEWEST_PATHS, type MapOptions, type Posed, TooFewData } from "../../tomography/problem.ts";
import type { BaseReport } from "../../tomography/summary.ts";
import { InputError } from "../../errors.ts";
import { readText } from "../../formats/table/read-text.ts";
import { type PathOptions, readPaths } from "../../formats/observations/paths.ts";
import type { Tally } from "../../observations/tally.ts";
import type { Store } from "../../store/store.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import type { ModelLabels } from "../invert/invert-kind.ts";
import { hasEnded, type Log } from "../../jobs/job.ts";
import { startJobs } from "../../jobs/service.ts";
import { TIMING } from "../../jobs/timing.ts";
import { KINDS_MODULE } from "../kinds.ts";
import type { TomographyInput } from "./tomography-kind.ts";

export type PeriodReport = BaseReport & { period: number };

export interface RunOptions {
  method: string;
  labels: ModelLabels;
  redisUrl?: string;
  log?: Log;
  threads?: number;
  /** Cancels the periods that are not finished. */
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

/** No period gave a map. The reports' counts say why. */
export class NoMaps extends InputError {
  constructor(method: string, readonly periods: PeriodReport[]) {
    const [first] = periods;
    super(`there is no map. At ${first!.period} s, ${METHODS[method]!.warnings(first!).find(Boolean)}`);
  }
}

/** Files of one period are pooled. */
export async function readPathFiles(
  files: readonly string[],
  options: PathOptions,
  warnings: string[],
  rows?: Tally,
): Promise<Map<number, Path[]>> {
  const pooled = new Map<number, Path[]>();
  for (const file of new Set(files)) {
    for (const [period, paths] of readPaths(await readText(file), file, options, warnings, rows)) {
      const earlier = pooled.get(period) ?? [];
      if (earlier[0] && !earlier[0].sdSeconds !== !paths[0]!.sdSeconds) {
        throw new InputError(`only some of the files at ${period} s give standard deviations`, { file });
      }
      pooled.set(period, earlier.concat(paths));
    }
  }
  return pooled;
}

/** Puts every period on one lattice: that of the maps `before`, unless all of them are to be replaced. */
export function planMaps(
  byPeriod: Map<number, Path[]>,
  before: GridModel | undefined,
  { method, ...options }: MapOptions & { method: string },
  warnings: string[],
): Map<number, Posed> {
  let { step } = options, nearLon: number | undefined;
  if (before) {
    const own = latticeOf(before)!.step, { depths, sd } = before.variables[VARIABLE]!;
    const made = before.axis?.method ?? unnamedMethod(!!sd);
    if (method === made && (step ?? own) === own) {
      [step, nearLon] = [own, (before.lon[0]! + before.lon.at(-1)!) / 2];
    } else if (depths!.length > 1 || byPeriod.size > 1 || !byPeriod.has(depths![0]!)) {
      throw new InputError(
        `the model's maps (${
          depths!.join(", ")
        } s) are ${made} with a step of ${own} degrees, and all of a ` +
          "model's must be alike. Use another name",
      );
    }
  }
  const problems = new Map<number, Posed>();
  const refusals = new Map<number, TooFewData>();
  for (const [period, paths] of sort(byPeriod, ([, paths]) => -paths.length)) {
    if (paths.length < (options.fewestPaths ?? FEWEST_PATHS) && problems.size > 0) {
      warnings.push(`${period} s has only ${paths.length} paths, and is left out.`);
      continue;
    }
    let problem: Posed;
    try {
      problem = METHODS[method]!.pose(paths, { ...options, period, step, nearLon });
    } catch (error) {
      if (!(error instanceof TooFewData)) throw error;
      refusals.set(period, error);
      continue;
    }
    const { lattice } = problem;
    [step, nearLon] = [lattice.step, nearLon ?? (lattice.firstColumn + lattice.columns / 2) * lattice.step];
    problems.set(period, problem);
  }
  for (const [period, error] of refusals) {
    if (problems.size === 0) throw error;
    warnings.push(`${period} s is left out: ${error.message}.`);
  }
  if (before?.variables.anisotropy_cos && (options.isotropic || options.cellsOnly)) {
    warnings.push(
      `${sort(problems.keys()).join(", ")} s will have no anisotropy, unlike the model's earlier maps.`,
    );
  }
  return new Map(sort(problems, ([period]) => period));
}

/** Stores each period's map as it is made. */
export async function runMaps(
  store: Store,
  model: string,
  problems: Map<number, Posed>,
  { method, labels, redisUrl, log, threads, signal, onProgress }: RunOptions,
): Promise<PeriodReport[]> {
  const jobs = await startJobs(store, { kinds: KINDS_MODULE, redisUrl, needsRedis: true, log, threads });
  const batches: string[] = [];
  try {
    let total = 0;
    for (const [period, problem] of problems) {
      const inputs = (METHODS[method]!.runChain ? range(problem.chains!) : [undefined])
        .map((chain): TomographyInput => ({ method, problem, period, labels, chain }));
      batches.push(jobs.submitBatch("tomography", inputs, { model }).id);
      total += inputs.length;
    }
    for (;; await sleep(TIMING.pollMs)) {
      signal?.throwIfAborted();
      const isOver = batches.every((id) => hasEnded(jobs.get(id)));
      const children = batches.flatMap((parent) => jobs.list({ parent }));
      const lost = children.find((job) => hasEnded(job) && job.state !== "succeeded");
      if (lost) {
        throw new InputError(`job ${lost.id} ${lost.error ? `failed: ${lost.error}` : "was cancelled"}`);
      }
      if (isOver) {
        const reports = children.flatMap(({ result }) =>
          result?.period ? [result as unknown as PeriodReport] : []
        );
        if (reports.every(({ nodes }) => nodes === 0)) throw new NoMaps(method, reports);
        return reports;
      }
      const done = sum(
        children,
        (job) => hasEnded(job) ? 1 : job.progress && job.progress.done / job.progress.total,
      );
      onProgress?.(Math.min(done, total), total);
    }
  } finally {
    for (const id of batches) if (!hasEnded(jobs.get(id))) jobs.cancel(id);
    await jobs.stop();
  }
}
