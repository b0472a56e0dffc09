import { KNOTS } from "../posterior/knots.ts";
import type { Mixture } from "../posterior/mixture.ts";
import { normalCdf, normalDensity } from "../numerics/normal.ts";
import { levelAbove } from "./depth-axis.ts";
import type { Estimate } from "./estimator.ts";
import { hiddenJump } from "./hidden-jump.ts";
import { type MohoFrame, stretch, withinFrame } from "./moho-frame.ts";

/** Further from the Moho than this many sd, the other side is less likely than the outermost quantile. */
const CERTAIN_SIDE = 3.1;

/**
 * Takes an estimate made in the Moho's frame back to true depth. Interpolation leaves the Moho itself uncertain, so
 * near it the answer is a mixture of crust and mantle, each with its probability.
 */
export class Unstretcher {
  readonly #shape = new Float64Array(KNOTS);
  /** What `#locate` found. */
  #upper = 0;
  #lower = 0;
  #fraction = 0;

  constructor(
    private readonly frame: MohoFrame,
    private readonly levels: readonly number[],
    private readonly estimate: Estimate,
    private readonly mohoKm: number,
    private readonly mohoSdKm: number,
  ) {}

  addTo(mixture: Mixture, depthKm: number): void {
    const { frame, mohoKm, mohoSdKm } = this;
    if (depthKm <= frame.topKm || depthKm >= frame.bottomKm) return this.#add(mixture, 1, depthKm, mohoKm, 0);
    // Stations store depths as float32, so a depth typed as the Moho's must be rounded alike to lie on it.
    const rounded = Math.fround(depthKm);
    const score = (rounded - mohoKm) / mohoSdKm;
    if (!(Math.abs(score) < CERTAIN_SIDE)) return this.#add(mixture, 1, rounded, mohoKm, mohoSdKm);
    for (const side of [-1, 1]) {
      // The moments of a normal Moho, given that it lies above (-1) or below (1) this depth.
      const probability = normalCdf(-side * score);
      const shift = side * normalDensity(score) / probability;
      const sd = Math.sqrt(1 + score * shift - shift * shift);
      this.#add(mixture, probability, rounded, mohoKm + shift * mohoSdKm, sd * mohoSdKm);
    }
  }

  #add(mixture: Mixture, weight: number, depthKm: number, mohoKm: number, mohoSdKm: number): void {
    const { mean, sd, shape, added } = this.estimate;
    // On one side of the Moho, its error still moves a gradient past this depth.
    const moved = mohoSdKm > 0
      ? (this.#meanAt(depthKm, mohoKm + mohoSdKm) - this.#meanAt(depthKm, mohoKm - mohoSdKm)) / 2
      : 0;
    const centre = this.#meanAt(depthKm, mohoKm);
    if (Number.isNaN(centre)) return;
    if (shape) {
      const [upper, lower] = [this.#upper * KNOTS, this.#lower * KNOTS];
      for (let k = 0; k < KNOTS; k++) {
        this.#shape[k] = shape[upper + k]! + this.#fraction * (shape[lower + k]! - shape[upper + k]!);
      }
    }
    const doubt = this.#fraction * (1 - this.#fraction);
    const jump = doubt > 0 && this.#lower === this.#upper + 1
      ? hiddenJump(mean, 0, 1, this.levels, this.#upper)
      : 0;
    // A step that is small beside the posterior is the graininess of its draws.
    const hidden = Math.max(0, doubt * jump * jump - (0.1 * this.#read(sd)) ** 2);
    const variance = this.#read(added) + (moved * moved || 0) + hidden;
    mixture.add(weight, this.#read(mean), this.#read(sd), shape && this.#shape, 0, variance, weight === 1);
  }

  #meanAt(depthKm: number, mohoKm: number): number {
    this.#locate(stretch(this.frame, depthKm, withinFrame(this.frame, mohoKm), this.frame.mohoKm));
    return this.#read(this.estimate.mean);
  }

  #read(values: Float64Array): number {
    return values[this.#upper]! + this.#fraction * (values[this.#lower]! - values[this.#upper]!);
  }

  /** Stretching can carry a depth just past the sea floor or the model's base: it then takes the nearest data. */
  #locate(alignedKm: number): void {
    const { levels, estimate: { mean } } = this;
    const upper = this.#upper = Math.max(0, levelAbove(levels, alignedKm));
    const lower = this.#lower = Math.min(upper + 1, levels.length - 1);
    this.#fraction = lower > upper
      ? Math.max(0, (alignedKm - levels[upper]!) / (levels[lower]! - levels[upper]!))
      : 0;
    if (!Number.isNaN(mean[upper]! + mean[lower]!)) return;
    for (let away = 0; away < levels.length; away++) {
      const level = [upper - away, lower + away].find((level) => !Number.isNaN(mean[level] ?? NaN));
      if (level !== undefined) return void (this.#upper = this.#lower = level);
    }
  }
}
