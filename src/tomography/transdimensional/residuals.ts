import type { Sparse } from "../../numerics/sparse.ts";
import { Trial } from "./trial.ts";

/** A path's numbers lie side by side, since a step visits paths in no order. */
const LENGTH = 0, DELAY = 1, RESIDUAL = 2, WEIGHT = 3, STRIDE = 4;

/** Observed minus predicted times under a Gaussian likelihood, kept up to date through only the paths that change. */
export class Residuals extends Trial {
  readonly #paths: Float64Array;
  readonly #touched: Int32Array;
  #count = 0;

  constructor(private readonly lengths: Sparse, residuals: Float64Array) {
    super();
    this.#paths = new Float64Array(STRIDE * lengths.rows);
    this.#touched = new Int32Array(lengths.rows + 1);
    residuals.forEach((residual, path) => this.#paths[STRIDE * path + RESIDUAL] = residual);
  }

  of(path: number): number {
    return this.#paths[STRIDE * path + RESIDUAL]!;
  }

  /** `weight` is the inverse of the path's variance. */
  setWeight(path: number, weight: number): void {
    this.#paths[STRIDE * path + WEIGHT] = weight;
  }

  /** Lends all the residuals and weights as plain arrays, and keeps what `change` does to the residuals. */
  revise(change: (residuals: Float64Array, weights: Float64Array) => void): void {
    const paths = this.#paths, { rows } = this.lengths;
    const residuals = new Float64Array(rows), weights = new Float64Array(rows);
    for (let path = 0; path < rows; path++) {
      residuals[path] = paths[STRIDE * path + RESIDUAL]!;
      weights[path] = paths[STRIDE * path + WEIGHT]!;
    }
    change(residuals, weights);
    for (let path = 0; path < rows; path++) paths[STRIDE * path + RESIDUAL] = residuals[path]!;
  }

  begin(): void {
    const paths = this.#paths, touched = this.#touched;
    for (let i = 0, count = this.#count; i < count; i++) {
      const at = touched[i]!;
      paths[at + LENGTH] = 0;
      paths[at + DELAY] = 0;
    }
    this.#count = 0;
  }

  add(pixel: number, slownessChange: number): void {
    const { start, row: path, value: km } = this.lengths, paths = this.#paths, touched = this.#touched;
    let count = this.#count;
    for (let entry = start[pixel]!, end = start[pixel + 1]!; entry < end; entry++) {
      const at = STRIDE * path[entry]!, length = km[entry]!, before = paths[at + LENGTH]!;
      // Always written and only sometimes kept, as a branch here cannot be predicted.
      touched[count] = at;
      count += Number(before === 0);
      paths[at + LENGTH] = before + length;
      paths[at + DELAY]! += length * slownessChange;
    }
    this.#count = count;
  }

  weigh(): void {
    const paths = this.#paths, touched = this.#touched;
    let gain = 0, slopeBefore = 0, shift = 0, precision = 0;
    for (let i = 0, count = this.#count; i < count; i++) {
      const at = touched[i]!, length = paths[at + LENGTH]!, delay = paths[at + DELAY]!;
      const residual = paths[at + RESIDUAL]!, weight = paths[at + WEIGHT]!, pull = weight * length;
      gain += weight * delay * (residual - 0.5 * delay);
      slopeBefore += pull * residual;
      shift += pull * delay;
      precision += pull * length;
    }
    this.gain = gain;
    this.slopeBefore = slopeBefore;
    this.slope = slopeBefore - shift;
    this.precision = precision;
  }

  commit(further: number): void {
    const paths = this.#paths, touched = this.#touched;
    for (let i = 0, count = this.#count; i < count; i++) {
      const at = touched[i]!;
      paths[at + RESIDUAL]! -= paths[at + DELAY]! + further * paths[at + LENGTH]!;
    }
  }
}
