import type { Column } from "./column.ts";
import { KNOTS, PROBABILITIES } from "./knots.ts";

/**
 * The moments and quantiles of weighted draws. Quantiles invert the empirical distribution, so a draw of weight 3
 * and three equal draws give the same answer. Draws with no data are left out; if they are more than half of the
 * weight, there is no data.
 */
export class SampleSummary {
  mean = NaN;
  sd = NaN;
  #count = 0;
  #weight = 0;
  readonly #total: number;
  readonly #sorted: Float64Array;
  readonly #cumulative: Float64Array;
  /** Kept between calls: neighbouring depths rank their draws almost alike, which makes sorting cheap. */
  readonly #order: Int32Array;

  constructor(readonly draws: number, readonly weights?: Float32Array) {
    this.#total = weights ? weights.reduce((sum, weight) => sum + weight, 0) : draws;
    this.#sorted = new Float64Array(draws);
    this.#cumulative = new Float64Array(draws);
    this.#order = new Int32Array(draws).map((_, i) => i);
  }

  /** Takes one value a draw, and says whether there is data. */
  load(values: Float32Array | Float64Array): boolean {
    this.#sort(values);
    const { weights } = this, order = this.#order, sorted = this.#sorted, cumulative = this.#cumulative;
    let count = 0, weight = 0, sum = 0;
    for (; count < order.length && !Number.isNaN(sorted[count]!); count++) {
      const share = weights ? weights[order[count]!]! : 1;
      sum += share * sorted[count]!;
      cumulative[count] = weight += share;
    }
    this.#count = count;
    this.#weight = weight;
    if (count === 0 || weight < this.#total / 2) return false;
    const mean = this.mean = sum / weight;
    let squares = 0;
    for (let i = 0, before = 0; i < count; before = cumulative[i++]!) {
      squares += (cumulative[i]! - before) * (sorted[i]! - mean) ** 2;
    }
    // One draw is a best model, not a posterior of zero width.
    this.sd = this.draws > 1 ? Math.sqrt(squares / weight) : NaN;
    return true;
  }

  quantile(p: number): number {
    const target = p * this.#weight;
    const slack = 1e-7 * this.#weight;
    let low = 0, high = this.#count - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#cumulative[middle]! < target - slack) low = middle + 1;
      else high = middle;
    }
    const onStep = this.#cumulative[low]! < target + slack && low + 1 < this.#count;
    return onStep ? (this.#sorted[low]! + this.#sorted[low + 1]!) / 2 : this.#sorted[low]!;
  }

  /** Writes what was loaded into one level of a column that has a shape. */
  write(column: Column, level: number, centre: number = this.mean): void {
    column.mean[level] = centre;
    column.sd[level] = this.sd;
    const stored = column.mean[level]!;
    for (let k = 0; k < KNOTS; k++) {
      column.shape![level * KNOTS + k] = this.quantile(PROBABILITIES[k]!) - stored;
    }
  }

  /** Insertion sort while it is cheap, else the library's. NaN goes last. */
  #sort(values: Float32Array | Float64Array): void {
    const order = this.#order, sorted = this.#sorted;
    let budget = 24 * order.length;
    for (let i = 0; i < order.length && budget > 0; i++) {
      const draw = order[i]!;
      const value = values[draw]!;
      let j = i;
      if (!Number.isNaN(value)) {
        for (; j > 0 && !(sorted[j - 1]! <= value); j--) {
          sorted[j] = sorted[j - 1]!;
          order[j] = order[j - 1]!;
        }
      }
      sorted[j] = value;
      order[j] = draw;
      budget -= i - j;
    }
    if (budget > 0) return;
    const key = (draw: number): number => Number.isNaN(values[draw]!) ? Number.MAX_VALUE : values[draw]!;
    order.sort((a, b) => key(a) - key(b));
    order.forEach((draw, i) => sorted[i] = values[draw]!);
  }
}
