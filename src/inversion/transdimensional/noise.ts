import { noiseCorrelation } from "../../observations/rf/noise.ts";
import type { Random } from "../../numerics/random.ts";
import { type DataSet, independence, thinned, withoutErrorDips } from "../data-sets.ts";
import { dot } from "../../numerics/matrix.ts";
import { NoiseScale, pickNoise } from "../noise-scale.ts";
import { toRange } from "../options.ts";
import type { SamplerOptions } from "./options.ts";
import { type Whitening, whitening } from "../whitening.ts";

const MEMORY = 12, CORRELATIONS = 10;

/** One data set's errors. Their scale, and their correlation where that is unknown, are integrated out. */
export class Noise {
  /** The samples that count. */
  readonly set: DataSet;
  readonly scale: NoiseScale;
  readonly #weights: Float64Array;
  /** Equally likely. None for errors that the weights alone describe. */
  readonly #choices: Whitening[];
  readonly #errors: Float64Array;
  readonly #white: Float64Array;
  readonly #logs: Float64Array;

  constructor(given: DataSet, options: SamplerOptions) {
    const set = this.set = thinned(withoutErrorDips(given));
    this.#choices = correlations(set, options);
    const shares = this.#choices.length > 0 ? set.x.map(() => 1) : independence(set);
    this.scale = set.kind === "hk"
      ? pickNoise()
      : new NoiseScale(toRange(options.noise_scale ?? [1, 20]), shares.reduce((a, b) => a + b));
    this.#weights = Float64Array.from(shares, (share, i) => Math.sqrt(share) / set.sd[i]!);
    this.#errors = new Float64Array(shares.length);
    this.#white = new Float64Array(shares.length);
    this.#logs = new Float64Array(this.#choices.length);
  }

  /** Of the prediction that starts at `offset`. */
  logLikelihood(predicted: Float64Array, offset: number): number {
    const errors = this.#errors, weights = this.#weights, { value } = this.set, logs = this.#logs;
    for (let i = 0; i < errors.length; i++) errors[i] = (predicted[offset + i]! - value[i]!) * weights[i]!;
    if (logs.length === 0) return this.scale.logLikelihood(dot(errors, errors));
    let peak = -Infinity, sum = 0;
    for (let k = 0; k < logs.length; k++) {
      const white = this.residuals(k);
      peak = Math.max(
        peak,
        logs[k] = this.scale.logLikelihood(dot(white, white)) - this.#choices[k]!.logRoot,
      );
    }
    for (let k = 0; k < logs.length; k++) sum += Math.exp(logs[k]! - peak);
    return peak + Math.log(sum);
  }

  /** A correlation, drawn given the prediction that was last judged. */
  drawChoice(random: Random): number {
    const raced = this.#logs.map((log) => log - Math.log(-Math.log(random.uniform())));
    return raced.indexOf(Math.max(...raced));
  }

  /** Of the prediction that was last judged. Their squares sum to χ². The array is reused. */
  residuals(choice: number): Float64Array {
    if (this.#choices.length === 0) return this.#errors;
    this.#choices[choice]!.apply(this.#errors, this.#white);
    return this.#white;
  }
}

function correlations(set: DataSet, { noise_correlation }: SamplerOptions): Whitening[] {
  const { x } = set;
  if (set.kind === "rf" && set.noise) {
    const { noise } = set;
    return [whitening(x.length, MEMORY, (i, j) => noiseCorrelation(noise, x[i]! - x[j]!))];
  }
  if (noise_correlation === undefined || set.kind === "hk") return [];
  const [low, high] = toRange(noise_correlation), count = high > low ? CORRELATIONS : 1;
  return Array.from({ length: count }, (_, k) => {
    const neighbours = low + (high - low) * (k + 0.5) / count;
    return whitening(x.length, 1, (i, j) => neighbours ** Math.abs(i - j));
  });
}
