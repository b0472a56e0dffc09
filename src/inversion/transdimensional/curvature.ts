/**
 * How sharply the misfit rises when a field changes over any span of depth, learnt in the burn-in. It only shapes
 * proposals, so the posterior does not depend on how good it is.
 */
import type { Random } from "../../numerics/random.ts";
import { cellAt, copyModel, type Model } from "./cells.ts";
import { dot } from "../../numerics/matrix.ts";
import type { Misfit } from "./misfit.ts";
import type { VoronoiPrior } from "./prior.ts";

/** Receiver functions need the finer table. */
const SPANS = { coarse: 40, fine: 128 };
/** The finite difference, in the field's spread. */
const NUDGE = 0.02;

/**
 * The Gauss-Newton Hessian between changes that run from the top down to a place. Such a change is named by its
 * `edge`, a fractional row of the table, and a change within one cell is the difference of two.
 */
export class Curvature {
  readonly #spans: number;
  readonly #size: number;
  readonly #table: Float64Array;

  constructor(readonly prior: VoronoiPrior, isFine: boolean) {
    this.#spans = isFine ? SPANS.fine : SPANS.coarse;
    this.#size = prior.fields.length * (this.#spans + 1) + 1;
    this.#table = new Float64Array(this.#size ** 2);
  }

  edge(field: number, place: number): number {
    return field * (this.#spans + 1) + place * this.#spans;
  }

  between(a: number, b: number): number {
    const table = this.#table, row = a | 0, column = b | 0, down = a - row, across = b - column;
    const i = row * this.#size + column, j = i + this.#size;
    const upper = table[i]! + across * (table[i + 1]! - table[i]!);
    return upper + down * (table[j]! + across * (table[j + 1]! - table[j]!) - upper);
  }

  /** Becomes the mean over these models. */
  learn(models: Model[], misfit: Misfit, random: Random): void {
    const table = this.#table.fill(0), size = this.#size;
    for (const model of models) {
      const rows = this.#slopes(model, misfit, random);
      rows.forEach((row, i) => {
        for (let j = 0; j <= i; j++) {
          table[j * size + i] = table[i * size + j]! += dot(row, rows[j]!) / models.length;
        }
      });
    }
  }

  /** Of the weighted residuals, for every edge. */
  #slopes(model: Model, misfit: Misfit, random: Random): Float64Array[] {
    if (misfit.noises.length === 0 || misfit.logLikelihood(model) === -Infinity) return [];
    const noise = misfit.drawNoise(random),
      count = misfit.noises.reduce((sum, { set }) => sum + set.x.length, 0);
    const residuals = (): Float64Array => {
      const all = new Float64Array(count);
      let at = 0;
      noise.forEach(({ choice, precision }, k) => {
        const weight = Math.sqrt(precision), own = misfit.noises[k]!.residuals(choice);
        for (let i = 0; i < own.length; i++) all[at++] = weight * own[i]!;
      });
      return all;
    };
    const base = residuals();
    return this.prior.fields.flatMap(({ marginal }, field) => {
      let row: Float64Array = new Float64Array(count);
      return Array.from({ length: this.#spans + 1 }, (_, i) => {
        const step = NUDGE * marginal.spread(0.5);
        if (i > 0 && misfit.logLikelihood(this.#nudged(model, field, i / this.#spans, step)) > -Infinity) {
          row = residuals();
          for (let k = 0; k < count; k++) row[k] = (row[k]! - base[k]!) / step;
        }
        return row;
      });
    });
  }

  #nudged(model: Model, field: number, place: number, step: number): Model {
    const { partition, neutral } = this.prior.fields[field]!,
      { cells, fields } = this.prior.partitions[partition]!;
    const next = copyModel(model), cell = cellAt(model.cuts[partition]!, place);
    if (place < 1 && cells[1] > 1) {
      next.cuts[partition] = next.cuts[partition]!.toSpliced(cell, 0, place);
      for (const f of fields) next.values[f]!.splice(cell, 0, next.values[f]![cell]!);
    }
    const values = next.values[field]!;
    for (let i = 0; i <= cell; i++) values[i] = (Number.isNaN(values[i]) ? neutral! : values[i]!) + step;
    return next;
  }
}
