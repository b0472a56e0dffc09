import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { greatest, median } from "d3-array";
import { roundStep } from "../../geo/round-step.ts";
import { KM_PER_DEGREE } from "../../geo/sphere.ts";
import type { Wave } from "../../observations/dispersion/settings.ts";
import { Tally } from "../../observations/tally.ts";
import type { Store } from "../../store/store.ts";
import { METHODS } from "../../tomography/methods.ts";
import type { Path } from "../../tomography/paths.ts";
import { type MapOptions, TooFewData } from "../../tomography/problem.ts";
import { removeModel } from "../history/remove.ts";
import { importGrid } from "../import/grid.ts";
import { planFigure } from "../tomography/figure.ts";
import { storedMaps } from "../tomography/model.ts";
import { NoMaps, type PeriodReport, planMaps, readPathFiles, runMaps } from "../tomography/run.ts";
import { mapWarnings } from "../tomography/warnings.ts";
import type { Context } from "./context.ts";
import type { PathTable } from "./dispersion-stage.ts";
import type { Outcome } from "./stages.ts";

/** With fewer, each local fit of a travel-time field takes in most of the array. */
const DENSE_STATIONS = 30;
/** A month at a few stations gives under ten paths at most periods, and a curve of two periods says nothing of depth. */
const FEWEST_PATHS = 4;
const SPARSE_PATHS = 200;

/** Where the maps are made, so that the model that is served goes from one whole set to the next. */
export const draftOf = (model: string): string => `${model}.draft`;

export function tomographyStage(
  context: Context,
  model: string,
  wave: Wave,
  table: PathTable,
): Promise<Outcome> {
  const { run: { seed, title, credit, synthetic, tomography }, stages, withStore } = context;
  const { error_floor_percent: _, ...options } = tomography ?? {};
  const name = `${wave[0]!.toUpperCase()}${wave.slice(1)} phase velocity`;
  const labels = { title: title ? `${title}: ${name}` : name, credit, synthetic };
  const stored = (store: Store): string | undefined => {
    const found = store.models.find(model);
    return found && store.modelIds().includes(found.id) ? store.posteriors.gridOf(found.id) : undefined;
  };
  let hasStore = context.hasStore;
  return stages.settle({
    name: `tomography (${wave})`,
    output: model,
    given: [options, seed, labels, table.digest],
    stamp: () => hasStore ? withStore(stored) : undefined,
    async run() {
      const warnings: string[] = [], rows = new Tally("paths");
      const paths = await readPathFiles([table.file], {}, warnings, rows),
        most = greatest(paths.values(), ({ length }) => length)!;
      if (most.length < FEWEST_PATHS) {
        const whyEmpty =
          `a map needs ${FEWEST_PATHS} paths, and so four stations, and no period has more than ${most.length}`;
        return { counts: [rows.counts()], warnings, whyEmpty };
      }
      hasStore = true;
      const methods = options.method ? [options.method] : suitedMethods(table.stations.length);
      const outcome: Outcome = { counts: [rows.counts()], warnings };
      await withStore(async (store) => {
        storedMaps(store, model);
        for (const method of methods) {
          if (outcome.method) {
            warnings.push(`The ${outcome.method} method gave no map, so the ${method} one was tried.`);
          }
          Object.assign(outcome, { method, whyEmpty: undefined });
          try {
            const plan = {
              ...method !== "eikonal" && sizesFor(most),
              ...options,
              seed,
              method,
              fewestPaths: FEWEST_PATHS,
            };
            const reports = await makeMaps(context, store, model, paths, plan, labels, warnings);
            const draw = planFigure(paths, reports.map(({ period }) => period), method);
            writeFileSync(
              join(stages.folder, `${wave}-map.svg`),
              draw(model, storedMaps(store, model), reports, warnings),
            );
            outcome.unconverged = reports.filter(({ sampling }) => sampling?.converged === false).map((
              { period },
            ) => period);
            outcome.counts.push(periodsMapped(paths, reports).counts());
            return;
          } catch (error) {
            if (!(error instanceof NoMaps || error instanceof TooFewData)) throw error;
            outcome.whyEmpty = error.message;
          }
        }
      });
      return outcome;
    },
  });
}

/** The best first. Both give errors, which an inversion needs. */
function suitedMethods(stations: number): string[] {
  return [...stations >= DENSE_STATIONS ? ["eikonal"] : [], "transdimensional"];
}

/** A few paths resolve few cells, and on a coarse lattice their chains settle soon. */
function sizesFor(paths: Path[]): MapOptions {
  const steps = Math.min(1_000_000, Math.max(50_000, 500 * paths.length));
  const degrees = median(paths, ({ km }) => km)! / KM_PER_DEGREE;
  return {
    steps,
    ...paths.length < SPARSE_PATHS && { step: roundStep(Math.min(10, degrees / 8)), leastNoise: 1 },
  };
}

async function makeMaps(
  { threads, redisUrl, log, signal, withProgress }: Context,
  store: Store,
  model: string,
  paths: Map<number, Path[]>,
  options: Parameters<typeof planMaps>[2],
  labels: Parameters<typeof runMaps>[3]["labels"],
  warnings: string[],
): Promise<PeriodReport[]> {
  const { method } = options,
    draft = draftOf(model),
    problems = planMaps(paths, undefined, options, warnings);
  const discard = async (): Promise<unknown> => store.models.find(draft) && await removeModel(store, draft);
  if (storedMaps(store, draft)) await discard();
  try {
    const reports = await withProgress((report) => {
      const onProgress = (done: number, total: number): void => report("Mapping", done, total);
      return runMaps(store, draft, problems, { method, labels, threads, redisUrl, log, signal, onProgress });
    });
    await importGrid(store, model, storedMaps(store, draft)!);
    warnings.push(...reports.flatMap((report) => mapWarnings(METHODS[method]!, report)));
    return reports;
  } finally {
    await discard();
  }
}

function periodsMapped(paths: Map<number, Path[]>, reports: PeriodReport[]): Tally {
  const tally = new Tally("periods");
  for (const period of paths.keys()) {
    if (reports.some((report) => report.period === period && report.nodes > 0)) tally.keep();
    else tally.drop("its paths are too few for a map");
  }
  return tally;
}
