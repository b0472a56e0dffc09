/** Each station's H/V against period, over the pairs that gave it. */
import * as Plot from "@observablehq/plot";
import { median, range, sort } from "d3-array";
import { printable } from "../../tiles/printable.ts";
import type { StationCurve } from "../observations/ellipticity/array.ts";
import { noData } from "./axes.ts";
import { drawSvg } from "./draw-svg.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { LINE } from "./key.ts";
import { Sheet } from "./sheet.ts";
import { valueDomain } from "./value-domain.ts";

const MOST_PANELS = 3;
const GREY = "#8a8a8a";

export function ellipticitySvg(all: StationCurve[], notes: string[]): string {
  const measured = all.filter(({ curve }) => curve.length > 0),
    points = measured.flatMap(({ curve }) => curve);
  const stations = sort(measured, ({ curve }) => median(curve, ({ hv }) => hv));
  const panels = Math.min(MOST_PANELS, stations.length);
  const shown = range(panels).map((i) =>
    stations[Math.round(i * (stations.length - 1) / (panels - 1 || 1))]!
  );
  const periods = points.flatMap(({ period }) => [period - 1, period + 1]);
  const x = { label: "Period (s)", domain: valueDomain(periods) ?? [0, 1], ticks: 8 };
  const values = points.flatMap(({ hv, sd }) => [hv - sd, hv + sd])
    .concat(shown.flatMap(({ curve }) => curve.flatMap(({ pairs }) => pairs)));
  const y = { label: "H/V", domain: valueDomain(values) ?? [0, 1], ticks: 4 };
  return drawSvg((page) => {
    const sheet = new Sheet(page, 640);
    sheet.title(`Rayleigh H/V at ${stations.length} of ${all.length} stations`, MARGINS.marginLeft);
    sheet.plot(framedPlot(sheet, 240, x, y, [
      stations.map(({ curve }) => Plot.line(curve, { x: "period", y: "hv", ...LINE, strokeWidth: 0.7 })),
      stations.length > 0 ? Plot.dot(points, { x: "period", y: "hv", r: 1.3, fill: LINE.stroke }) : noData(),
    ]));
    for (const { id, curve } of shown) {
      sheet.paragraph(printable(id), MARGINS.marginLeft, { bold: true });
      const pairs = curve.flatMap(({ period, pairs }) => pairs.map((hv) => [period, hv]));
      sheet.plot(framedPlot(sheet, 170, x, y, [
        Plot.dot(pairs, { r: 1.6, fill: GREY, dx: 5 }),
        Plot.ruleX(curve, { x: "period", y1: ({ hv, sd }) => hv - sd, y2: ({ hv, sd }) => hv + sd, ...LINE }),
        Plot.dot(curve, { x: "period", y: "hv", r: 2.6, fill: LINE.stroke }),
      ]));
    }
    const key = "Below all stations are those with the lowest, the middle and the highest H/V. " +
      "Grey dots are pairs, and bars are one standard deviation of their mean.";
    sheet.notes([...panels > 0 ? [key] : [], ...notes], MARGINS.marginLeft);
    return sheet.finish();
  });
}
