import { median } from "d3-array";
import type { Random } from "../../numerics/random.ts";
import { type LengthGroups, lengthGroups, type Path } from "../paths.ts";
import type { Residuals } from "./residuals.ts";

/**
 * Both priors are uniform in the logarithm. A few cycle skips would drive the freedom down to a Cauchy distribution,
 * whose sharp peak rewards a map for fitting some of the paths exactly.
 */
export const FREEDOM_RANGE = [3, 100] as const;
export const SCALE_RANGE = [1e-4, 1e3] as const;

/**
 * Student's t noise, with a scale for each path-length group and one unknown number of degrees of freedom. A scale
 * is in seconds, or multiplies the paths' own standard deviations.
 *
 * The t is a Gaussian whose precision has a gamma distribution (Geweke 1993). Each path's precision is drawn here, so
 * the map's steps see a Gaussian in which an outlier has next to no weight.
 */
export class Noise {
  freedom = 4;
  readonly scales: Float64Array;
  readonly #groups: LengthGroups;
  readonly #sd: Float64Array;
  /** By group: each residual over its path's standard deviation, squared. */
  readonly #squares: Float64Array[];

  constructor(
    paths: readonly Path[],
    private readonly residuals: Residuals,
    private readonly random: Random,
    private readonly leastScale: number = SCALE_RANGE[0],
  ) {
    this.#groups = lengthGroups(paths);
    this.#sd = Float64Array.from(paths, ({ sdSeconds = 1 }) => sdSeconds);
    this.#squares = this.#groups.members.map(({ length }) => new Float64Array(length));
    this.#measure();
    this.scales = Float64Array.from(
      this.#squares,
      (squares) => Math.min(SCALE_RANGE[1], Math.max(leastScale, 1.35 * Math.sqrt(median(squares)!))),
    );
  }

  /** Steps the scales and the freedom with the precisions integrated out, then draws those. */
  update(weight: number): void {
    const { random, scales } = this;
    this.#measure();
    const fits = [...scales].map((scale, group) => {
      const [now, count] = [this.#logLikelihood(group, scale, this.freedom), this.#squares[group]!.length];
      const trial = scale * Math.exp(random.normal(0, 2.4 / Math.sqrt(count)));
      if (trial < this.leastScale || trial > SCALE_RANGE[1]) return now;
      const then = this.#logLikelihood(group, trial, this.freedom);
      if (Math.log(random.uniform()) >= then - now) return now;
      scales[group] = trial;
      return then;
    });
    // The data fix a small freedom far more tightly than a large one.
    const freedom = this.freedom * Math.exp(random.normal() * 10 ** random.uniform(-2, 0));
    if (freedom >= FREEDOM_RANGE[0] && freedom <= FREEDOM_RANGE[1]) {
      const gain = fits.reduce(
        (sum, fit, group) => sum + this.#logLikelihood(group, scales[group]!, freedom) - fit,
        0,
      );
      if (Math.log(random.uniform()) < gain) this.freedom = freedom;
    }
    this.#groups.members.forEach((members, group) => {
      const spread = this.freedom * scales[group]! ** 2, squares = this.#squares[group]!;
      for (let i = 0; i < members.length; i++) {
        const path = members[i]!, sd = this.#sd[path]!;
        const precision = 2 * random.gamma((this.freedom + 1) / 2) / (spread + squares[i]!);
        this.residuals.setWeight(path, weight * precision / (sd * sd));
      }
    });
  }

  #measure(): void {
    this.#groups.members.forEach((members, group) => {
      const squares = this.#squares[group]!;
      for (let i = 0; i < members.length; i++) {
        const residual = this.residuals.of(members[i]!) / this.#sd[members[i]!]!;
        squares[i] = residual * residual;
      }
    });
  }

  #logLikelihood(group: number, scale: number, freedom: number): number {
    const squares = this.#squares[group]!, factor = 1 / (freedom * scale * scale);
    let sum = 0, product = 1;
    for (let i = 0; i < squares.length; i++) {
      product *= 1 + squares[i]! * factor;
      if (product < 1e200) continue;
      sum += Math.log(product);
      product = 1;
    }
    return squares.length * (logGammaRatio(freedom / 2) + Math.log(factor) / 2) -
      (freedom + 1) / 2 * (sum + Math.log(product));
  }
}

/** ln Γ(x + 1/2) - ln Γ(x), by recurrence up to where Stirling's series is good to 1e-12. */
function logGammaRatio(x: number): number {
  if (x < 20) return logGammaRatio(x + 1) - Math.log1p(0.5 / x);
  return Math.log(x) / 2 - 1 / (8 * x) + 1 / (192 * x ** 3) - 1 / (640 * x ** 5);
}
