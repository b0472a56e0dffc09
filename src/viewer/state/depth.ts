/** The `depth` parameter as the numbers that sliders move. */
import { tickStep } from "d3-array";
import { lengthUnit } from "../../figures/format-number.ts";
import type { Model } from "./model.ts";

export interface DepthChoice {
  /** Whether `ends` are offsets from the Moho. */
  moho: boolean;
  /** One depth, or the top and bottom of a range to average. */
  ends: number[];
}

export interface DepthScale {
  name: string;
  unit: string;
  /** Shown numbers are the parameter's times this. */
  factor: number;
  min: number;
  max: number;
  step: number;
}

export function tidy(value: number): number {
  return Number(value.toPrecision(10));
}

/** Nothing for a form that sliders cannot show, such as `10:moho`, which the server may still take. */
export function parseDepth(text: string): DepthChoice | undefined {
  const parts = text.split(":");
  const moho = parts.every((part) => part.startsWith("moho"));
  const ends = parts.map((part) => Number(moho ? part.slice(4) : part));
  return ends.length <= 2 && ends.every(Number.isFinite) ? { moho, ends } : undefined;
}

export function formatDepth({ moho, ends }: DepthChoice): string {
  return ends.map(tidy).map((end) => moho ? `moho${end > 0 ? "+" : ""}${end || ""}` : end).join(":");
}

export function depthScale({ depthRange, axis }: Model, moho = false): DepthScale {
  const [top, bottom] = depthRange ?? [0, 0];
  const reach = Math.min(40, (bottom - top) / 2);
  const [low, high] = moho ? [-reach, reach] : [top, bottom];
  const step = high > low ? tickStep(low, high, 150) : 1;
  const [min, max] = high > low
    ? [tidy(Math.ceil(tidy(low / step)) * step), tidy(Math.floor(tidy(high / step)) * step)]
    : [low, high];
  const { name = "depth", unit = "km" } = axis ?? {};
  const shown = unit === "km" ? lengthUnit(Math.abs(bottom)) : { name: unit, perKm: 1 };
  return {
    name: name.charAt(0).toUpperCase() + name.slice(1),
    unit: shown.name,
    factor: shown.perKm,
    min,
    max,
    step,
  };
}

/** Surface waves resolve `us` best in the upper mantle. At 30 km its map is mostly the prior's Moho. */
const US_DEPTH_KM = 90;

/** A round number in the upper part of the model. */
export function defaultDepth(model: Model): number {
  if (model.periods) return model.periods[(model.periods.length - 1) >> 1]!;
  const { min, max } = depthScale(model);
  if (min >= max) return min;
  if (model.id === "us" && min <= US_DEPTH_KM && US_DEPTH_KM <= max) return US_DEPTH_KM;
  const round = tickStep(min, max, 15);
  return tidy(Math.round((min + 0.15 * (max - min)) / round) * round);
}
