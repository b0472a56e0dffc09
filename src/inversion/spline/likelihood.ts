import type { Layers } from "../../forward/layers.ts";
import { type DataSet, independence, thinned, withoutErrorDips } from "../data-sets.ts";
import { NoiseScale } from "../noise-scale.ts";
import { toRange } from "../options.ts";
import { createPredictor, type Physics } from "../predictor.ts";
import type { SamplerOptions } from "./options.ts";

/** One data set's stretch of the residual vector. */
export interface Term {
  set: DataSet;
  start: number;
  end: number;
  noise: NoiseScale;
}

/** The log-likelihood of layers, or -Infinity. It also fills `residuals`, weighted so that their squares sum to χ². */
export type Evaluate = (layers: Layers, residuals: Float64Array) => number;

/** The likelihood of any mix of data. It knows layers, and nothing of how they were parameterised. */
export class Likelihood {
  readonly terms: Term[] = [];
  readonly size: number;
  readonly #observed: Float64Array;
  readonly #weights: Float64Array;

  constructor(sets: DataSet[], options: SamplerOptions, readonly physics: Physics) {
    const isShen = options.weighting === "shen";
    const range = toRange(options.noise_scale ?? (isShen ? 1 : [1, 20]));
    const weights: number[] = [];
    for (const given of options.likelihood ? sets : []) {
      const set = isShen ? given : thinned(withoutErrorDips(given));
      // Shen (2014), eq. 2.10.
      const shares = isShen ? set.x.map(() => set.kind === "rf" ? 1 / options.kappa : 1) : independence(set);
      const noise = new NoiseScale(range, shares.reduce((sum, share) => sum + share));
      this.terms.push({ set, start: weights.length, end: weights.length + shares.length, noise });
      shares.forEach((share, i) => weights.push(Math.sqrt(share) / set.sd[i]!));
    }
    this.size = weights.length;
    this.#weights = Float64Array.from(weights);
    this.#observed = Float64Array.from(this.terms.flatMap(({ set }) => set.value));
  }

  /** Each chain needs its own, because a solver remembers its last roots. */
  createEvaluator(): Evaluate {
    const predict = createPredictor(this.terms.map(({ set }) => set), this.physics);
    const observed = this.#observed, weights = this.#weights;
    return (layers, residuals) => {
      if (!predict(layers, residuals)) return -Infinity;
      for (let i = 0; i < weights.length; i++) residuals[i] = (residuals[i]! - observed[i]!) * weights[i]!;
      let sum = 0;
      for (const term of this.terms) sum += term.noise.logLikelihood(chiSquared(term, residuals));
      return Number.isNaN(sum) ? -Infinity : sum;
    };
  }
}

export function chiSquared({ start, end }: Term, residuals: Float64Array): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += residuals[i]! * residuals[i]!;
  return sum;
}
