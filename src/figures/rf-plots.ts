/** The two kinds of panel in figures of receiver functions. */
import * as Plot from "@observablehq/plot";
import { extent, max, median } from "d3-array";
import { type Series, timesOf } from "../observations/rf/series.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { BAND, drawKey, LINE } from "./key.ts";
import type { Sheet } from "./sheet.ts";
import { valueDomain } from "./value-domain.ts";

export interface CurvePanel {
  title: string;
  curves: (Series & { label?: string; sd?: Float64Array })[];
  xLabel?: string;
  yLabel?: string;
}

/** Traces one above another, each at its `position`. */
export interface SectionPanel {
  title: string;
  traces: (Series & { position: number; isRejected?: boolean })[];
  yLabel: string;
}

const COLORS = [LINE.stroke, "#c2570c", "#1b7f5c", "#7b3f9e", "#6b6b6b", "#a3195b"];
const REJECTED = "#d1342a";
const TIME = "Time after P (s)";

export function drawCurves(sheet: Sheet, { curves, xLabel = TIME, yLabel = "Amplitude" }: CurvePanel): void {
  const drawn = curves.map(({ values, sd, label, ...grid }, i) => ({
    label,
    x: timesOf({ ...grid, values }),
    y: [...values],
    y1: Array.from(values, (value, t) => value - (sd?.[t] ?? 0)),
    y2: Array.from(values, (value, t) => value + (sd?.[t] ?? 0)),
    line: { stroke: COLORS[i % COLORS.length]!, strokeWidth: 1.4 },
    band: sd && { ...BAND, fill: COLORS[i % COLORS.length]!, fillOpacity: 0.2 },
  }));
  const across = extent(drawn.flatMap(({ x }) => x)) as [number, number];
  const up = valueDomain(drawn.flatMap(({ y1, y2 }) => [...y1, ...y2])) ?? [0, 1];
  const xAxis = { label: xLabel, domain: across, ticks: 8 };
  const yAxis = { label: yLabel, domain: up, ticks: 5 };
  sheet.plot(framedPlot(sheet, 220, xAxis, yAxis, [
    up[0] < 0 && up[1] > 0 ? Plot.ruleY([0], { stroke: "#bbbbbb" }) : null,
    drawn.map(({ x, y1, y2, band }) => band && Plot.areaY(x, { x, y1, y2, ...band })),
    drawn.map(({ x, y, line }) => Plot.line(x, { x, y, ...line })),
  ]));
  drawKey(
    sheet,
    drawn.flatMap(({ label, line, band }) => label ? { label, line, band } : []),
    MARGINS.marginLeft,
  );
}

export function drawSection(sheet: Sheet, { traces, yLabel }: SectionPanel): void {
  const [low = 0, high = 1] = extent(traces, ({ position }) => position);
  const height = (high - low || Math.abs(high) || 1) / Math.min(10, traces.length);
  const gain = height / (median(traces, ({ values }) => max(values, Math.abs)) || 1);
  const up: [number, number] = [low - 0.7 * height, high + 1.5 * height];
  const across = extent(traces.flatMap(timesOf)) as [number, number];
  const xAxis = { label: TIME, domain: across, ticks: 8 };
  const yAxis = { label: yLabel, domain: up, ticks: Math.min(6, traces.length), clamp: true };
  sheet.plot(framedPlot(sheet, 420, xAxis, yAxis, [
    traces.map((trace) => {
      const x = timesOf(trace), y = Array.from(trace.values, (value) => trace.position + gain * value);
      const y2 = y.map((value) => Math.max(value, trace.position));
      return trace.isRejected ? Plot.line(x, { x, y, stroke: REJECTED, strokeWidth: 0.9 }) : [
        Plot.areaY(x, { x, y1: trace.position, y2, ...BAND }),
        Plot.line(x, { x, y, stroke: LINE.stroke, strokeWidth: 0.5 }),
      ];
    }),
  ]));
  if (traces.some(({ isRejected }) => isRejected)) {
    drawKey(sheet, [{ label: "Rejected", line: { stroke: REJECTED, strokeWidth: 1 } }], MARGINS.marginLeft);
  }
}
