/** Runs the stages that come before a run file's inversion, and says what each came to. */
import { existsSync } from "node:fs";
import { isAbsolute, relative } from "node:path";
import { InputError } from "../../errors.ts";
import { readRunFile, type RunFile, startsFromWaveforms } from "../../formats/observations/run-file.ts";
import { readText } from "../../formats/table/read-text.ts";
import { optionsOf, type Overrides } from "../../workflows/invert/plan.ts";
import { checkTarget } from "../../workflows/invert/queue.ts";
import type { StageReport } from "../../workflows/measure/stages.ts";
import { countsText } from "../shell/counts-text.ts";
import { dataDirectory, withStore } from "../shell/data-directory.ts";
import type { GlobalFlags } from "../shell/flags.ts";
import { interruptible } from "../shell/interruptible.ts";
import { withProgress } from "../shell/progress.ts";
import { queueOptions } from "../shell/queue.ts";
import { note } from "../shell/terminal.ts";

interface Options extends GlobalFlags {
  threads?: number;
  dryRun?: boolean;
  synthetic?: boolean;
  overrides: Overrides;
}

const MOST_WARNINGS = 6;

/** Gives nothing for a run file that starts from observations. */
export async function runStages(
  model: string,
  file: string,
  { overrides, threads, dryRun, synthetic, ...flags }: Options,
): Promise<{ run?: RunFile; stages?: StageReport[] }> {
  const given = readRunFile(await readText(file), file), hasStore = existsSync(dataDirectory(flags));
  if (!startsFromWaveforms(given)) return {};
  optionsOf(given, file, overrides);
  if (hasStore) await withStore(flags, { create: true }, (store) => checkTarget(store, model));
  const { measureRun } = await import("../../workflows/measure/run.ts");
  const run = { ...given, seed: overrides.seed ?? given.seed, synthetic: synthetic ?? given.synthetic };
  return await interruptible(model, (signal) =>
    measureRun(model, file, run, {
      ...queueOptions(),
      threads,
      dryRun,
      signal,
      hasStore,
      withStore: (work) => withStore(flags, { create: true }, work),
      withProgress,
      onStage,
    }).catch((error) => {
      throw signal.aborted ? new InputError("interrupted. Run the same command to go on") : error;
    }));
}

function onStage({ stage, state, output, method, newDays, counts, warnings, whyEmpty }: StageReport): void {
  const how = method
    ? `, by the ${method} method`
    : newDays === undefined
    ? ""
    : `, with ${newDays} new days`;
  note(
    `== ${stage}: ${state === "ran" ? (isAbsolute(output) ? relative(".", output) : output) + how : state}`,
  );
  if (counts.length > 0 && (state === "ran" || whyEmpty)) note(countsText(counts));
  // Most are said again for each period or station, with other numbers.
  const kinds = [
    ...Map.groupBy(state === "ran" ? warnings : [], (text) => text.replace(/[\d.]+/g, "")).values(),
  ];
  for (const [first, ...rest] of kinds.slice(0, MOST_WARNINGS)) {
    note(`warning: ${first}${rest.length > 0 ? ` (And ${rest.length} like it.)` : ""}`);
  }
  if (kinds.length > MOST_WARNINGS) note("warning: There are more, which --json lists.");
  if (whyEmpty) note(`warning: ${stage} leaves nothing: ${whyEmpty}`);
}
