/** A station's prior against its posterior. */
import * as Plot from "@observablehq/plot";
import { intervalName } from "../../tiles/labels.ts";
import type { InversionReport } from "../posterior/report.ts";
import type { ProfileAnswer, Value } from "../query/answers.ts";
import { axisX, depthAxis } from "./axes.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { BAND, drawKey, LINE } from "./key.ts";
import { INK, type Sheet } from "./sheet.ts";
import { surfaceLabel } from "./surfaces.ts";
import { valueDomain } from "./value-domain.ts";

export const PRIOR = {
  line: { stroke: "#8a6a2f", strokeWidth: 1.1, strokeDasharray: "4 3" },
  band: { fill: "#c9a45c", fillOpacity: 0.3 },
};

export function drawPrior(sheet: Sheet, answer: ProfileAnswer, report: InversionReport): void {
  sheet.y += 6;
  sheet.paragraph("Prior and posterior", MARGINS.marginLeft, { bold: true });
  if (answer.variable === "vs" && answer.depth.length > 1) sheet.plot(speedPlot(sheet, answer, report));
  for (const name of Object.keys(report.prior.surfaces)) {
    if (answer.surfaces[name]) sheet.plot(surfacePlot(sheet, answer, report, name));
  }
  drawKey(sheet, [
    { label: `Prior, ${intervalName(0.9)}`, ...PRIOR },
    { label: `Posterior, ${intervalName(answer.level)}`, line: LINE, band: BAND },
  ], MARGINS.marginLeft);
  if (Object.keys(report.chainMeans).length > 0) {
    sheet.notes(["Dots are each chain's mean."], MARGINS.marginLeft);
  }
}

function speedPlot(sheet: Sheet, answer: ProfileAnswer, { prior }: InversionReport): Element {
  const speeds = valueDomain([...prior.vs.lower, ...prior.vs.upper, ...answer.lower, ...answer.upper]) ??
    [0, 5];
  const depths: [number, number] = [0, Math.max(...prior.depth, ...answer.depth)];
  const of = (values: Value[]): number[] => values.map((value) => value ?? NaN);
  const xAxis = { label: "Vs (km/s)", domain: speeds, ticks: 6 };
  const yAxis = { ...depthAxis(answer, depths), ticks: 6, reverse: true };
  return framedPlot(sheet, 340, xAxis, yAxis, [
    Plot.areaX(prior.depth, {
      y: prior.depth,
      x1: of(prior.vs.lower),
      x2: of(prior.vs.upper),
      ...PRIOR.band,
    }),
    Plot.line(prior.depth, { y: prior.depth, x: of(prior.vs.median), ...PRIOR.line }),
    Plot.areaX(answer.depth, { y: answer.depth, x1: of(answer.lower), x2: of(answer.upper), ...BAND }),
    Plot.line(answer.depth, { y: answer.depth, x: of(answer.median), ...LINE }),
  ]);
}

function surfacePlot(
  { page: { document }, width }: Sheet,
  answer: ProfileAnswer,
  { prior, chainMeans }: InversionReport,
  name: string,
): Element {
  const [before, after] = [prior.surfaces[name]!, answer.surfaces[name]!];
  const means = chainMeans[name] ?? [];
  const domain = valueDomain([before.lower, before.upper, after.lower, after.upper, ...means]) ?? [0, 1];
  const row = (
    y: string,
    interval: Record<"lower" | "median" | "upper", Value>,
    style: Partial<typeof PRIOR> | { line: typeof LINE; band: typeof BAND },
  ): Plot.Markish => [
    Plot.barX([interval], { x1: "lower", x2: "upper", y: () => y, ...style.band }),
    Plot.tickX([interval], { x: "median", y: () => y, ...style.line }),
  ];
  return Plot.plot({
    document,
    width,
    height: 100,
    ...MARGINS,
    x: { domain },
    y: { domain: ["Prior", "Posterior"], label: null, tickSize: 0, padding: 0.2 },
    marks: [
      row("Prior", before, PRIOR),
      row("Posterior", after, { line: LINE, band: BAND }),
      Plot.dot(means, { x: means, y: () => "Posterior", r: 2, fill: INK }),
      Plot.frame(),
      axisX({ label: surfaceLabel(answer, name) + (after.unit ? ` (${after.unit})` : ""), domain }, 6),
    ],
  });
}
