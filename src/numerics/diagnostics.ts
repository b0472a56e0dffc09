/** Rank-normalised split R-hat, and bulk and tail effective sample size (Vehtari et al. 2021). */
import { dot } from "./matrix.ts";

/** All NaN for a quantity that never changed. */
export interface Mixing {
  rhat: number;
  bulkEss: number;
  tailEss: number;
}

/** The worst over all quantities. */
export interface Verdict {
  converged: boolean;
  rhat: number | null;
  ess: number | null;
  /** The quantities with the largest R-hat, and with the least ESS. */
  worst?: string;
  slowest?: string;
}

/** `quantities` holds each one's draws, chain by chain. */
export function judge(quantities: Record<string, Float64Array[]>): Verdict {
  let [rhat, ess, worst, slowest] = [0, Infinity, "", ""];
  for (const [name, chains] of Object.entries(quantities)) {
    const found = mixing(chains);
    const least = Math.min(found.bulkEss, found.tailEss);
    const isFrozen = chains.some((chain) => chain.every((value) => value === chain[0]));
    if (isFrozen || !Number.isFinite(found.rhat + least)) return { converged: false, rhat: null, ess: null };
    if (found.rhat > rhat) [rhat, worst] = [found.rhat, name];
    if (least < ess) [ess, slowest] = [least, name];
  }
  return { converged: rhat <= 1.05 && ess >= 200, rhat, ess, worst, slowest };
}

/** Of one quantity, from chains of equal length. */
export function mixing(chains: Float64Array[]): Mixing {
  const { all, half, quantile, bulk, rhat } = rank(chains), low = quantile(0.05), high = quantile(0.95);
  const tail = (isBeyond: (value: number) => boolean): number =>
    new Halves(all.map((value) => isBeyond(value) ? 1 : 0), half).ess();
  return {
    rhat,
    bulkEss: bulk.ess(),
    tailEss: Math.min(tail((value) => value <= low), tail((value) => value >= high)),
  };
}

/** Spares the sample sizes, which take the longer the worse that chains mix. */
export function rhatOf(chains: Float64Array[]): number {
  return rank(chains).rhat;
}

function rank(
  chains: Float64Array[],
): { all: Float64Array; half: number; quantile(p: number): number; bulk: Halves; rhat: number } {
  const half = chains[0]!.length >> 1;
  const all = new Float64Array(2 * half * chains.length);
  chains.forEach((chain, i) => {
    all.set(chain.subarray(0, half), 2 * i * half);
    all.set(chain.subarray(chain.length - half), (2 * i + 1) * half);
  });
  const sorted = all.slice().sort();
  const quantile = (p: number): number => sorted[Math.floor(p * (sorted.length - 1))]!;
  const places = new Int32Array(all.length), order = places.slice();
  for (let i = 0; i < all.length; i++) {
    places[i] = countBelow(sorted, all[i]!);
    order[i] = i;
  }
  const scored = (scores: Float64Array): Halves => {
    const values = new Float64Array(all.length);
    for (let i = 0; i < all.length; i++) values[i] = scores[places[i]!]!;
    return new Halves(values, half);
  };
  const bulk = scored(normalScores(sorted, order));
  // Distances from the median come in order by merging its two sides, with no second sort.
  const median = quantile(0.5), folded = sorted.map((value) => Math.abs(value - median));
  let above = countBelow(sorted, median), below = above - 1;
  for (let i = 0; i < all.length; i++) {
    order[i] = below < 0 || above < all.length && folded[above]! <= folded[below]! ? above++ : below--;
  }
  return {
    all,
    half,
    quantile,
    bulk,
    rhat: Math.max(bulk.rhat(), scored(normalScores(folded, order)).rhat()),
  };
}

/** Eq. 14, for values that `order` sorts, with ties given their mean rank. */
function normalScores(values: Float64Array, order: Int32Array): Float64Array {
  const scores = new Float64Array(values.length);
  for (let from = 0, to = 1; from < order.length; from = to++) {
    while (to < order.length && values[order[to]!] === values[order[from]!]) to++;
    const score = roughQuantile(((from + to + 1) / 2 - 3 / 8) / (values.length + 1 / 4));
    for (let i = from; i < to; i++) scores[order[i]!] = score;
  }
  return scores;
}

/** The normal quantile to 5e-4 (Abramowitz and Stegun, eq. 26.2.23): ample for ranks, and quick. */
function roughQuantile(p: number): number {
  const t = Math.sqrt(-2 * Math.log(Math.min(p, 1 - p)));
  const z = t -
    (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return p < 0.5 ? -z : z;
}

function countBelow(sorted: Float64Array, value: number): number {
  let low = 0, high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Half chains laid end to end. The values are centred in place. */
class Halves {
  readonly #halves: Float64Array[] = [];
  readonly #within: number;
  readonly #total: number;

  constructor(values: Float64Array, readonly length: number) {
    const means: number[] = [];
    for (let start = 0; start < values.length; start += length) {
      const half = values.subarray(start, start + length);
      let sum = 0;
      for (let i = 0; i < length; i++) sum += half[i]!;
      for (let i = 0; i < length; i++) half[i]! -= sum / length;
      means.push(sum / length);
      this.#halves.push(half);
    }
    const grand = means.reduce((sum, mean) => sum + mean, 0) / means.length;
    const between = means.reduce((sum, mean) => sum + (mean - grand) ** 2, 0) / (means.length - 1);
    const variance = this.#autocovariance(0);
    this.#within = variance * length / (length - 1);
    this.#total = variance + between;
  }

  /** Eq. 4. */
  rhat(): number {
    return Math.sqrt(this.#total / this.#within);
  }

  /** Eqs. 10 to 13, summing Geyer's initial monotone sequence. */
  ess(): number {
    if (!(this.#total > 0)) return NaN;
    const correlation = (lag: number): number =>
      lag === 0 ? 1 : 1 - (this.#within - this.#autocovariance(lag)) / this.#total;
    let time = -1;
    for (let lag = 0, pair = Infinity; lag + 1 < this.length; lag += 2) {
      pair = Math.min(pair, correlation(lag) + correlation(lag + 1));
      if (pair <= 0) break;
      time += 2 * pair;
    }
    const count = this.length * this.#halves.length;
    return count / Math.max(time, 1 / Math.log10(count));
  }

  #autocovariance(lag: number): number {
    let sum = 0;
    for (const half of this.#halves) sum += dot(half.subarray(lag), half);
    return sum / (this.length * this.#halves.length);
  }
}
