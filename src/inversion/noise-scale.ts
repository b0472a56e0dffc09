import type { Range } from "./options.ts";

const NODES = 240;
/** The table's spacing in log(1 + χ²), and its length. */
const STEP = 0.02, ENTRIES = 2000;

/**
 * A data set's likelihood when its stated errors are multiplied by an unknown scale, log-uniform in a range. The scale
 * is integrated out, so that no chain has to sample it.
 */
export class NoiseScale {
  readonly #logScales: Float64Array;
  readonly #precisions: Float64Array;
  readonly #table = new Float64Array(ENTRIES).fill(NaN);

  /** `count` is the number of independent data. With a `tail`, the prior falls as the scale to that power. */
  constructor(readonly range: Range, readonly count: number, readonly tail: number = 0) {
    const [low, high] = range;
    this.#logScales = Float64Array.from(
      { length: high > low ? NODES : 1 },
      (_, i) => Math.log(low) + Math.log(high / low) * (i + 0.5) / NODES,
    );
    this.#precisions = this.#logScales.map((logScale) => Math.exp(-2 * logScale));
  }

  /** Up to a constant. */
  logLikelihood(chiSquared: number): number {
    if (this.#precisions.length === 1) return -0.5 * chiSquared * this.#precisions[0]!;
    const place = Math.log(1 + chiSquared) / STEP;
    if (!(place < ENTRIES - 1)) return -Infinity;
    const i = Math.floor(place), before = this.#entry(i);
    return before + (place - i) * (this.#entry(i + 1) - before);
  }

  /** Of `logLikelihood`, by χ². */
  slope(chiSquared: number): number {
    if (this.#precisions.length === 1) return -0.5 * this.#precisions[0]!;
    const i = Math.floor(Math.log(1 + chiSquared) / STEP);
    return i < ENTRIES - 1 ? (this.#entry(i + 1) - this.#entry(i)) / (STEP * (1 + chiSquared)) : 0;
  }

  /** The mean of 1 / scale², which is the data's weight in a linearised fit. */
  precision(chiSquared: number): number {
    return this.#posterior(chiSquared).shares.reduce(
      (sum, share, i) => sum + share * this.#precisions[i]!,
      0,
    );
  }

  /** Quantiles of the scale, given the χ² of each posterior draw. */
  quantiles(chiSquares: number[], probabilities: number[]): number[] {
    const [low, high] = this.range;
    const mass = new Float64Array(this.#logScales.length);
    for (const chiSquared of chiSquares) {
      this.#posterior(chiSquared).shares.forEach((share, i) => mass[i]! += share / chiSquares.length);
    }
    return probabilities.map((left) => {
      let i = 0;
      while (i < mass.length - 1 && left > mass[i]!) left -= mass[i++]!;
      return low * (high / low) ** ((i + left / mass[i]!) / mass.length);
    });
  }

  #entry(i: number): number {
    if (Number.isNaN(this.#table[i])) this.#table[i] = this.#posterior(Math.expm1(i * STEP)).logTotal;
    return this.#table[i]!;
  }

  #posterior(chiSquared: number): { shares: Float64Array; logTotal: number } {
    const shares = new Float64Array(this.#logScales.length);
    let [peak, total] = [-Infinity, 0];
    for (let i = 0; i < shares.length; i++) {
      shares[i] = -(this.count + this.tail) * this.#logScales[i]! - 0.5 * chiSquared * this.#precisions[i]!;
      peak = Math.max(peak, shares[i]!);
    }
    for (let i = 0; i < shares.length; i++) total += shares[i] = Math.exp(shares[i]! - peak);
    for (let i = 0; i < shares.length; i++) shares[i]! /= total;
    return { shares, logTotal: peak + Math.log(total) };
  }
}

/**
 * For the two times of an H-kappa pick. Half of all picks are taken to be within twice their errors, and one in ten to
 * be off by ten times or more, so a pick that the other data contradict pulls very little.
 */
export function pickNoise(): NoiseScale {
  return new NoiseScale([1, 100], 2, 1);
}
