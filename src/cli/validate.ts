import type { Command } from "commander";
import { variable } from "../../routes/parameters.ts";
import { caveatNotes } from "../../tiles/labels.ts";
import { siteName } from "../query/lattice.ts";
import { validationReport } from "../workflows/build/validation.ts";
import type { ValidationAnswer, ValidationScore } from "../query/validation-answer.ts";
import type { Value } from "../query/answers.ts";
import { addStoreAction } from "./shell/actions.ts";
import { MODEL_ARGUMENT } from "./shell/data-directory.ts";
import { withProgress } from "./shell/progress.ts";
import { print, printJson } from "./shell/terminal.ts";
import { decimals, textTable } from "./shell/text-table.ts";

export function addValidateCommand(program: Command): void {
  const command = program.command("validate")
    .description(
      "Cross-validation of the interpolation: error and interval coverage by depth, and outlying stations.",
    )
    .argument(...MODEL_ARGUMENT);
  addStoreAction(command, { variable }, async (store, flags, ref: string) => {
    const report = await withProgress((onProgress) =>
      validationReport(store, store.model(ref), { variable: flags.variable, onProgress })
    );
    if (flags.json) printJson(report);
    else print(summary(report));
  });
}

const SCORES = ["values", "rms", "bias", "in 90%", "in 50%"];

function scores({ count, rms, bias, coverage90, coverage50 }: ValidationScore): (string | Value)[] {
  const percent = (fraction: Value): string | null =>
    fraction === null ? null : `${(100 * fraction).toFixed(1)}%`;
  return [count, decimals(rms), decimals(bias), percent(coverage90), percent(coverage50)];
}

function summary(report: ValidationAnswer): string {
  const { model, version, method, folds, stationCount, variable, unit, byDepth, outliers, uncovered } =
    report;
  const site = siteName(report);
  if (report.count === 0) {
    return `${model}@${version}: nothing can be validated, because no ${site} is covered by the others.`;
  }
  const totals = [[variable, report] as const, ...Object.entries(report.surfaces)]
    .map(([name, score]) => [name, score.unit, ...scores(score)]);
  const outlierRows = outliers.map((
    { id, lon, lat, score, rms, worstDepth },
  ) => [id, lon, lat, score.toFixed(1), decimals(rms), worstDepth]);
  return [
    `${model}@${version}: ${folds}-fold cross-validation of ${stationCount} ${site}s, by ${method}\n` +
    `Held-out ${site} means of ${variable}${unit && ` (${unit})`} against what the other ${site}s predict.`,
    `${report.scope.tests}\n${report.scope.doesNotTest}`,
    byDepth.length > 0 && textTable(["depth", ...SCORES], byDepth.map((row) => [row.depth, ...scores(row)])),
    textTable(["in all", "unit", ...SCORES], totals),
    uncovered > 0 &&
    `${uncovered} held-out values are outside the other ${site}s' coverage, and are not scored.`,
    outliers.length > 0
      ? `${
        siteName(report, "Station")
      }s that disagree with their neighbours (score: RMS of residual over predicted sd):\n` +
        textTable([site, "lon", "lat", "score", "rms", "worst depth"], outlierRows)
      : `No ${site} stands out from its neighbours.`,
    ...caveatNotes(report),
  ].filter(Boolean).join("\n\n");
}
