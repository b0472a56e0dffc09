/**
 * Drops the digits of a node's sd and quantiles that mean nothing, so that they compress. Steps are powers of two, which
 * leaves a float's last bits zero. Means are never rounded: where the Moho and the hidden jumps lie depends on them.
 */
import { KNOTS } from "../posterior/knots.ts";
import { levelAbove } from "./depth-axis.ts";

/** A value moves by half a step at most: 0.00049 of its unit, 1/64 of its sd, or 1/128 of itself, whichever is least. */
const LARGEST_STEP = 2 ** -10;
const STEPS_IN_SD = 32;
const STEPS_IN_VALUE = 64;
/** Quantiles beyond the last knots are extrapolated from them. At the level 0.999999 that multiplies errors by this. */
const TAIL_GAIN = 8;
/** The sd is finer than the quantiles, since it is read for its own digits. */
const SD_GAIN = 4;

const bits = new Int32Array(1), float = new Float32Array(bits.buffer);

/** The greatest power of two that is no more than a positive float. */
function powerBelow(value: number): number {
  float[0] = value;
  bits[0]! &= 0x7f800000;
  return float[0]!;
}

/** With one `step`, it never reverses the order of two values. */
function rounded(value: number, step: number): number {
  if (Math.abs(value) < STEPS_IN_VALUE * step) step = powerBelow(value) / STEPS_IN_VALUE;
  return step > 0 ? Math.floor(value / step + 0.5) * step : value;
}

/** Rounds the distributions of one node, a level at a time. */
export class Rounder {
  /** The last level above the Moho, and how much `readColumn` multiplies errors in the four levels around it. */
  readonly #above: number = NaN;
  readonly #gain: number = 1;

  constructor(depths: readonly number[], mohoKm: number = NaN) {
    let above = levelAbove(depths, mohoKm);
    if (depths[above] === mohoKm) above--;
    if (above < 0 || above + 1 >= depths.length) return;
    const gap = (level: number): number => depths[level + 1]! - depths[level]! || Infinity;
    this.#above = above;
    this.#gain = 1 + 2 * gap(above) / Math.min(gap(above - 1), gap(above + 1));
  }

  /** Rounds the quantiles in place, and gives the rounded sd. */
  round(level: number, sd: number, quantiles: Float64Array): number {
    const gain = level >= this.#above - 1 && level <= this.#above + 2 ? this.#gain : 1;
    let step = powerBelow(Math.min(LARGEST_STEP / gain, sd / STEPS_IN_SD));
    const roundedSd = rounded(sd, step / SD_GAIN);
    const tailStep = step / TAIL_GAIN;
    const wouldCross = rounded(quantiles[1]!, tailStep) > rounded(quantiles[2]!, step) ||
      rounded(quantiles[KNOTS - 2]!, tailStep) < rounded(quantiles[KNOTS - 3]!, step);
    if (wouldCross) step = tailStep;
    for (let k = 0; k < KNOTS; k++) {
      quantiles[k] = rounded(quantiles[k]!, k < 2 || k >= KNOTS - 2 ? tailStep : step);
    }
    return roundedSd;
  }
}
