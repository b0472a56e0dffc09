/** One path's frequency-time image with its picks, and its phase velocities among all the paths'. */
import * as Plot from "@observablehq/plot";
import { extent } from "d3-array";
import { findColormap, paletteIndices } from "../../tiles/colormaps.ts";
import { spread } from "../numerics/spread.ts";
import type { EnvelopeImage } from "../observations/dispersion/envelope-image.ts";
import type { Measurement } from "../observations/dispersion/measurement.ts";
import { COLOR_BAR_HEIGHT, drawColorBar } from "./color-bar.ts";
import { drawSvg } from "./draw-svg.ts";
import { framedPlot, MARGINS } from "./framed-plot.ts";
import { INK, Sheet } from "./sheet.ts";

export interface DispersionFigure {
  title: string;
  /** Or the reason why there is none. */
  image: EnvelopeImage | string;
  picks: Measurement[];
  all: Measurement[];
  notes: string[];
}

const MOST_CURVES = 300;
const PHASE = "#d1342b";

export function dispersionSvg({ title, image, picks, all, notes }: DispersionFigure): string {
  return drawSvg((page) => {
    const sheet = new Sheet(page, 640), margin = MARGINS.marginLeft;
    sheet.title(title, margin);
    if (typeof image === "string") sheet.paragraph(`There is no image: ${image}.`, margin);
    else {
      sheet.paragraph(
        "Envelope, over its peak at each period. White: group velocity. Red: phase velocity.",
        margin,
      );
      drawImage(sheet, image, picks);
    }
    if (all.length > 0) {
      sheet.y += 6;
      sheet.paragraph("This path among the others. A wrong cycle is a curve apart from the rest.", margin);
      drawCurves(sheet, all, picks);
    }
    sheet.notes(notes, margin);
    return sheet.finish();
  });
}

function withErrors(
  picks: Measurement[],
  value: "phase" | "group",
  sd: "sd" | "groupSd",
  fill: string,
): Plot.Markish[] {
  const [y1, y2] = [-1, 1].map((sign) => (pick: Measurement) => pick[value] + sign * pick[sd]);
  return [
    Plot.ruleX(picks, { x: "period", y1, y2, stroke: INK, clip: true }),
    Plot.dot(picks, { x: "period", y: value, r: 3.5, fill, stroke: INK, strokeWidth: 0.8, clip: true }),
  ];
}

function drawImage(
  sheet: Sheet,
  { periods, velocities, columns, values }: EnvelopeImage,
  picks: Measurement[],
): void {
  const { marginLeft: x, marginRight, marginTop, marginBottom } = MARGINS, height = 380;
  const width = sheet.width - x - marginRight, colormap = findColormap("viridis");
  const box = { x, y: sheet.y + marginTop, width, height: height - marginTop - marginBottom };
  sheet.image(paletteIndices(values, 0, 1), columns, colormap.rgb, box);
  sheet.plot(framedPlot(
    sheet,
    height,
    { label: "Period (s)", domain: periods, ticks: 8 },
    { label: "Velocity (km/s)", domain: velocities, ticks: 7 },
    [...withErrors(picks, "group", "groupSd", "white"), ...withErrors(picks, "phase", "sd", PHASE)],
  ));
  drawColorBar(sheet, { min: 0, max: 1, colormap }, x, width);
  sheet.y += COLOR_BAR_HEIGHT;
}

function drawCurves(sheet: Sheet, all: Measurement[], picks: Measurement[]): void {
  const shown = spread([...Map.groupBy(all, ({ file }) => file).values()], MOST_CURVES).flat();
  const padded = (field: "period" | "phase"): [number, number] => {
    const [low, high] = extent([...shown, ...picks], (row) => row[field]) as [number, number];
    const pad = 0.04 * (high - low) + 0.01 * high;
    return [low - pad, high + pad];
  };
  sheet.plot(framedPlot(
    sheet,
    280,
    { label: "Period (s)", domain: padded("period"), ticks: 8 },
    { label: "Phase velocity (km/s)", domain: padded("phase"), ticks: 5 },
    [
      Plot.line(shown, { x: "period", y: "phase", z: "file", stroke: "#999999", strokeWidth: 0.6 }),
      Plot.dot(shown, { x: "period", y: "phase", r: 1.2, fill: "#777777" }),
      ...withErrors(picks, "phase", "sd", PHASE),
    ],
  ));
}
