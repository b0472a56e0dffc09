/** Takes a run file's records as far as the data of its inversion. docs/records-to-model.md describes it. */
import { dirname, parse, resolve } from "node:path";
import { InputError, listNames } from "../../errors.ts";
import type { RunFile, Source } from "../../formats/observations/run-file.ts";
import type { Site } from "../../observations/correlation.ts";
import { checkModelId } from "../../store/models.ts";
import { settingsOf } from "../dispersion/options.ts";
import type { Context, MeasureOptions } from "./context.ts";
import { correlateStage, type StackFinder } from "./correlate-stage.ts";
import { dispersionOptions, dispersionStage } from "./dispersion-stage.ts";
import { ellipticityStage } from "./ellipticity-stage.ts";
import { Due, type Outcome, type StageReport, Stages } from "./stages.ts";
import { draftOf, tomographyStage } from "./tomography-stage.ts";

/** Maps at close periods share their errors, which an inversion takes to be independent. */
const ERROR_FLOOR_PERCENT = 0.5;

/** Gives the run with the measured data before its own, and its stations. A dry run with a stage due gives none. */
export async function measureRun(
  model: string,
  file: string,
  run: RunFile,
  options: MeasureOptions,
): Promise<{ run?: RunFile; stages: StageReport[] }> {
  checkModelId(draftOf(`${model}-rayleigh`));
  settingsOf(dispersionOptions({ run }));
  const locate = (path: string): string => resolve(dirname(file), path);
  using stages = new Stages(
    locate(run.work ?? `${parse(file).name}-work`),
    !!options.dryRun,
    options.onStage,
  );
  try {
    return { run: await measure(model, { ...options, run, stages, locate }), stages: stages.reports };
  } catch (error) {
    if (error instanceof Due) return { stages: stages.reports };
    throw error;
  }
}

async function measure(model: string, context: Context): Promise<RunFile> {
  const { run, stages, locate } = context, { correlations = [], waves = ["rayleigh"] } = run.dispersion ?? {};
  const stop = (): never => {
    const { stage, whyEmpty } = stages.reports.find((report) => report.whyEmpty)!;
    throw new InputError(`the stage ${stage} leaves nothing: ${whyEmpty}`);
  };
  const needed = <Result extends Outcome>(result: Result): Result => result.whyEmpty ? stop() : result;
  const find: StackFinder = run.correlate
    ? needed(await correlateStage(context)).find
    : () => correlations.map(locate);

  const data: Source[] = [], sites = new Map<string, Site>(), caveats = [...run.caveats ?? []];
  for (const wave of new Set(waves)) {
    const table = await dispersionStage(context, wave, find(wave === "love" ? "TT" : "ZZ")),
      maps = `${model}-${wave}`;
    if (table.whyEmpty) continue;
    const { whyEmpty, unconverged = [] } = await tomographyStage(context, maps, wave, table);
    if (whyEmpty) continue;
    if (unconverged.length > 0) {
      caveats.push(
        `The maps of ${maps} did not converge at ${
          listNames(unconverged, 8)
        } s, so the intervals may be too narrow.`,
      );
    }
    for (const site of table.stations) sites.set(site.id, site);
    const { error_floor_percent = ERROR_FLOOR_PERCENT } = run.tomography ?? {};
    // H/V alone cannot find the crust, so a station that the first maps do not reach is left out.
    data.push({
      form: "model",
      table: { model: maps, kind: `${wave}Phase`, error_floor_percent, required: data.length === 0 },
    });
  }
  if (data.length === 0) stop();

  // Only the default recipe keeps the ratio of the components, and another program's may not.
  const keepsRatio = run.correlate !== undefined && (run.correlate.recipe ?? "bensen") === "bensen";
  if (run.ellipticity?.use ?? (run.ellipticity !== undefined || keepsRatio && find("ZR", "RZ").length > 0)) {
    data.push(...await ellipticityStage(context, find("ZZ", "ZR", "RZ", "RR")));
  }
  return {
    ...run,
    caveats,
    stations: run.stations ?? (run.grid ? undefined : [...sites.values()]),
    data: [...data, ...run.data],
  };
}
