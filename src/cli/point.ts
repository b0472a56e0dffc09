import type { Command } from "commander";
import { depth, position, quantity, TABLE_FORMATS } from "../../routes/plain-parameters.ts";
import { pointCsv } from "../formats/export/csv-answers.ts";
import { STATISTICS } from "../posterior/statistics.ts";
import type { PointAnswer } from "../query/answers.ts";
import { siteName } from "../query/lattice.ts";
import { queryPoint } from "../query/point.ts";
import { addModelAction } from "./shell/actions.ts";
import { deliver, outputFlags } from "./shell/output.ts";
import { caption, decimals, levelHeading, textTable } from "./shell/text-table.ts";

const FLAGS = { ...position, depth, ...quantity, ...outputFlags(TABLE_FORMATS) };

export function addPointCommand(program: Command): void {
  const command = program.command("point").description("The value and its interval at one place.");
  addModelAction(command, FLAGS, async (model, flags) => {
    const answer = queryPoint(model, flags);
    await deliver(flags, {
      formats: TABLE_FORMATS,
      document: answer,
      encode: (format) => format === "csv" ? pointCsv(answer) : JSON.stringify(answer),
      summary: () => summary(answer),
    });
  });
}

function summary(answer: PointAnswer): string {
  const { lon, lat, depth, nearestStationKm } = answer;
  const nearest = typeof nearestStationKm === "number" ? [nearestStationKm.toFixed(1)] : [];
  const table = textTable([
    "lon",
    "lat",
    levelHeading(answer),
    ...STATISTICS,
    ...nearest.map(() => `nearest ${siteName(answer)} (km)`),
  ], [
    [
      lon,
      lat,
      depth,
      ...STATISTICS.map((name) => decimals(answer[name])),
      ...nearest,
    ],
  ]);
  return `${caption(answer)}\n\n${table}`;
}
