import { caveatNotes } from "../../tiles/labels.ts";
import type { InversionReport } from "../posterior/report.ts";
import type { ProfileAnswer, StationAnswer } from "../query/answers.ts";
import { drawFits } from "./fit-plots.ts";
import { MARGINS } from "./framed-plot.ts";
import { drawInterfaces } from "./interfaces-figure.ts";
import type { Page } from "./page.ts";
import { drawPrior } from "./prior-plots.ts";
import { provenance } from "./provenance.ts";
import { Sheet } from "./sheet.ts";

const FLAG_INK = "#8a4b00";

export type InvertedStation = ProfileAnswer & Partial<StationAnswer> & { inversion: InversionReport };

/** The diagnostics, data against predictions, and prior against posterior. The map draws interfaces apart. */
export function inversionFigure(
  page: Page,
  answer: InvertedStation,
  width: number = 460,
  { withInterfaces = false }: { withInterfaces?: boolean } = {},
): Element {
  const { inversion } = answer;
  const sheet = new Sheet(page, width);
  const left = MARGINS.marginLeft;
  sheet.title(`Inversion at ${answer.id}${answer.synthetic ? " (synthetic)" : ""}`, left);
  sheet.paragraph(verdict(answer), left, inversion.converged ? {} : { bold: true, color: "#b3261e" });
  sheet.paragraph(
    adequacy(inversion),
    left,
    inversion.adequate === false ? { bold: true, color: FLAG_INK } : {},
  );
  const flags = inversion.flags?.map(({ message }) => message) ?? [];
  for (const message of flags) sheet.paragraph(message, left, { size: 11, color: FLAG_INK });
  sheet.notes([diagnostics(inversion), ...inversion.warnings.filter((text) => !flags.includes(text))], left);
  drawFits(sheet, inversion);
  drawPrior(sheet, answer, inversion);
  if (withInterfaces && inversion.transdimensional) drawInterfaces(sheet, answer, inversion.transdimensional);
  sheet.notes([...provenance(answer).slice(-1), ...caveatNotes(answer)], left);
  return sheet.finish();
}

export function verdict({ inversion, inVolume }: InvertedStation): string {
  if (inversion.converged) return "Converged";
  return inVolume ? "Not converged, but included in the volume" : "Not converged, and left out of the volume";
}

export function adequacy({ adequate }: InversionReport): string {
  if (adequate === undefined) return "Not checked for a poor fit or a prior's edge";
  return adequate
    ? "No flag for a poor fit or a prior's edge"
    : "Flagged: the model or its prior does not suit the data";
}

export function diagnostics({ rhat, ess, chains, steps, sampler, seed, lateral }: InversionReport): string {
  if (lateral) return `A linearised fit of ${lateral.cells} stations together, with no chains; seed ${seed}.`;
  // Rounded down, so that an ESS just short of converging does not read as 200.
  const size = ess === null ? "unknown" : Math.floor(ess);
  return `R-hat ${rhat?.toFixed(3) ?? "unknown"}, ESS ${size}; ${chains} chains, ` +
    `${steps.toLocaleString("en")} steps; ${sampler} sampler, seed ${seed}.`;
}
