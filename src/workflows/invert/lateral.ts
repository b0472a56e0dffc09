/** Inverts a run's stations together, and stores a posterior for each. */
import { dirname, resolve } from "node:path";
import { groupByRegion } from "../../analysis/regions.ts";
import { InputError } from "../../errors.ts";
import { readGravityTable } from "../../formats/observations/gravity-table.ts";
import type { RunFile } from "../../formats/observations/run-file.ts";
import { readRegions } from "../../formats/places/regions-file.ts";
import { readText } from "../../formats/table/read-text.ts";
import type { ArrayProblem } from "../../inversion/lateral/cells.ts";
import { type ArrayFit, fitArray } from "../../inversion/lateral/fit.ts";
import { DEFAULTS } from "../../inversion/lateral/options.ts";
import { posteriorsOf } from "../../inversion/lateral/posteriors.ts";
import { drawErrors } from "../../inversion/lateral/system.ts";
import type { StationProblem } from "../../inversion/problem.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import { Thread } from "../../jobs/thread.ts";
import type { Posterior } from "../../posterior/posterior.ts";
import type { Store } from "../../store/store.ts";
import { type InvertInput, storeInverted } from "./invert-kind.ts";
import { cancelInversion } from "./queue.ts";

export { drawErrors, fitArray };

const CAVEAT =
  "Inverted as one array by a linearised fit. Its intervals are approximate, and describe one mode.";

interface Hooks {
  threads: number;
  progress?: OnProgress;
  signal?: AbortSignal;
}

/** Reads what the stations share: the boundaries, and gravity. */
export async function planArray(
  stations: StationProblem[],
  { gravity }: RunFile,
  file: string,
  warnings: string[],
): Promise<ArrayProblem> {
  const problem: ArrayProblem = { stations }, boundaries = stations[0]!.options?.sampler?.boundaries;
  if (typeof boundaries === "string") {
    const regions = problem.regions = stations.map(() => "");
    const groups = groupByRegion(await readRegions(resolve(dirname(file), boundaries)), {
      lon: Float64Array.from(stations, ({ lon }) => lon),
      lat: Float64Array.from(stations, ({ lat }) => lat),
    });
    groups.forEach(({ members }, i) => members.forEach((station) => regions[station] += `${i} `));
    if (new Set(regions).size === 1) {
      warnings.push(`No boundary of ${boundaries} passes between the stations.`);
    }
  }
  if (!gravity) return problem;
  const path = resolve(dirname(file), gravity.file);
  const points = readGravityTable(await readText(path), path, gravity.columns, warnings);
  if (points.length === 0) throw new InputError("has no values of gravity", { file: path });
  const { error_mgal: errorMgal, height_km: heightKm, filter_cells: filterCells, margin_cells: marginCells } =
    gravity;
  return { ...problem, gravity: { points, errorMgal, heightKm, filterCells, marginCells } };
}

/** One thread fits, and all of them draw. Their number does not change the result. */
export async function invertArray(
  problem: ArrayProblem,
  { threads, progress, signal }: Hooks,
): Promise<{ fit: ArrayFit; posteriors: Iterable<Posterior> }> {
  const { seed, options } = problem.stations[0]!, draws = Number(options?.sampler?.draws ?? DEFAULTS.draws);
  const workers = Array.from(
    { length: Math.max(1, Math.min(Math.floor(threads), draws)) },
    () => new Thread(),
  );
  try {
    const fit = await workers[0]!.run(import.meta.url, fitArray, problem, { progress, signal });
    const parts = await Promise.all(workers.map((worker, i) => {
      const [from, to] = [i, i + 1].map((part) => Math.floor(part * draws / workers.length)) as [
        number,
        number,
      ];
      return worker.run(import.meta.url, drawErrors, { linear: fit.linear, seed, from, to }, {
        progress: i === 0 ? progress : undefined,
        signal,
      });
    }));
    const errors = parts.flatMap(({ errors }) => errors),
      priorVariances = parts.flatMap(({ priorVariances }) => priorVariances);
    return { fit, posteriors: posteriorsOf(problem, fit, { errors, priorVariances }) };
  } finally {
    for (const worker of workers) worker.end();
  }
}

/** Stores every station or none. Gives the warnings of storing them. */
export function storeArray(
  store: Store,
  model: string,
  { stations }: ArrayProblem,
  posteriors: Iterable<Posterior>,
  { labels, build }: Omit<InvertInput, "problem">,
): string[] {
  // The forward problems are solved before the catalogue is locked.
  const all = [...posteriors];
  return store.database.transaction(() => {
    const before = labels.caveats ?? store.models.find(model)?.facts.caveats ?? [];
    const caveats = [...new Set([...before, CAVEAT])];
    return [
      ...new Set(all.flatMap((posterior, i) => {
        cancelInversion(store, model, posterior.id);
        return storeInverted(store, model, posterior, {
          problem: stations[i]!,
          labels: { ...labels, caveats },
          build,
        });
      })),
    ];
  });
}
