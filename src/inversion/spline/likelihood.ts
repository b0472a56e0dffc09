import type { Layers } from "../../forward/layers.ts";
import { type DataSet, independence, inOrder, thinned, withoutErrorDips } from "../data-sets.ts";
import { NoiseScale, pickNoise } from "../noise-scale.ts";
import { toRange } from "../options.ts";
import { createPredictor, PHASE_TOLERANCE, type Physics } from "../predictor.ts";
import { type Whitening, whitening } from "../whitening.ts";
import { errorsOf } from "./model-error.ts";
import type { SamplerOptions } from "./options.ts";

/** How many earlier samples each is set against. */
const MEMORY = 12;

/** One data set's stretch of the residual vector. */
export interface Term {
  set: DataSet;
  start: number;
  end: number;
  noise: NoiseScale;
  /** Where its errors are correlated. */
  whitening?: Whitening;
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
      const set = isShen ? given : thinned(withoutErrorDips(inOrder(given)));
      const { sd, correlation } = errorsOf(set, options.model_error ?? 0, !isShen);
      // Shen (2014), eq. 2.10.
      const shares = isShen || correlation
        ? sd.map(() => isShen && set.kind === "rf" ? 1 / options.kappa : 1)
        : independence(set);
      this.terms.push({
        set,
        start: weights.length,
        end: weights.length + sd.length,
        noise: set.kind === "hk"
          ? pickNoise()
          : new NoiseScale(range, shares.reduce((sum, share) => sum + share)),
        whitening: correlation && whitening(sd.length, MEMORY, correlation),
      });
      shares.forEach((share, i) => weights.push(Math.sqrt(share) / sd[i]!));
    }
    this.size = weights.length;
    this.#weights = Float64Array.from(weights);
    this.#observed = Float64Array.from(this.terms.flatMap(({ set }) => set.value));
  }

  /** Each chain needs its own, because a solver remembers its last roots. */
  createEvaluator(): Evaluate {
    const predict = createPredictor(this.terms.map(({ set }) => set), this.physics, PHASE_TOLERANCE);
    const observed = this.#observed, weights = this.#weights, errors = new Float64Array(this.size);
    const parts = this.terms.map(({ start, end }) => ({
      own: errors.subarray(start, end),
      white: new Float64Array(end - start),
    }));
    return (layers, residuals) => {
      if (!predict(layers, errors)) return -Infinity;
      for (let i = 0; i < weights.length; i++) errors[i] = (errors[i]! - observed[i]!) * weights[i]!;
      let sum = 0;
      for (let t = 0; t < parts.length; t++) {
        const term = this.terms[t]!, { own, white } = parts[t]!;
        term.whitening?.apply(own, white);
        residuals.set(term.whitening ? white : own, term.start);
        sum += term.noise.logLikelihood(chiSquared(term, residuals));
      }
      return Number.isNaN(sum) ? -Infinity : sum;
    };
  }
}

export function chiSquared({ start, end }: Term, residuals: Float64Array): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += residuals[i]! * residuals[i]!;
  return sum;
}
