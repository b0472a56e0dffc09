import * as Plot from "@observablehq/plot";
import { extent, max } from "d3-array";
import { type Range, tidyRange } from "../../tiles/color-scale.ts";
import { findColormap, paletteIndices } from "../../tiles/colormaps.ts";
import { caveatNotes, intervalName, quantityName, withUnit } from "../../tiles/labels.ts";
import type { Value } from "../query/answers.ts";
import { siteName } from "../query/lattice.ts";
import { isPeriodAxis } from "../query/periods.ts";
import { axisX, axisY, depthAxis, noData } from "./axes.ts";
import { drawKey, type KeyEntry } from "./key.ts";
import { localCurvePlot } from "./local-curve-plot.ts";
import type { Page } from "./page.ts";
import { densityPixels, profileDomain } from "./posterior-shape.ts";
import { horizonMarks, inWords } from "./profile-figure.ts";
import { provenance } from "./provenance.ts";
import { Sheet } from "./sheet.ts";
import { band, type SpreadAnswer, surfaceBins } from "./spread.ts";
import { horizons, surfaceLabel, surfaceNames } from "./surfaces.ts";
import { valueDomain } from "./value-domain.ts";

export interface Series {
  label: string;
  color: string;
  answer: SpreadAnswer;
}

export interface PosteriorOptions {
  width?: number;
  /** Of the frame of the profiles. */
  height?: number;
  /** Where the depth axis ends. Default: the deepest sample. */
  bottom?: number;
}

const MARGINS = { marginLeft: 68, marginRight: 18, marginTop: 12, marginBottom: 44 };
const TEXT_LEFT = 14;
const OPACITY = { outer: 0.16, inner: 0.28, compared: 0.11 };

/**
 * Profiles on shared axes, over the distribution of the Moho. `focus` has 50% and 90% bands, or its density if it
 * is a station; the others have their 90% band.
 */
export function posteriorFigure(
  page: Page,
  all: Series[],
  focus: Series,
  options: PosteriorOptions = {},
): Element {
  const { answer } = focus;
  const sheet = new Sheet(page, options.width ?? 460);
  const hasDepth = answer.depth.length > 0;
  const place = all.length > 1
    ? `${all.length} places`
    : focus.label.replace(/^(Station|Node)/, (word) => word.toLowerCase());
  const subject = hasDepth ? quantityName(answer) : "Surfaces";
  sheet.title(`${subject} at ${place}${answer.synthetic ? " (synthetic)" : ""}`, TEXT_LEFT);
  const caveats = !hasDepth ? [] : drawProfiles(sheet, all, focus, options);
  const hasSurface = all.some(({ answer }) =>
    Object.values(answer.surfaces).some(({ median, uncertainty }) =>
      median !== null && uncertainty !== "none"
    )
  );
  if (hasDepth || hasSurface) drawKey(sheet, key(all, focus), TEXT_LEFT);

  const surfaces = [...new Set(all.flatMap((series) => surfaceNames(series.answer)))];
  const drawn = surfaces.filter((name) => !hasDepth || name === "moho");
  for (const name of drawn) drawSurface(sheet, all.filter((series) => series.answer.surfaces[name]), name);
  const summaries = all.flatMap(({ answer, label }) =>
    drawn.filter((name) => answer.surfaces[name]).map((name) =>
      `${all.length > 1 ? label : surfaceLabel(answer, name)}: ${
        inWords(answer.surfaces[name]!, answer.level)
      }.`
    )
  );
  const notes = all.flatMap(({ answer }) => {
    const kind = answer.id === undefined ? `Between ${siteName(answer)}s` : `At a ${siteName(answer)}`;
    const mixed = all.some((other) => other.answer.uncertainty !== answer.uncertainty);
    return provenance(answer).map((note, i) =>
      mixed && i === 0 ? `${kind}: ${note.replace(/^\w/, (c) => c.toLowerCase())}` : note
    );
  });
  const distinct = [...new Set(notes.toReversed())].reverse();
  sheet.notes([...summaries, [...caveats, ...distinct].join(" "), ...caveatNotes(answer)], TEXT_LEFT);
  return sheet.finish();
}

function key(all: Series[], { answer, color }: Series): KeyEntry[] {
  const medians = all.map((series) => ({
    label: all.length > 1 ? series.label : "Median",
    line: { stroke: series.color, strokeWidth: 2 },
  }));
  if (!band(answer, 0.9) || answer.depth.length === 0) return medians;
  const shade = (level: number, fillOpacity: number) => ({
    label: intervalName(level),
    band: { fill: color, fillOpacity },
  });
  if (!answer.density) {
    return [...medians, shade(0.5, OPACITY.outer + OPACITY.inner), shade(0.9, OPACITY.outer)];
  }
  return [
    ...medians,
    { label: intervalName(0.9), line: { stroke: color, strokeWidth: 0.9, strokeDasharray: "3 2" } },
    { label: "Posterior density, scaled at each depth", band: { fill: "#555555", fillOpacity: 0.8 } },
  ];
}

/** Gives the notes that the plot needs. */
function drawProfiles(
  sheet: Sheet,
  all: Series[],
  focus: Series,
  { height = 480, bottom }: PosteriorOptions,
): string[] {
  if (isPeriodAxis(focus.answer.axis)) {
    const curves = all.map(({ answer, color }) => ({
      answer,
      color,
      bars: ([[0.9, OPACITY.outer], [0.5, OPACITY.inner]] as const).flatMap(([level, opacity]) => {
        const ends = band(answer, level);
        return ends ? [{ ends, color, opacity }] : [];
      }),
    }));
    const frame = { width: sheet.width, height: Math.min(height, 380), ...MARGINS };
    sheet.plot(localCurvePlot(sheet.page, focus.answer, curves, frame));
    return [];
  }
  const [top, deepest] = extent(all.flatMap(({ answer }) => answer.depth)) as Range;
  const end = bottom !== undefined && bottom > top ? Math.min(bottom, deepest) : deepest;
  const depths: Range = top < end ? [top, end] : tidyRange([top, end]);
  const { values, cut } = profileDomain(all.map(({ answer }) => answer), depths);
  const domain = values ?? [0, 1];
  const { answer } = focus;
  const width = sheet.width - MARGINS.marginLeft - MARGINS.marginRight;
  if (answer.density) {
    const pixels = densityPixels(answer, domain, depths, 2 * width, 2 * height);
    const box = { x: MARGINS.marginLeft, y: sheet.y + MARGINS.marginTop, width, height };
    // The darkest greys are left out, so that the median shows on the peak.
    sheet.image(paletteIndices(pixels, 0, 1.45), 2 * width, findColormap("greys").rgb, box);
  }
  sheet.plot(Plot.plot({
    document: sheet.page.document,
    width: sheet.width,
    height: MARGINS.marginTop + height + MARGINS.marginBottom,
    ...MARGINS,
    x: { domain },
    y: { domain: depths, reverse: true },
    marks: [
      values ? Plot.gridX({ ticks: 5, strokeOpacity: 0.08 }) : noData(),
      horizons(answer, answer.median[0] !== null).filter(({ name }) => name !== "sediment")
        .map((horizon) => horizonMarks(horizon, depths, domain)),
      all.map((series) => bandMarks(series, series === focus)),
      all.map(({ answer: { depth: y, median }, color: stroke }) =>
        Plot.line(y, { y, x: gaps(median), stroke, strokeWidth: 1.8, clip: true })
      ),
      Plot.frame(),
      axisX({ label: withUnit(quantityName(answer), answer.unit), domain }, values ? 5 : 0),
      axisY(depthAxis(answer, depths), 8),
    ],
  }));
  return cut ? ["The shallowest values are off the axis."] : [];
}

function gaps(values: Value[]): number[] {
  return values.map((value) => value ?? NaN);
}

function bandMarks({ answer, color }: Series, inFocus: boolean): Plot.Markish {
  const y = answer.depth;
  const area = (level: number, fillOpacity: number) => {
    const ends = band(answer, level);
    return ends &&
      Plot.areaX(y, { y, x1: gaps(ends[0]), x2: gaps(ends[1]), fill: color, fillOpacity, clip: true });
  };
  if (!inFocus) return area(0.9, OPACITY.compared);
  if (!answer.density) return [area(0.9, OPACITY.outer), area(0.5, OPACITY.inner)];
  return band(answer, 0.9)?.map((end) =>
    Plot.line(y, { y, x: gaps(end), stroke: color, strokeWidth: 0.9, strokeDasharray: "3 2", clip: true })
  );
}

function drawSurface(sheet: Sheet, all: Series[], name: string): void {
  const shapes = all.map(({ answer, color }) => ({
    color,
    bins: surfaceBins(answer, name),
    median: answer.surfaces[name]!.median,
  }));
  const values = valueDomain(
    shapes.flatMap(({ bins, median }) => [median, ...bins.flatMap(({ from, to }) => [from, to])]),
  );
  // With no uncertainty there is no density, and the notes give the value.
  if (!values || all.every(({ answer }) => answer.surfaces[name]!.uncertainty === "none")) return;
  const { answer } = all[0]!;
  const peak = max(shapes.flatMap(({ bins }) => bins), ({ density }) => density) || 1;
  sheet.plot(Plot.plot({
    document: sheet.page.document,
    width: sheet.width,
    height: 128,
    ...MARGINS,
    x: { domain: values },
    y: { domain: [0, 1.08 * peak] },
    marks: [
      shapes.map(({ bins, color, median }) => {
        const steps = bins.flatMap(({ from, to, density }) => [[from, density], [to, density]]);
        return [
          Plot.areaY(steps, { x: "0", y2: "1", y1: 0, fill: color, fillOpacity: 0.22 }),
          Plot.line(steps, { stroke: color, strokeWidth: 1 }),
          Plot.ruleX([median], { stroke: color, strokeWidth: 1.8 }),
        ];
      }),
      Plot.frame(),
      axisX({
        label: withUnit(surfaceLabel(answer, name), answer.surfaces[name]!.unit).replace(") (", ", "),
        domain: values,
      }, 5),
      axisY({ label: "Density", domain: [0, peak] }, 2),
    ],
  }));
  sheet.y += 6;
}
