/** Which days each station gave, and a record section of the stacks. */
import * as Plot from "@observablehq/plot";
import { extent, max, range } from "d3-array";
import { printable } from "../../tiles/printable.ts";
import { type Series, timesOf } from "../observations/rf/series.ts";
import { noData } from "./axes.ts";
import { drawSvg } from "./draw-svg.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { drawKey, LINE } from "./key.ts";
import { Sheet } from "./sheet.ts";

export interface CorrelationsFigure {
  /** Days are counted from 1970, and rise. */
  availability: { station: string; kept: number[]; rejected: number[] }[];
  traces: (Series & { km: number })[];
  /** Of which `traces` are some. */
  pairs: number;
}

const FILLS = { kept: "#7fb0dc", rejected: "#b3261e" };
const GUIDE = { stroke: "#c2570c", strokeWidth: 1, strokeDasharray: "5 4" };
const KM_S = { guide: 3, slowest: 1.5 };

export function correlationsSvg(
  { availability, traces, pairs }: CorrelationsFigure,
  notes: string[],
): string {
  return drawSvg((page) => {
    const sheet = new Sheet(page, 720), left = MARGINS.marginLeft;
    sheet.title("Noise correlations", left);
    sheet.paragraph("Days of each station (UTC)", left, { bold: true });
    drawAvailability(sheet, availability);
    if (traces.length > 0) {
      sheet.paragraph(`ZZ stacks of ${traces.length} of ${pairs} pairs, each scaled to its peak`, left, {
        bold: true,
      });
      drawSection(sheet, traces);
    }
    sheet.notes(notes, left);
    return sheet.finish();
  });
}

function drawAvailability(sheet: Sheet, availability: CorrelationsFigure["availability"]): void {
  const date = (day: number): Date => new Date(day * 86_400_000);
  const runs = availability.flatMap((row) =>
    (["kept", "rejected"] as const).flatMap((verdict) => {
      const days = row[verdict], ends = days.filter((day, i) => days[i + 1] !== day + 1);
      return days.filter((day, i) => days[i - 1] !== day - 1).map((day, i) => (
        { y: printable(row.station), x1: date(day), x2: date(ends[i]! + 1), fill: FILLS[verdict] }
      ));
    })
  );
  const [first = 0, last = 0] = extent(availability.flatMap(({ kept, rejected }) => [...kept, ...rejected]));
  const ticks = runs.length > 0 ? range(first, last + 1, Math.ceil((last + 1 - first) / 6)).map(date) : [];
  sheet.plot(Plot.plot({
    document: sheet.page.document,
    width: sheet.width,
    height: 52 + 15 * Math.max(3, availability.length),
    ...MARGINS,
    marginLeft: 90,
    marginRight: 40,
    x: { type: "utc", label: null, ticks, tickFormat: "%Y-%m-%d" },
    y: {
      type: "band",
      label: null,
      domain: availability.map(({ station }) => printable(station)),
      tickSize: 0,
    },
    color: { type: "identity" },
    marks: [
      runs.length > 0 ? Plot.barX(runs, { y: "y", x1: "x1", x2: "x2", fill: "fill" }) : noData(),
      Plot.frame(),
    ],
  }));
  const entry = (label: string, fill: string) => ({ label, band: { fill, fillOpacity: 1 } });
  drawKey(sheet, [entry("Kept", FILLS.kept), entry("Rejected", FILLS.rejected)], MARGINS.marginLeft);
}

function drawSection(sheet: Sheet, traces: CorrelationsFigure["traces"]): void {
  const [near = 0, far = 1] = extent(traces, ({ km }) => km), { start, step } = traces[0]!;
  const reach = Math.min(-start, far / KM_S.slowest + 100 * step);
  const height = (far - near || far || 1) / Math.max(4, Math.min(30, 1.5 * traces.length));
  const up: [number, number] = [near - 1.2 * height, far + 1.2 * height];
  const lines = traces.map((trace) => {
    const times = timesOf(trace), isShown = (_: number, i: number): boolean => Math.abs(times[i]!) <= reach;
    const x = times.filter(isShown), values = trace.values.filter(isShown), peak = max(values, Math.abs) || 1;
    const y = Array.from(values, (value) => trace.km + height * value / peak);
    return Plot.line(x, { x, y, stroke: LINE.stroke, strokeWidth: 0.5 });
  });
  const guide = [Math.max(0, up[0]), Math.min(up[1], KM_S.guide * reach)];
  const guides = [-1, 1].map((side) => Plot.line(guide.map((km) => [side * km / KM_S.guide, km]), GUIDE));
  sheet.plot(framedPlot(
    sheet,
    480,
    { label: "Lag (s), positive from the first station to the second", domain: [-reach, reach], ticks: 8 },
    { label: "Distance (km)", domain: up, ticks: 6 },
    [guide[1]! > guide[0]! ? guides : null, lines],
  ));
  drawKey(sheet, [{ label: `${KM_S.guide} km/s`, line: GUIDE }], MARGINS.marginLeft);
}
