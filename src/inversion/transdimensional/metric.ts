import { middleOf, type Model } from "./cells.ts";
import type { Curvature } from "./curvature.ts";
import { divideByLower, divideByUpper } from "./packed-factor.ts";

export const MOST_VALUES = 160;

/** A Gaussian that is shaped like the posterior of a model's values, given its cells. It allocates nothing. */
export class Metric {
  /** How many values the model has. */
  size = 0;
  /** Where each field's cells start in `#slots`. */
  readonly #starts: Int32Array;
  /** Each cell's place among the values, or -1. */
  readonly #slots = new Int32Array(MOST_VALUES);
  /** Each cell's lower edge. A value lies between two of these, counted from 1, with 0 for the top. */
  readonly #edges = new Float64Array(MOST_VALUES);
  readonly #uppers = new Int32Array(MOST_VALUES);
  readonly #lowers = new Int32Array(MOST_VALUES);
  readonly #spreads = new Float64Array(MOST_VALUES);
  readonly #gram = new Float64Array((MOST_VALUES + 1) ** 2);
  /** The precision's lower factor, with the reciprocals of its diagonal. */
  readonly #factor = new Float64Array(MOST_VALUES ** 2);
  #edgeCount = 0;
  #beta = 1;

  constructor(readonly curvature: Curvature) {
    this.#starts = new Int32Array(curvature.prior.fields.length);
  }

  /** Depends on the cuts and on which values are absent, but not on the values. */
  shape(model: Model, beta: number): void {
    this.#beta = beta;
    this.#list(model);
    const { size, curvature } = this, edges = this.#edges, gram = this.#gram, factor = this.#factor;
    const uppers = this.#uppers, lowers = this.#lowers, width = this.#edgeCount + 1;
    // Row and column 0 stand for the top, above which nothing changes.
    for (let a = 0; a < width; a++) {
      gram[a] = gram[a * width] = 0;
      for (let b = 1; b <= a; b++) {
        gram[a * width + b] = gram[b * width + a] = curvature.between(edges[a - 1]!, edges[b - 1]!);
      }
    }
    for (let i = 0; i < size; i++) {
      const upper = uppers[i]! * width, lower = lowers[i]! * width, row = i * size;
      const least = 1 / (this.#spreads[i]! * this.#spreads[i]!);
      for (let j = 0; j <= i; j++) {
        const a = uppers[j]!, b = lowers[j]!, other = j * size;
        let sum = beta * (gram[lower + b]! - gram[lower + a]! - gram[upper + b]! + gram[upper + a]!);
        for (let k = 0; k < j; k++) sum -= factor[row + k]! * factor[other + k]!;
        factor[row + j] = j < i ? sum * factor[other + j]! : 1 / Math.sqrt(Math.max(sum, 0) + least);
      }
    }
  }

  slot(field: number, cell: number): number {
    return this.#slots[this.#starts[field]! + cell]!;
  }

  /** Gives white noise the covariance, in place. */
  colour(x: Float64Array): void {
    divideByUpper(this.#factor, this.size, x);
  }

  /** Multiplies by the covariance in place, and gives the quadratic form. */
  solve(x: Float64Array): number {
    const form = divideByLower(this.#factor, this.size, x);
    this.colour(x);
    return form;
  }

  /**
   * Fills `out` with the change of the values that best mimics a unit change of a field between two places, and gives
   * the χ² that it leaves unexplained.
   */
  mimic(field: number, from: number, to: number, out: Float64Array): number {
    const { curvature } = this, a = curvature.edge(field, from), b = curvature.edge(field, to);
    const along = this.#gram;
    along[0] = 0;
    for (let e = 0; e < this.#edgeCount; e++) {
      along[e + 1] = curvature.between(b, this.#edges[e]!) - curvature.between(a, this.#edges[e]!);
    }
    for (let i = 0; i < this.size; i++) {
      out[i] = this.#beta * (along[this.#lowers[i]!]! - along[this.#uppers[i]!]!);
    }
    const whole = curvature.between(a, a) + curvature.between(b, b) - 2 * curvature.between(a, b);
    return this.#beta * whole - this.solve(out);
  }

  /** Adds a multiple of a change to the model's values. */
  move({ values }: Model, change: Float64Array, scale: number): void {
    for (let f = 0, at = 0; f < values.length; f++) {
      const list = values[f]!;
      for (let cell = 0; cell < list.length; cell++) {
        const slot = this.#slots[at++]!;
        if (slot >= 0) list[cell]! += scale * change[slot]!;
      }
    }
  }

  #list({ cuts, values }: Model): void {
    let at = 0, size = 0;
    for (let f = 0; f < values.length; f++) {
      const { partition, marginal } = this.curvature.prior.fields[f]!,
        own = cuts[partition]!,
        list = values[f]!;
      this.#starts[f] = at;
      for (let cell = 0; cell < list.length; cell++, at++) {
        this.#edges[at] = this.curvature.edge(f, cell < own.length ? own[cell]! : 1);
        this.#slots[at] = Number.isNaN(list[cell]) ? -1 : size;
        if (this.#slots[at]! < 0) continue;
        this.#uppers[size] = cell > 0 ? at : 0;
        this.#lowers[size] = at + 1;
        this.#spreads[size++] = marginal.spread(middleOf(own, cell));
      }
    }
    this.#edgeCount = at;
    this.size = size;
  }
}
