/** Polynomials that stand in for the solvers, evaluated quickly and to about six digits. */
import type { Matrix } from "../numerics/matrix.ts";
import { loadKernel } from "../numerics/load-kernel.ts";

/** Monomial n is monomial `parents[n]` times variable `factors[n]`, and monomial 0 is 1. */
export interface Monomials {
  parents: Int32Array;
  factors: Int32Array;
}

/** See kernels/polynomial.entry.ts. */
type Kernel = Record<"evaluate" | "differentiate", (...addressesAndSizes: number[]) => void>;

const PAGE = 65536;

/** A thread has one instance, which holds the polynomials that were last used. */
let kernel: ReturnType<typeof loadKernel<Kernel>> | undefined;
let memory: Float32Array = new Float32Array();
let held: Float32Array | undefined;

export class Polynomials {
  /** The tree of monomials, then the coefficients, as they lie at the start of the kernel's memory. */
  readonly #image: Float32Array;
  /** The counts of polynomials and of monomials, padded. */
  readonly #rows: number;
  readonly #size: number;
  /** Where the working arrays start, in floats. The monomials are followed by as many slopes. */
  readonly #monomials: number;
  readonly #values: number;
  readonly #variables: number;

  /** Each row has one polynomial's coefficient of every monomial. */
  constructor({ parents, factors }: Monomials, rows: Matrix, variableCount: number) {
    const size = this.#size = 4 * Math.ceil(parents.length / 4);
    this.#rows = 4 * Math.ceil(rows.length / 4);
    this.#image = new Float32Array((2 + this.#rows) * size);
    const tree = new Uint32Array(this.#image.buffer);
    parents.forEach((parent, n) => tree.set([4 * parent, 4 * factors[n]!], 2 * n));
    rows.forEach((row, k) => this.#image.set(row, (2 + k) * size));
    this.#monomials = this.#image.length;
    this.#values = this.#monomials + 2 * size;
    this.#variables = this.#values + this.#rows;
    kernel ??= loadKernel<Kernel>("polynomial");
    const lacking = this.#variables + 2 * variableCount + 2 - memory.length;
    if (lacking <= 0) return;
    kernel.memory.grow(Math.ceil(4 * lacking / PAGE));
    memory = new Float32Array(kernel.memory.buffer);
  }

  evaluate(variables: Float64Array, values: Float64Array): void {
    const floats = memory, from = this.#variables, to = this.#values, size = this.#size;
    if (held !== this.#image) floats.set(held = this.#image);
    floats[from] = 0;
    for (let i = 0; i < variables.length; i++) floats[from + i] = variables[i]!;
    kernel!.evaluate(4 * from, 0, 4 * this.#monomials, size, 8 * size, this.#rows, 4 * to);
    for (let k = 0; k < values.length; k++) values[k] = floats[to + k]!;
  }

  /** Fills `slopes` with the gradient of the polynomials' weighted sum. It must come straight after `evaluate`. */
  differentiate(weights: Float64Array, slopes: Float64Array): void {
    const floats = memory, from = this.#values, to = this.#variables + slopes.length, size = this.#size;
    for (let k = 0; k < weights.length; k++) floats[from + k] = weights[k]!;
    for (let i = 0; i < slopes.length; i++) floats[to + i] = 0;
    kernel!.differentiate(
      4 * this.#variables,
      0,
      4 * this.#monomials,
      size,
      8 * size,
      this.#rows,
      4 * from,
      4 * to,
    );
    for (let i = 0; i < slopes.length; i++) slopes[i] = floats[to + i]!;
  }
}
