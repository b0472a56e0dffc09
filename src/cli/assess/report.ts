import { encodeFigure, FIGURE_FORMATS, type FigureFormat } from "../../../routes/encode-answer.ts";
import { residualsCsv } from "../../formats/export/regions-csv.ts";
import type { Assessment } from "../../workflows/assess/assess-kind.ts";
import { deliver } from "../shell/output.ts";
import { note } from "../shell/terminal.ts";
import { textTable } from "../shell/text-table.ts";

export async function reportAssessment(
  answer: Assessment & { stored: string },
  flags: { out?: string; format?: FigureFormat; json?: boolean },
): Promise<void> {
  const { title, unit, axis, sigmas, rows, notes, stored } = answer;
  note(`Stored the maps as ${stored}.`);
  const level = axis?.name ?? "depth";
  await deliver(flags, {
    formats: FIGURE_FORMATS,
    document: answer,
    async encode(format) {
      if (format === "json") return JSON.stringify(answer);
      if (format === "csv") return residualsCsv(rows, level, unit);
      const { boxPlotFigure } = await import("../../figures/box-plot.ts");
      return await encodeFigure((page) => boxPlotFigure(page, answer), format);
    },
    summary() {
      const table = textTable(
        ["region", level, "nodes", "mean", "rms", "25%", "median", "75%", "rms/sd", `over ${sigmas} sd`],
        rows.map(({ region, at, count, mean, rms, quantiles, rmsSigma, exceeding }) => [
          region ?? "(all)",
          at,
          count,
          ...[mean, rms, ...quantiles.slice(1, 4)].map((value) => value.toFixed(3)),
          rmsSigma?.toFixed(1) ?? null,
          exceeding === null ? null : `${(100 * exceeding).toFixed(0)}%`,
        ]),
      );
      return [`${title}${unit && `, in ${unit}`}`, table, ...notes].join("\n");
    },
  });
}
