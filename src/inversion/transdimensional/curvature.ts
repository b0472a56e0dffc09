/**
 * How sharply the misfit rises when a field changes over any span of depth, learnt in the burn-in. It only shapes
 * proposals, so the posterior does not depend on how good it is.
 */
import { dot } from "../../numerics/matrix.ts";
import type { VoronoiPrior } from "./prior.ts";
import type { Slopes } from "./slopes.ts";

/** Receiver functions need the finer table. */
const SPANS = { coarse: 40, fine: 128 };

/**
 * The Gauss-Newton Hessian between changes that run from the top down to a place. Such a change is named by its
 * `edge`, a fractional row of the table, and a change within one cell is the difference of two.
 */
export class Curvature {
  readonly spans: number;
  readonly #size: number;
  readonly #table: Float64Array;

  constructor(readonly prior: VoronoiPrior) {
    this.spans = prior.hasTraces ? SPANS.fine : SPANS.coarse;
    this.#size = prior.fields.length * (this.spans + 1) + 1;
    this.#table = new Float64Array(this.#size ** 2);
  }

  edge(field: number, place: number): number {
    return field * (this.spans + 1) + place * this.spans;
  }

  between(a: number, b: number): number {
    const table = this.#table, row = a | 0, column = b | 0, down = a - row, across = b - column;
    const i = row * this.#size + column, j = i + this.#size;
    const upper = table[i]! + across * (table[i + 1]! - table[i]!);
    return upper + down * (table[j]! + across * (table[j + 1]! - table[j]!) - upper);
  }

  /** Becomes the mean over these models. */
  learn(lessons: Slopes[]): void {
    const table = this.#table.fill(0), size = this.#size;
    for (const { rows } of lessons) {
      rows.forEach((row, i) => {
        for (let j = 0; j <= i; j++) {
          table[j * size + i] = table[i * size + j]! += dot(row, rows[j]!) / lessons.length;
        }
      });
    }
  }
}
