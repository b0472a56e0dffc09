/** A station's data against what its posterior predicts. */
import * as Plot from "@observablehq/plot";
import { range } from "d3-array";
import type { Fit, InversionReport, PickFit } from "../posterior/report.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { BAND, drawKey, LINE } from "./key.ts";
import { INK, type Sheet } from "./sheet.ts";
import { valueDomain } from "./value-domain.ts";

const NAMES: Record<string, string> = {
  rayleighPhase: "Rayleigh phase",
  rayleighGroup: "Rayleigh group",
  lovePhase: "Love phase",
  loveGroup: "Love group",
  hv: "Rayleigh H/V",
};
const DATA = { line: { stroke: INK, strokeWidth: 1 }, band: { fill: INK, fillOpacity: 0.16 } };
/** More error bars than this would merge. */
const MOST_BARS = 60;
const WITHOUT_DATA = "The data are not distributed with this model, so their fit is not drawn.";

export function drawFits(sheet: Sheet, { fits, hk, outliers = [] }: InversionReport): void {
  for (const [name, fit] of Object.entries(fits)) {
    const label = NAMES[name] ?? `Receiver function ${name.slice(2)}`.trim();
    sheet.y += 6;
    sheet.paragraph(label, MARGINS.marginLeft, { bold: true });
    const periods = outliers.filter(({ set }) => set === name).map(({ period }) => period);
    sheet.notes(
      [
        `Misfit ${fit.misfit.toFixed(2)}; errors scaled by ${fit.noiseScale.median.toFixed(2)}`,
        ...periods.length > 0 ? [`Outliers, which count for little: ${periods.join(", ")} s`] : [],
      ],
      MARGINS.marginLeft,
    );
    if (fit.x.length > 0) sheet.plot(fitPlot(sheet, name, fit, periods));
    else sheet.notes([WITHOUT_DATA], MARGINS.marginLeft);
  }
  if (Object.values(fits).some(({ x }) => x.length > 0)) {
    drawKey(sheet, [
      { label: "Data, ±1 stated sd", line: DATA.line },
      { label: "Predicted, 90%", line: LINE, band: BAND },
    ], MARGINS.marginLeft);
  }
  if (hk) drawPick(sheet, hk);
}

function drawPick(sheet: Sheet, { x, value, sd, predicted, followed }: PickFit): void {
  sheet.y += 6;
  sheet.paragraph(`H-kappa pick: ${followed ? "followed" : "set aside"}`, MARGINS.marginLeft, { bold: true });
  const lines = x.map((phase, i) => {
    const [picked, error, median, lower, upper] = [
      value,
      sd,
      predicted.median,
      predicted.lower,
      predicted.upper,
    ]
      .map((list) => list[i]!.toFixed(2));
    return `${
      phase === 1 ? "Ps" : "PpPs"
    } at ${picked} ± ${error} s; predicted ${median} s (90%: ${lower} to ${upper})`;
  });
  sheet.notes(lines, MARGINS.marginLeft);
}

function fitPlot(sheet: Sheet, name: string, { x, value, sd, predicted }: Fit, outliers: number[]): Element {
  const isTrace = name.startsWith("rf");
  const order = range(x.length).sort((a, b) => x[a]! - x[b]!);
  const [low, high] = [-1, 1].map((sign) => value.map((y, i) => y + sign * sd[i]!)) as [number[], number[]];
  const across = valueDomain(x) ?? [0, 1];
  const up = valueDomain([...low, ...high, ...predicted.lower, ...predicted.upper]) ?? [0, 1];
  const of = (values: number[]): number[] => order.map((i) => values[i]!);
  const errors = { x: of(x), y1: of(low), y2: of(high) };
  const xAxis = { label: isTrace ? "Time after P (s)" : "Period (s)", domain: across, ticks: 6 };
  const yAxis = {
    label: isTrace ? "Amplitude" : name === "hv" ? "H/V" : "Velocity (km/s)",
    domain: up,
    ticks: 5,
  };
  return framedPlot(sheet, 210, xAxis, yAxis, [
    Plot.areaY(order, { x: of(x), y1: of(predicted.lower), y2: of(predicted.upper), ...BAND }),
    Plot.line(order, { x: of(x), y: of(predicted.median), ...LINE }),
    isTrace && x.length > MOST_BARS
      ? [
        Plot.areaY(order, { ...errors, ...DATA.band }),
        Plot.line(order, { x: of(x), y: of(value), ...DATA.line }),
      ]
      : [
        Plot.ruleX(order, { ...errors, ...DATA.line }),
        Plot.dot(order, { x: of(x), y: of(value), r: 1.8, fill: INK }),
      ],
    Plot.dot(outliers, {
      x: outliers,
      y: (period) => value[x.indexOf(period)],
      r: 6,
      stroke: INK,
      strokeWidth: 1,
    }),
  ]);
}
