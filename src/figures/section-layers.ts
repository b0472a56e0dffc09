/** What fills a section: one field, or the crust and the mantle, each with its own colour scale. */
import { mean, quantile } from "d3-array";
import { chooseColorScale, type ColorOptions, type ColorScale, type Range } from "../../tiles/color-scale.ts";
import { describeStat, quantityName, unitOf, withUnit } from "../../tiles/labels.ts";
import { InputError } from "../errors.ts";
import type { TransectAnswer, Value } from "../query/answers.ts";
import type { SECTION_STATS } from "../query/slice-view.ts";
import { rasterize, type Side } from "./section-raster.ts";

export const SECTION_STYLES = ["plain", "crust-mantle"] as const;

type SectionStat = typeof SECTION_STATS[number];

export interface LayerOptions extends ColorOptions {
  stat?: SectionStat;
  /** `crust-mantle` is absolute above the Moho and percent below it, as in Shen (2014), figures 3.11 and 4.9. */
  style?: typeof SECTION_STYLES[number];
  /** What percentages are of. Default: the mantle's mean, or for `anomaly` the line's mean at each depth. */
  reference?: number;
  /** With `crust-mantle`, `rescale` and `colormapName` are the crust's and these are the mantle's. */
  mantleRescale?: Range;
  mantleColormapName?: string;
}

export interface Layer {
  label: string;
  pixels: Float32Array;
  scale: ColorScale;
}

export function sectionLayers(
  answer: TransectAnswer,
  options: LayerOptions,
  width: number,
  height: number,
): Layer[] {
  const { stat = "mean", style = "plain", reference } = options;
  if (reference !== undefined && !(reference > 0 && reference < Infinity)) {
    throw new InputError(`reference must be a number above 0, not ${reference}.`, { parameter: "reference" });
  }
  const values = sectionValues(answer, stat, reference);
  const draw = (side?: Side) => rasterize({ ...answer, values }, width, height, side);
  const layer = (
    label: string,
    pixels: Float32Array,
    stat: SectionStat,
    colors: ColorOptions,
    low = 0.02,
  ): Layer => ({
    label: withUnit(label, unitOf(answer, stat)),
    pixels,
    scale: chooseColorScale(answer, stat, () => percentiles(pixels, low), colors),
  });
  const label = `${quantityName(answer)}, ${describeStat(stat, answer.level)}`;
  const from = (value: number) => ` from ${value} ${answer.unit}`.trimEnd();

  if (style === "plain") {
    const base = reference === undefined ? " from the line’s mean at each depth" : from(reference);
    const pixels = draw();
    // An aligned section jumps at its Moho, and not over the step between two depths.
    const boundary = answer.align && !answer.minus && answer.surfaces.moho?.median;
    if (boundary && stat !== "anomaly") {
      for (const below of [false, true]) {
        draw({ boundary, below }).forEach((value, i) => Number.isNaN(value) || (pixels[i] = value));
      }
    }
    return [layer(stat === "anomaly" ? label + base : label, pixels, stat, options)];
  }
  const boundary = mohoToSplitAt(answer, stat);
  const mantle = draw({ boundary, below: true });
  // Rounded before use, so that the label gives exactly the number that was used.
  const base = reference ?? Number(mean(spreadSample(mantle))?.toPrecision(3));
  return [
    // Sediment is so slow that a scale which held it would leave one colour for all the crystalline crust.
    layer(`Crust: ${label}`, draw({ boundary, below: false }), stat, options, 0.1),
    layer(
      `Mantle: perturbation${Number.isNaN(base) ? "" : from(base)}`,
      mantle.map((value) => percent(value, base)),
      "anomaly",
      { rescale: options.mantleRescale, colormapName: options.mantleColormapName },
    ),
  ];
}

function sectionValues(answer: TransectAnswer, stat: SectionStat, reference?: number): Value[][] {
  if (stat === "width") {
    return answer.upper.map((column, i) =>
      column.map((upper, d) => (upper ?? NaN) - (answer.lower[i]![d] ?? NaN))
    );
  }
  if (stat !== "anomaly") return answer[stat];
  requireAbsolute(answer, "stat");
  const bases = answer.depth.map((_, d) => reference ?? mean(answer.mean, (column) => column[d]) ?? NaN);
  return answer.mean.map((column) => column.map((value, d) => percent(value ?? NaN, bases[d]!)));
}

function mohoToSplitAt(answer: TransectAnswer, stat: SectionStat): Value[] {
  requireAbsolute(answer, "style");
  const refuse = (reason: string) =>
    new InputError(`The crust-mantle style ${reason}.`, { parameter: "style" });
  if (["sd", "width", "anomaly"].includes(stat)) {
    throw refuse(`draws mean, median, lower or upper, not ${stat}`);
  }
  if (!answer.surfaces.moho) {
    throw refuse("needs a Moho, and this model gives none: add pick, such as vs:4.2");
  }
  return answer.surfaces.moho.median;
}

function requireAbsolute({ unit, minus }: TransectAnswer, parameter: string): void {
  if (unit !== "%" && !minus) return;
  throw new InputError("A difference or a perturbation cannot be drawn as a percentage of itself.", {
    parameter,
  });
}

function percent(value: number, base: number): number {
  return 100 * (value / base - 1);
}

/** From `low` to the 98th, by area. */
function percentiles(pixels: Float32Array, low: number): Range | null {
  const sample = spreadSample(pixels);
  return sample.length === 0 ? null : [quantile(sample, low)!, quantile(sample, 0.98)!];
}

/** Some thousands of the pixels that have data, at a prime stride so that they do not fall in a few columns. */
function spreadSample(pixels: Float32Array): Float32Array {
  const sample = [];
  for (let i = 0; i < pixels.length; i += 47) if (Number.isFinite(pixels[i])) sample.push(pixels[i]!);
  return sample.length < 100 ? pixels.filter(Number.isFinite) : Float32Array.from(sample);
}
