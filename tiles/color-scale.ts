import { nice, ticks } from "d3-array";
import { InputError } from "../src/errors.ts";
import { NARROWING_UNITS } from "../src/posterior/narrowing.ts";
import type { AnswerHeader } from "../src/query/answers.ts";
import type { SliceStat } from "../src/query/slice-view.ts";
import { type Colormap, findColormap } from "./colormaps.ts";

export type Range = [min: number, max: number];

export interface ColorScale {
  /** The values at the two ends of the colour map. */
  min: number;
  max: number;
  colormap: Colormap;
}

export interface ColorOptions {
  rescale?: Range;
  colormapName?: string;
}

type Quantity = Pick<AnswerHeader, "unit" | "minus"> & { variable?: string };
type Kind = "probability" | "share" | "spread" | "signed" | "speed" | "depth" | "other";

// Seismologists draw slow, and so negative, as red.
const DEFAULT_COLORMAP: Record<Kind, string> = {
  probability: "viridis",
  share: "viridis",
  spread: "magma_r",
  signed: "vik_r",
  speed: "roma",
  depth: "batlow",
  other: "viridis",
};

/** The user's choices, else those that suit the quantity. `dataRange` is not called when `rescale` is given. */
export function chooseColorScale(
  quantity: Quantity,
  stat: SliceStat,
  dataRange: () => Range | null,
  { rescale, colormapName }: ColorOptions = {},
): ColorScale {
  const kind = kindOf(quantity, stat);
  const colormap = findColormap(colormapName ?? DEFAULT_COLORMAP[kind]);
  const [min, max] = rescale ? checkedRescale(rescale) : defaultRange(kind, dataRange());
  return { min, max, colormap };
}

export function checkedRescale([min, max]: Range): Range {
  if (min < max && Number.isFinite(max - min)) return [min, max];
  throw new InputError(`rescale must be two finite numbers, the lower first, not ${min},${max}.`, {
    parameter: "rescale",
  });
}

/** Rounded outward to tidy numbers, and never of zero width. */
export function tidyRange(range: Range): Range {
  // Float32 holds 4.3 as 4.3000002, which must not push the end out by a whole step.
  let [min, max] = range.map((value) => Number(value.toPrecision(6))) as Range;
  if (max - min <= 1e-5 * Math.abs(max)) {
    const margin = max === 0 ? 1 : 10 ** (Math.floor(Math.log10(Math.abs(max))) - 1);
    [min, max] = [min - margin, max + margin].map((value) => Number(value.toPrecision(6))) as Range;
  }
  return nice(min, max, 10);
}

export function scaleTicks(min: number, max: number): number[] {
  return ticks(min, max, 6);
}

function kindOf({ unit, minus, variable = "" }: Quantity, stat: SliceStat): Kind {
  if (stat === "probability") return stat;
  if (stat === "sd" || stat === "width") return "spread";
  if (stat === "anomaly" || unit === "%" || minus) return "signed";
  if (Object.hasOwn(NARROWING_UNITS, variable)) return "share";
  if (/^(residual|difference)(_|$)/.test(variable)) return "signed";
  return unit === "km/s" ? "speed" : unit === "km" ? "depth" : "other";
}

function defaultRange(kind: Kind, range: Range | null): Range {
  if (kind === "probability" || kind === "share") return [0, 1];
  if (!range?.every(Number.isFinite)) return kind === "signed" ? [-1, 1] : [0, 1];
  const largest = Math.max(Math.abs(range[0]), Math.abs(range[1]));
  // Rounding error in a constant slice's anomaly is not structure.
  if (kind === "signed") return tidyRange(largest < 1e-4 ? [-1, 1] : [-largest, largest]);
  const [min, max] = tidyRange(range);
  return [kind === "spread" ? Math.max(0, min) : min, max];
}
