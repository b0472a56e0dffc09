import type { Random } from "../../numerics/random.ts";
import { cholesky, type Matrix } from "../../numerics/matrix.ts";

/** The share of moves that are differences of past models (ter Braak and Vrugt 2008). */
const DIFFERENCES = 0.5;
/** The share of those that are taken whole, which carries a chain from one mode to another. */
const LEAPS = 0.06;

/**
 * Symmetric moves shaped by past models: along one parameter, along a column of their covariance's Cholesky factor,
 * or by the difference of two of them. Each has a step length, which changes only through `learn`.
 */
export class Proposal {
  #archive: Matrix = [];
  #directions: Matrix = [];
  readonly #lengths: Float64Array;
  #last = -1;

  constructor(readonly size: number, readonly random: Random) {
    this.#lengths = new Float64Array(2 * size + 1).fill(1);
    this.#lengths[2 * size] = 1 / Math.sqrt(size);
  }

  shape(archive: Matrix, covariance: Matrix): void {
    const factor = cholesky(covariance);
    this.#archive = archive;
    this.#directions = [
      ...factor.map((_, j) => Float64Array.from(factor, (row) => row[j]!)),
      ...covariance.map((row, j) => row.map((value, i) => i === j ? Math.sqrt(value) : 0)),
    ];
  }

  propose(from: Float64Array, to: Float64Array): void {
    const { random, size } = this, choice = random.uint32() / 2 ** 32;
    if (choice < DIFFERENCES) {
      const archive = this.#archive;
      const a = archive[random.uint32() % archive.length]!, b = archive[random.uint32() % archive.length]!;
      this.#last = choice < DIFFERENCES * LEAPS ? -1 : 2 * size;
      const length = this.#last < 0 ? 1 : this.#lengths[2 * size]! * (0.2 + 1.6 * random.uint32() / 2 ** 32);
      for (let i = 0; i < size; i++) to[i] = from[i]! + length * (a[i]! - b[i]!);
      return;
    }
    const which = this.#last = random.uint32() % (2 * size);
    const direction = this.#directions[which]!, length = this.#lengths[which]! * random.normal();
    for (let i = 0; i < size; i++) to[i] = from[i]! + length * direction[i]!;
  }

  /** Steers the last move's length towards the best rate of acceptance. For the warm-up only. */
  learn(accepted: boolean): void {
    if (this.#last < 0) return;
    const [target, rate] = this.#last === 2 * this.size ? [0.23, 0.01] : [0.4, 0.05];
    this.#lengths[this.#last]! *= 1 + rate * (Number(accepted) - target);
  }
}
