import * as Plot from "@observablehq/plot";
import { range, sort } from "d3-array";
import { type Range, tidyRange } from "../../tiles/color-scale.ts";
import { caveatNotes, intervalName, quantityName, withUnit } from "../../tiles/labels.ts";
import type { ProfileAnswer, StationAnswer, SurfaceAnswer, Value } from "../query/answers.ts";
import { siteName } from "../query/lattice.ts";
import { isPeriodAxis } from "../query/periods.ts";
import { axisX, axisY, depthAxis, noData } from "./axes.ts";
import { fixed, formatPosition, lengthUnit } from "./format-number.ts";
import { BAND, drawKey, HORIZON, type KeyEntry, LINE } from "./key.ts";
import { localCurvePlot } from "./local-curve-plot.ts";
import type { Page } from "./page.ts";
import { provenance } from "./provenance.ts";
import { Sheet } from "./sheet.ts";
import { type Horizon, horizons, surfaceLabel, surfaceNames } from "./surfaces.ts";
import { valueDomain } from "./value-domain.ts";

const WIDTH = 460;
const MARGINS = { marginLeft: 68, marginRight: 24, marginTop: 12, marginBottom: 44 };
const LEFT = MARGINS.marginLeft;

/** The median and its interval against depth, with the surfaces; or the surfaces alone if there is no depth. */
export function profileFigure(page: Page, answer: ProfileAnswer | StationAnswer): Element {
  const { lon, lat, depth, level, uncertainty, nearestStationKm } = answer;
  const sheet = new Sheet(page, WIDTH);
  const position = formatPosition([lon, lat], 4);
  const place = "id" in answer ? `${siteName(answer)} ${answer.id}, ${position}` : position;
  const subject = depth.length > 0 ? quantityName(answer) : "Surfaces";
  sheet.title(`${subject} at ${place}${answer.synthetic ? " (synthetic)" : ""}`, LEFT);

  const names = surfaceNames(answer);
  const key: KeyEntry[] = [{ label: "Median", line: LINE }];
  if (uncertainty !== "none") key.push({ label: intervalName(level), band: BAND });
  if (depth.length > 0 && isPeriodAxis(answer.axis)) {
    const bars = [{ ends: [answer.lower, answer.upper], color: BAND.fill, opacity: BAND.fillOpacity }];
    const frame = { width: WIDTH, height: 380, ...MARGINS };
    sheet.plot(localCurvePlot(page, answer, [{ answer, color: LINE.stroke, bars }], frame));
  } else if (depth.length > 0) sheet.plot(depthPlot(page, answer));
  else for (const name of names) sheet.plot(surfacePlot(page, answer, name));
  drawKey(sheet, key, LEFT);

  const nearest = "id" in answer || nearestStationKm === null ? [] : [
    `Nearest ${siteName(answer)}: ${Number(nearestStationKm.toPrecision(3))} km.`,
  ];
  sheet.notes([
    ...names.map((name) => `${surfaceLabel(answer, name)}: ${inWords(answer.surfaces[name]!, level)}.`),
    ...nearest,
    ...provenance(answer),
    ...caveatNotes(answer),
  ], LEFT);
  return sheet.finish();
}

function depthPlot({ document }: Page, answer: ProfileAnswer): Element {
  const { depth, median, lower, upper } = answer;
  // Stable, so that a depth given twice stays a discontinuity in its own order.
  const order = sort(range(depth.length), (d) => depth[d]);
  const [y, x, x1, x2] = [depth, median, lower, upper].map((values) => order.map((d) => values[d] ?? NaN));
  const [top, bottom] = [y![0]!, y!.at(-1)!];
  const depths: Range = top < bottom ? [top, bottom] : tidyRange([top, bottom]);
  const values = valueDomain([...median, ...lower, ...upper]);
  const domain = values ?? [0, 1];
  const alone = (_: unknown, i: number) => !Number.isFinite(x![i - 1]) && !Number.isFinite(x![i + 1]);
  return Plot.plot({
    document,
    width: WIDTH,
    height: 540,
    ...MARGINS,
    x: { domain },
    y: { domain: depths, reverse: true },
    marks: [
      values ? Plot.gridX({ ticks: 6, strokeOpacity: 0.08 }) : noData(),
      horizons(answer, Number.isFinite(x![0])).map((horizon) => horizonMarks(horizon, depths, domain)),
      Plot.areaX(order, { y, x1, x2, ...BAND }),
      Plot.line(order, { y, x, ...LINE }),
      Plot.ruleY(order, { y, x1, x2, filter: alone, stroke: BAND.fill, strokeOpacity: 0.4, strokeWidth: 6 }),
      Plot.dot(order, { y, x, filter: alone, fill: LINE.stroke }),
      Plot.frame(),
      axisX({ label: withUnit(quantityName(answer), answer.unit), domain }, values ? 6 : 0),
      axisY(depthAxis(answer, depths), 8),
    ],
  });
}

export function horizonMarks(horizon: Horizon<Value>, [top, bottom]: Range, [x1, x2]: Range): Plot.Markish {
  const { median, lower, upper, label, name } = horizon;
  if (median === null) return null;
  const [y1, y2] = [Math.max(top, lower ?? median), Math.min(bottom, upper ?? median)];
  // Speed rises with depth, so the curve is on the left at a shallow surface and on the right at a deep one.
  const side = ["moho", "lab"].includes(name) ? { x: x1, dx: 6 } : { x: x2, dx: -6 };
  const textAnchor = side.dx > 0 ? "start" : "end";
  // The band of the crust's step can reach up to the sediment's label, so its own goes under its line.
  const [y, dy] = name === "crust_step"
    ? [median, 11]
    : median - top < 0.06 * (bottom - top)
    ? [y2, 11]
    : [y1, -10];
  return [
    y1 < y2 ? Plot.rect([0], { x1, x2, y1, y2, ...HORIZON.band }) : null,
    median < top || median > bottom ? null : [
      Plot.ruleY([median], HORIZON.line),
      Plot.text([label], { ...side, y, dy, textAnchor, fontSize: 12 }),
    ],
  ];
}

function surfacePlot({ document }: Page, answer: ProfileAnswer, name: string): Element {
  const { median, lower, upper, unit } = answer.surfaces[name]!;
  const values = valueDomain([median, lower, upper]);
  const domain = values ?? [0, 1];
  return Plot.plot({
    document,
    width: WIDTH,
    height: 96,
    ...MARGINS,
    x: { domain },
    marks: [
      values ? null : noData(),
      Plot.barX([{ lower, upper }], { x1: "lower", x2: "upper", insetTop: 8, insetBottom: 8, ...BAND }),
      Plot.ruleX([median], LINE),
      Plot.frame(),
      axisX({ label: withUnit(surfaceLabel(answer, name), unit), domain }, values ? 6 : 0),
    ],
  });
}

export function inWords(
  { median, lower, upper, unit, uncertainty }: SurfaceAnswer<Value>,
  level: number,
): string {
  if (median === null) return "no data";
  const size = Math.max(Math.abs(lower ?? median), Math.abs(upper ?? median));
  const { name, perKm } = unit === "km" ? lengthUnit(size) : { name: unit, perKm: 1 };
  const text = (value: number) => fixed(value * perKm, 2 - Math.floor(Math.log10(size * perKm || 1)));
  const centre = `${text(median)} ${name}`.trim();
  if (uncertainty === "none" || lower === null || upper === null) return centre;
  return `${centre} (${intervalName(level)} ${text(lower)} to ${text(upper)})`;
}
