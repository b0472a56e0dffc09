/** Where a transdimensional posterior puts its interfaces, and how many layers it has. */
import * as Plot from "@observablehq/plot";
import type { LayerReport } from "../posterior/report.ts";
import type { ProfileAnswer } from "../query/answers.ts";
import { depthAxis } from "./axes.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { drawKey, LINE } from "./key.ts";
import type { Page } from "./page.ts";
import { PRIOR } from "./prior-plots.ts";
import { Sheet } from "./sheet.ts";

const BARS = { fill: LINE.stroke, fillOpacity: 0.75 };

export function interfacesFigure(
  page: Page,
  answer: ProfileAnswer,
  report: LayerReport,
  width: number = 460,
): Element {
  const sheet = new Sheet(page, width);
  drawInterfaces(sheet, answer, report);
  return sheet.finish();
}

export function drawInterfaces(sheet: Sheet, answer: ProfileAnswer, report: LayerReport): void {
  const left = MARGINS.marginLeft;
  sheet.y += 6;
  sheet.paragraph("Interfaces and layers", left, { bold: true });
  sheet.plot(depthPlot(sheet, answer, report));
  sheet.plot(countPlot(sheet, report));
  drawKey(sheet, [{ label: "Prior", line: PRIOR.line }, { label: "Posterior", band: BARS }], left);
  sheet.notes([layerSummary(report)], left);
}

export function layerSummary({ layers: { count, probability }, mohoProbability }: LayerReport): string {
  const likeliest = count[probability.indexOf(Math.max(...probability))];
  return `The likeliest number of layers is ${likeliest}. ${
    Math.floor(100 * mohoProbability)
  }% of the draws have a Moho.`;
}

function depthPlot(sheet: Sheet, answer: ProfileAnswer, { interfaces }: LayerReport): Element {
  const { depth, probability, prior } = interfaces, half = depth[0]!;
  const shares = upTo([...probability, ...prior]), depths: [number, number] = [0, depth.at(-1)! + half];
  const xAxis = { label: "Probability of an interface within each km", domain: shares, ticks: 5 };
  const yAxis = { ...depthAxis(answer, depths), ticks: 6, reverse: true };
  return framedPlot(sheet, 340, xAxis, yAxis, [
    Plot.rect(depth, { x1: 0, x2: probability, y1: (km) => km - half, y2: (km) => km + half, ...BARS }),
    Plot.line(depth, { x: prior, y: depth, ...PRIOR.line }),
  ]);
}

function countPlot(sheet: Sheet, { layers }: LayerReport): Element {
  const { count, probability, prior } = layers;
  const shares = upTo([...probability, ...prior]), counts: [number, number] = [0.5, count.length + 0.5];
  const xAxis = { label: "Layers, with the half-space", domain: counts, ticks: Math.min(count.length, 8) };
  const yAxis = { label: "Probability", domain: shares, ticks: 3 };
  return framedPlot(sheet, 170, xAxis, yAxis, [
    Plot.rect(count, { x1: (k) => k - 0.42, x2: (k) => k + 0.42, y1: 0, y2: probability, ...BARS }),
    Plot.line(count, { x: count, y: prior, curve: "step", ...PRIOR.line }),
  ]);
}

function upTo(shares: number[]): [number, number] {
  return [0, Math.min(1, 1.05 * Math.max(...shares, 0.05))];
}
