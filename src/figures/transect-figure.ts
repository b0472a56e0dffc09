import * as Plot from "@observablehq/plot";
import { extent, max } from "d3-array";
import { interpolateViridis } from "d3-scale-chromatic";
import { checkedRescale, type Range } from "../../tiles/color-scale.ts";
import { paletteIndices } from "../../tiles/colormaps.ts";
import { caveatNotes, intervalName, quantityName, withUnit } from "../../tiles/labels.ts";
import { InputError } from "../errors.ts";
import type { Statistics, TransectAnswer, Value } from "../query/answers.ts";
import { siteName } from "../query/lattice.ts";
import { isPeriodAxis } from "../query/periods.ts";
import { type Axis, axisX, axisY, depthAxis, isDepthAxis, lengthAxis, noData } from "./axes.ts";
import { COLOR_BAR_HEIGHT, drawColorBar } from "./color-bar.ts";
import { BAND, drawKey, type KeyEntry, LINE } from "./key.ts";
import { lineMarks } from "./line-marks.ts";
import type { Page } from "./page.ts";
import { provenance } from "./provenance.ts";
import { type Layer, type LayerOptions, sectionLayers } from "./section-layers.ts";
import { FONT_SIZE, INK, Sheet } from "./sheet.ts";
import { type Horizon, horizons } from "./surfaces.ts";
import { valueDomain } from "./value-domain.ts";

export interface TransectOptions extends LayerOptions {
  /** The ends are labelled with this and its prime. Default: A. */
  name?: string;
  /** Default: whatever fills the frame. */
  exaggeration?: number;
  /** Of the whole figure. Default: 1000. */
  width?: number;
  /** Of the frame, when no exaggeration is given. Default: 300. */
  height?: number;
}

const MARGINS = { marginLeft: 68, marginRight: 32, marginTop: 56, marginBottom: 44 };
const LEFT = MARGINS.marginLeft;
const FRAME = { width: 900, height: 300, minHeight: 40, maxHeight: 1200 };
const WIDTH = LEFT + FRAME.width + MARGINS.marginRight;
/** Below this width of frame, as on a phone, colour bars are stacked. */
const NARROW = 520;
/** Image pixels to each of the figure's: 260 an inch when printed across a page. */
const DENSITY = 2;
/** Not white, which is the middle of a diverging colour map. */
const NO_DATA = "#c4c4c4";
const EDGE = { stroke: INK, strokeWidth: 0.5 };

/** A filled section; or, when the answer has one depth or none, a curve along the line. */
export function transectFigure(page: Page, answer: TransectAnswer, options: TransectOptions = {}): Element {
  const sheet = new Sheet(page, options.width ?? WIDTH);
  const { name = "A" } = options;
  const depths = new Set(answer.depth);
  const at = depths.size === 1 ? ` at ${answer.depth[0]} ${answer.axis?.unit ?? "km"}` : "";
  const flags = [answer.synthetic && "synthetic", answer.picked && "picked Moho"].filter(Boolean).join("; ");
  sheet.title(`${quantityName(answer)}${at} along ${name}–${name}′${flags && ` (${flags})`}`, LEFT);
  const draw = depths.size <= 1 ? drawCurve : isPeriodAxis(answer.axis) ? drawPeriods : drawSection;
  const key = draw(sheet, answer, options);
  const farthest = max(answer.stations, ({ offset }) => Math.abs(offset));
  if (farthest !== undefined) {
    const within = farthest < 1 ? `${Math.ceil(1000 * farthest)} m` : `${Math.ceil(farthest)} km`;
    key.push({ label: `${siteName(answer, "Station")}s, up to ${within} off the line`, triangle: true });
  }
  drawKey(sheet, key, LEFT);
  sheet.notes([provenance(answer).join(" "), ...caveatNotes(answer)], LEFT);
  return sheet.finish();
}

function drawSection(sheet: Sheet, answer: TransectAnswer, options: TransectOptions): KeyEntry[] {
  const depths = extent(answer.depth) as Range;
  const width = frameWidth(sheet);
  const aspect = (depths[1] - depths[0]) / answer.distance.at(-1)!;
  const height = options.exaggeration === undefined || !isDepthAxis(answer.axis)
    ? options.height ?? FRAME.height
    : Math.round(width * aspect * checkedExaggeration(aspect, options.exaggeration));
  const box = { x: LEFT, y: sheet.y + MARGINS.marginTop, width, height };
  const columns = DENSITY * width;
  const layers = sectionLayers(answer, options, columns, DENSITY * height);
  sheet.add("rect", { ...box, fill: NO_DATA });
  for (const { pixels, scale } of layers) {
    sheet.image(paletteIndices(pixels, scale.min, scale.max), columns, scale.colormap.rgb, box);
  }

  const top = answer.depth.indexOf(depths[0]);
  const dry = answer.mean.every((column) => column[top] !== null || column.every((value) => value === null));
  const drawn = horizons(answer, dry).filter(({ lower, upper, median }) =>
    median.some((depth, i) =>
      depth !== null && (lower[i] ?? depth) < depths[1] && (upper[i] ?? depth) > depths[0]
    )
  );
  const values = answer.mean.flat();
  const marks = [
    // The interval is widest at the Moho, where the colours are then as dark as its line.
    ["sd", "width"].includes(options.stat ?? "")
      ? drawn.filter(({ name }) => name === "moho").map(({ median: y }) =>
        Plot.line(y, { x: answer.distance, y, stroke: "white", strokeWidth: 3.6, clip: true })
      )
      : null,
    // Shading would darken an aligned section just where the plain one has its false stripes.
    drawn.map((horizon) => horizonMarks(answer.distance, horizon, depths, !answer.align)),
    values.every((value) => value === null) ? noData() : null,
  ];
  drawFrame(sheet, answer, options, { ...depthAxis(answer, depths), height, reverse: true }, marks);
  if (isDepthAxis(answer.axis)) {
    const times = Number((height / width / aspect).toPrecision(2));
    const label = `${width < NARROW ? "V.E." : "Vertical exaggeration"} ${times}×`;
    sheet.text(label, LEFT + width, sheet.y - 6, { size: 12, anchor: "end" });
  }
  drawColorBars(sheet, layers);

  const key = drawn.flatMap((horizon): KeyEntry[] => {
    const middle = { label: horizon.label, line: horizonStyle(horizon.name) };
    if (!hasBand(horizon)) return [middle];
    const label = `${horizon.label}, ${intervalName(answer.level)}`;
    return answer.align
      ? [middle, { label, line: EDGE }]
      : [{ ...middle, label, band: { fill: INK, fillOpacity: 0.2 } }];
  });
  return values.includes(null)
    ? [...key, { label: "No data", band: { fill: NO_DATA, fillOpacity: 1 } }]
    : key;
}

function frameWidth(sheet: Sheet): number {
  return sheet.width - LEFT - MARGINS.marginRight;
}

/** Judged at the default width, so that what is drawn on a screen can also be exported. */
function checkedExaggeration(aspect: number, exaggeration: number): number {
  const trueHeight = FRAME.width * aspect;
  const height = Math.round(trueHeight * exaggeration);
  if (height >= FRAME.minHeight && height <= FRAME.maxHeight) return exaggeration;
  const [least, most] = [FRAME.minHeight, FRAME.maxHeight].map((limit) =>
    (limit / trueHeight).toPrecision(3)
  );
  throw new InputError(
    `exaggeration must be from ${least} to ${most} for this section, not ${exaggeration}.`,
    {
      parameter: "exaggeration",
    },
  );
}

function hasBand({ name, uncertainty }: Horizon<Value[]>): boolean {
  return ["moho", "lab"].includes(name) && uncertainty !== "none";
}

function horizonStyle(name: string): NonNullable<KeyEntry["line"]> {
  if (name === "moho") return { stroke: INK, strokeWidth: 1.8 };
  const dashes: Record<string, string> = {
    lab: "8 4",
    crust_step: "12 3",
    basement: "4 2",
    "z1.0": "1 2",
    "z2.5": "6 2 1 2",
  };
  return { stroke: INK, strokeWidth: 0.9, strokeDasharray: dashes[name] };
}

function horizonMarks(
  x: number[],
  horizon: Horizon<Value[]>,
  [top, bottom]: Range,
  isShaded: boolean,
): Plot.Markish {
  const { median, lower, upper, name } = horizon;
  // Clipping doubles the time that a PNG takes, so only what leaves the frame is clipped.
  const clip = [median, ...(hasBand(horizon) ? [lower, upper] : [])].flat()
    .some((depth) => depth !== null && (depth < top || depth > bottom));
  const edge = (y: Value[]) => Plot.line(x, { x, y, ...EDGE, clip });
  return [
    hasBand(horizon)
      ? [
        isShaded ? Plot.areaY(x, { x, y1: lower, y2: upper, fill: INK, fillOpacity: 0.12, clip }) : null,
        edge(lower),
        edge(upper),
      ]
      : null,
    Plot.line(x, { x, y: median, ...horizonStyle(name), clip }),
  ];
}

function drawColorBars(sheet: Sheet, layers: Layer[]): void {
  const stacked = frameWidth(sheet) < NARROW;
  const share = frameWidth(sheet) / (stacked ? 1 : layers.length);
  const width = Math.min(380, share - (stacked ? 0 : 30));
  sheet.y += 14;
  layers.forEach(({ label, scale }, i) => {
    if (stacked && i > 0) sheet.y += COLOR_BAR_HEIGHT + 26;
    const centre = LEFT + (stacked ? 0.5 : i + 0.5) * share;
    const size = Math.min(FONT_SIZE, Math.floor((share + 50) / (0.48 * label.length)));
    drawColorBar(sheet, scale, centre - width / 2, width);
    sheet.text(label, centre, sheet.y + COLOR_BAR_HEIGHT + 14, { size, anchor: "middle" });
  });
  sheet.y += COLOR_BAR_HEIGHT + 26;
}

function drawCurve(sheet: Sheet, answer: TransectAnswer, options: TransectOptions): KeyEntry[] {
  const { distance: x, unit, level } = answer;
  const [median, lower, upper] = (["median", "lower", "upper"] as const).map((stat) => along(answer, stat));
  const values = valueDomain([...median!, ...lower!, ...upper!]);
  const domain = options.rescale ? checkedRescale(options.rescale) : values ?? [0, 1];
  const isDepth = unit === "km" && !answer.minus;
  const axis = isDepth
    ? lengthAxis(quantityName(answer), domain)
    : { label: withUnit(quantityName(answer), unit), domain };
  drawFrame(sheet, answer, options, { ...axis, height: options.height ?? FRAME.height, reverse: isDepth }, [
    values
      ? Plot.gridY({ ticks: Math.max(2, (options.height ?? FRAME.height) / 45), strokeOpacity: 0.08 })
      : noData(),
    Plot.areaY(x, { x, y1: lower, y2: upper, ...BAND, clip: !!options.rescale }),
    Plot.line(x, { x, y: median, ...LINE, clip: !!options.rescale }),
  ]);
  const band = answer.uncertainty === "none" ? [] : [{ label: intervalName(level), band: BAND }];
  return [{ label: "Median", line: LINE }, ...band];
}

/** A curve for each period, since a filled section would claim values between them. */
function drawPeriods(sheet: Sheet, answer: TransectAnswer, options: TransectOptions): KeyEntry[] {
  const { distance: x, depth: periods, unit, level } = answer;
  const values = valueDomain([answer.median, answer.lower, answer.upper].flat(2));
  const domain = options.rescale ? checkedRescale(options.rescale) : values ?? [0, 1];
  const color = (d: number): string => interpolateViridis(0.8 * d / (periods.length - 1));
  const axis = { label: withUnit(quantityName(answer), unit), domain, reverse: false };
  drawFrame(sheet, answer, options, { ...axis, height: options.height ?? FRAME.height }, [
    values ? null : noData(),
    periods.map((_, d) => {
      const [y, y1, y2] = [answer.median, answer.lower, answer.upper].map((all) =>
        all.map((column) => column[d] ?? null)
      );
      const clip = !!options.rescale;
      return [
        Plot.areaY(x, { x, y1, y2, ...BAND, fill: color(d), clip }),
        Plot.line(x, { x, y, ...LINE, stroke: color(d), clip }),
      ];
    }),
  ]);
  return [
    ...periods.map((period, d) => ({ label: `${period} s`, line: { ...LINE, stroke: color(d) } })),
    ...answer.uncertainty === "none"
      ? []
      : [{ label: `${intervalName(level)} about the median`, band: BAND }],
  ];
}

function along(answer: TransectAnswer, stat: keyof Statistics<unknown>): Value[] {
  if (answer.depth.length > 0) return answer[stat].map((column) => column[0] ?? null);
  return answer.surfaces[answer.variable]?.[stat] ?? answer.distance.map(() => null);
}

function drawFrame(
  sheet: Sheet,
  answer: TransectAnswer,
  { name = "A" }: TransectOptions,
  y: Axis & { height: number; reverse: boolean },
  marks: Plot.Markish[],
): void {
  const x = lengthAxis("Distance", [0, answer.distance.at(-1)!]);
  sheet.plot(Plot.plot({
    document: sheet.page.document,
    width: sheet.width,
    height: MARGINS.marginTop + y.height + MARGINS.marginBottom,
    ...MARGINS,
    x: { domain: x.domain },
    y: { domain: y.domain, reverse: y.reverse },
    marks: [
      marks,
      lineMarks(answer, name, frameWidth(sheet)),
      Plot.frame(),
      axisX(x, frameWidth(sheet) / 90),
      axisY(y, Math.max(2, y.height / 45)),
    ],
  }));
}
