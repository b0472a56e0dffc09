import { KNOTS, MEDIAN_KNOT, PROBABILITIES, SCORES } from "./knots.ts";
import { normalCdf, normalDensity } from "../numerics/normal.ts";

/** Φ and φ, interleaved, every 1/256 from -6 to 6: a build evaluates them about a billion times. */
const [TABLE_EDGE, TABLE_DENSITY] = [6, 256];
const TABLE_END = 2 * TABLE_EDGE * TABLE_DENSITY;
const TABLE = Float64Array.from({ length: 2 * (TABLE_END + 1) }, (_, i) => {
  const z = (i >> 1) / TABLE_DENSITY - TABLE_EDGE;
  return i & 1 ? normalDensity(z) : normalCdf(z);
});

/** The probability between each knot and the next, and its mean and variance in units of their distance apart. */
const SEGMENTS = Array.from({ length: KNOTS - 1 }, (_, k) => {
  const [low, high] = [SCORES[k]!, SCORES[k + 1]!];
  // The outer segments take the tails with them.
  const [a, b] = [k === 0 ? -8 : low, k === KNOTS - 2 ? 8 : high];
  const weight = normalCdf(b) - normalCdf(a);
  const mean = (normalDensity(a) - normalDensity(b)) / weight;
  const variance = 1 + (a * normalDensity(a) - b * normalDensity(b)) / weight - mean * mean;
  return { weight, mean: (mean - low) / (high - low), variance: variance / (high - low) ** 2 };
});

/**
 * A shape whose quantiles from 2.5 to 97.5% are all within this many sd of a Gaussian's is convolved to first order in
 * its skewness (Cornish and Fisher), which is off by a few hundredths of an sd at most.
 */
const NEARLY_GAUSSIAN = 0.3;

/**
 * A weighted mixture of distributions, each convolved with a Gaussian error, and its quantiles.
 *
 * Each stretch between two knots becomes one Gaussian of the same mean and variance. Convolving then only adds
 * variances, and quantiles come from Newton's method inside a bracket.
 */
export class Mixture {
  #weight = new Float64Array(4 * KNOTS);
  #centre = new Float64Array(4 * KNOTS);
  /** One over the standard deviation. */
  #sharpness = new Float64Array(4 * KNOTS);
  #size = 0;
  #parts = 0;
  #total = 0;
  #origin = 0;
  #sum = 0;
  #squares = 0;
  #low = Infinity;
  #high = -Infinity;
  #density = 0;
  /** Close to the quantiles of the first part, and good enough when it is nearly Gaussian or has no error added. */
  readonly #guess = new Float64Array(KNOTS);
  #guessWillDo = false;

  clear(): void {
    this.#size =
      this.#parts =
      this.#total =
      this.#sum =
      this.#squares =
        0;
    this.#low = Infinity;
    this.#high = -Infinity;
  }

  get isEmpty(): boolean {
    return this.#parts === 0;
  }

  get mean(): number {
    return this.#origin + this.#sum / this.#total;
  }

  get sd(): number {
    return Math.sqrt(Math.max(0, this.#squares / this.#total - (this.#sum / this.#total) ** 2));
  }

  /**
   * Adds a distribution whose quantiles less its mean start at `shape[at]` (null: Gaussian), plus an error. Saying
   * that it `isOnly` part saves work.
   */
  add(
    weight: number,
    mean: number,
    sd: number,
    shape: Float32Array | Float64Array | null,
    at: number,
    errorVariance: number,
    isOnly: boolean = false,
  ): void {
    if (this.#parts++ === 0) this.#start(mean, sd, shape, at, errorVariance);
    const offset = mean - this.#origin;
    this.#total += weight;
    this.#sum += weight * offset;
    this.#squares += weight * (offset * offset + sd * sd + errorVariance);
    if (isOnly && this.#guessWillDo) return;
    if (this.#size + KNOTS > this.#weight.length) this.#grow();
    if (!shape) return this.#addGaussian(weight, mean, sd * sd + errorVariance);
    for (let k = 0; k < KNOTS - 1; k++) {
      const segment = SEGMENTS[k]!;
      const gap = shape[at + k + 1]! - shape[at + k]!;
      const centre = mean + shape[at + k]! + segment.mean * gap;
      this.#addGaussian(weight * segment.weight, centre, segment.variance * gap * gap + errorVariance);
    }
  }

  /** The quantiles at the knots, in order. */
  quantiles(out: Float64Array): void {
    const { mean, sd } = this;
    if (this.#parts === 1 && this.#guessWillDo) return out.set(this.#guess);
    if (sd <= 1e-9 * Math.abs(mean)) return void out.fill(mean);
    const guess = this.#guess;
    const median = out[MEDIAN_KNOT] = this.#solve(0.5, guess[MEDIAN_KNOT]!, this.#low, this.#high, sd);
    // Each root bounds the next, and its distance from its own guess corrects the next guess.
    for (let k = MEDIAN_KNOT + 1, last = median; k < KNOTS; k++) {
      last = out[k] = this.#solve(PROBABILITIES[k]!, last + guess[k]! - guess[k - 1]!, last, this.#high, sd);
    }
    for (let k = MEDIAN_KNOT - 1, last = median; k >= 0; k--) {
      last = out[k] = this.#solve(PROBABILITIES[k]!, last + guess[k]! - guess[k + 1]!, this.#low, last, sd);
    }
  }

  #start(
    mean: number,
    sd: number,
    shape: Float32Array | Float64Array | null,
    at: number,
    variance: number,
  ): void {
    this.#origin = mean;
    let departure = 0;
    const total = Math.sqrt(sd * sd + variance);
    // The larger the error, the less of the shape survives it.
    const kept = total > 0 ? (sd / total) ** 2 : 1;
    for (let k = 0; k < KNOTS; k++) {
      const gaussian = total * SCORES[k]!;
      const excess = shape ? shape[at + k]! - sd * SCORES[k]! : 0;
      if (k >= 2 && k < KNOTS - 2) departure = Math.max(departure, Math.abs(excess));
      this.#guess[k] = mean + gaussian + kept * excess;
    }
    this.#guessWillDo = departure <= NEARLY_GAUSSIAN * sd || variance <= 1e-8 * sd * sd;
  }

  #addGaussian(weight: number, centre: number, variance: number): void {
    const sd = Math.sqrt(variance) + 1e-12;
    this.#weight[this.#size] = weight;
    this.#centre[this.#size] = centre;
    this.#sharpness[this.#size++] = 1 / sd;
    if (centre - 4 * sd < this.#low) this.#low = centre - 4 * sd;
    if (centre + 4 * sd > this.#high) this.#high = centre + 4 * sd;
  }

  #grow(): void {
    const doubled = (old: Float64Array): Float64Array<ArrayBuffer> => Float64Array.of(...old, ...old);
    this.#weight = doubled(this.#weight);
    this.#centre = doubled(this.#centre);
    this.#sharpness = doubled(this.#sharpness);
  }

  /** Also leaves the density at `x` in `#density`. */
  #cdf(x: number): number {
    const weights = this.#weight, centres = this.#centre, sharpness = this.#sharpness;
    let probability = 0, density = 0;
    for (let i = 0, size = this.#size; i < size; i++) {
      const place = ((x - centres[i]!) * sharpness[i]! + TABLE_EDGE) * TABLE_DENSITY;
      if (place <= 0) continue;
      if (place >= TABLE_END) {
        probability += weights[i]!;
        continue;
      }
      const entry = place | 0;
      const slope = TABLE[2 * entry + 1]! * weights[i]!;
      probability += TABLE[2 * entry]! * weights[i]! + slope * (place - entry) * (1 / TABLE_DENSITY);
      density += slope * sharpness[i]!;
    }
    this.#density = density / this.#total;
    return probability / this.#total;
  }

  #solve(p: number, guess: number, low: number, high: number, sd: number): number {
    const tail = Math.min(p, 1 - p);
    let x = guess > low && guess < high ? guess : (low + high) / 2;
    for (let i = 0; i < 60 && high - low > 1e-7 * sd; i++) {
      const excess = this.#cdf(x) - p;
      if (excess > 0) high = x;
      else low = x;
      const step = excess / this.#density;
      const inside = x - step >= low && x - step <= high;
      // So close that the step's own error, which is of second order, is a few thousandths of an sd at most.
      if (inside && Math.abs(excess) < 0.1 * tail && Math.abs(step) < 0.04 * sd) return x - step;
      x = inside && i % 4 < 3 ? x - step : (low + high) / 2;
    }
    return x;
  }
}
