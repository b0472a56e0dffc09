/**
 * A stand-in for the posterior, in which the data are linear in every value and the prior of Vs is Gaussian. Vs can then
 * be integrated out. It is learnt in the burn-in and only shapes proposals.
 */
import { addScaled, dot } from "../../numerics/matrix.ts";
import type { Random } from "../../numerics/random.ts";
import { middleOf, type Model } from "./cells.ts";
import type { Misfit, NoiseDraw } from "./misfit.ts";
import { divideByLower, divideByUpper } from "./packed-factor.ts";
import type { VoronoiPrior } from "./prior.ts";
import type { Slopes } from "./slopes.ts";

/** A combination of the data is left out if the prior moves it by less than this many errors. */
const FAINT = 0.3;
export const MOST_RANK = 24;
/** Solutions that go into each correction for what is not linear. */
const ROUNDS = 2;
const MOST_CELLS = 40;
/** Rows of the table for each span of the slopes. */
const FINER = 8;

/** What it takes to set a true prediction beside the linear one. */
interface Truth {
  misfit: Misfit;
  noise: Omit<NoiseDraw, "chiSquared">[];
  /** The combinations of the data. */
  basis: Float64Array[];
  residuals: Float64Array;
}

/** `weigh` sets the cells that the other methods speak of. */
export class LinearFit {
  /** How many combinations of the data it keeps. */
  rank = 0;
  #spans = 1;
  /** By field, place and combination: the effect of a unit value from the top down to that place. */
  #table = new Float64Array(0);
  readonly #data = new Float64Array(MOST_RANK);
  #truth?: Truth;
  #cells = 0;
  #beta = 1;
  readonly #means = new Float64Array(MOST_CELLS);
  readonly #spreads = new Float64Array(MOST_CELLS);
  /** By cell and combination: the effect of one standard deviation of Vs. */
  readonly #effects = new Float64Array(MOST_CELLS * MOST_RANK);
  /** What is left of the data when every Vs is its prior's mean. */
  readonly #left = new Float64Array(MOST_RANK);
  /** The lower factor of that remainder's covariance, with the reciprocals of its diagonal. */
  readonly #factor = new Float64Array(MOST_RANK ** 2);
  readonly #bend = new Float64Array(MOST_RANK);
  readonly #work = new Float64Array(MOST_RANK);

  constructor(readonly prior: VoronoiPrior) {}

  /** Becomes the mean over these models. */
  learn(lessons: Slopes[], misfit: Misfit): void {
    this.rank = 0;
    if (lessons.length === 0) return;
    const noise = lessons[0]!.noise.map(({ choice }, k) => ({
      choice,
      precision:
        (lessons.reduce((sum, one) => sum + Math.sqrt(one.noise[k]!.precision), 0) / lessons.length) ** 2,
    }));
    const { fields } = this.prior,
      mean = (of: (lesson: Slopes) => Float64Array): Float64Array => {
        const sum = new Float64Array(lessons[0]!.residuals.length);
        for (const lesson of lessons) addScaled(sum, of(lesson), 1 / lessons.length);
        return sum;
      };
    const rows = lessons[0]!.rows.map((_, i) => mean((lesson) => lesson.rows[i]!));
    const edges = rows.length / fields.length;
    const basis = strongest(rows.map((row, i) => {
      const spread = fields[Math.floor(i / edges)]!.marginal.spread(0.5);
      return row.map((slope) => slope * spread);
    }));
    const rank = this.rank = basis.length, spans = this.#spans = FINER * (edges - 1);
    this.#table = new Float64Array((fields.length * (spans + 1) + 1) * rank);
    fields.forEach((_, f) =>
      basis.forEach((direction, k) => {
        const coarse = rows.slice(f * edges, (f + 1) * edges).map((row) => dot(row, direction));
        for (let i = 0; i <= spans; i++) {
          this.#table[(f * (spans + 1) + i) * rank + k] = cubic(coarse, i / FINER);
        }
      })
    );
    const residuals = mean((lesson) => lesson.residuals);
    basis.forEach((direction, k) => this.#data[k] = -dot(residuals, direction));
    this.#truth = { misfit, noise, basis, residuals };
    for (const { model } of lessons) {
      for (let f = 0; f < fields.length; f++) this.#addField(model, f, 1 / lessons.length, this.#data);
    }
  }

  /** The log-likelihood of everything but the values of Vs, which it does not read. */
  weigh(model: Model, beta: number): number {
    const { rank } = this, { fields } = this.prior, { marginal } = fields[0]!, cuts = model.cuts[0]!;
    const effects = this.#effects, left = this.#left, factor = this.#factor, table = this.#table;
    const cells = this.#cells = cuts.length + 1, upper = this.#work;
    this.#beta = beta;
    for (let k = 0; k < rank; k++) {
      left[k] = this.#data[k]!;
      upper[k] = 0;
    }
    for (let cell = 0; cell < cells; cell++) {
      const middle = middleOf(cuts, cell), place = (cell < cuts.length ? cuts[cell]! : 1) * this.#spans;
      const mean = this.#means[cell] = marginal.mean(middle);
      const spread = this.#spreads[cell] = marginal.spread(middle);
      const share = place - (place | 0), at = (place | 0) * rank;
      for (let k = 0; k < rank; k++) {
        const lower = table[at + k]! + share * (table[at + rank + k]! - table[at + k]!);
        left[k]! -= mean * (lower - upper[k]!);
        effects[cell * rank + k] = spread * (lower - upper[k]!);
        upper[k] = lower;
      }
    }
    for (let f = 1; f < fields.length; f++) this.#addField(model, f, -1, left);
    let root = 1;
    for (let i = 0; i < rank; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = i === j ? 1 / beta : 0;
        for (let at = 0; at < cells * rank; at += rank) sum += effects[at + i]! * effects[at + j]!;
        for (let k = 0; k < j; k++) sum -= factor[i * rank + k]! * factor[j * rank + k]!;
        factor[i * rank + j] = j < i ? sum * factor[j * rank + j]! : 1 / Math.sqrt(sum);
      }
      root *= factor[i * rank + i]!;
      upper[i] = left[i]!;
    }
    return Math.log(root) - 0.5 * this.#whiten(upper);
  }

  /**
   * Turns a model's Vs into scores of the prior, in place, and fills `noise`. If Vs follows the stand-in, these are
   * independent of each other and of the cells, and `condition` gives that Vs back.
   */
  release(vs: number[], noise: Float64Array, random: Random): void {
    const { rank } = this, pull = this.#work;
    pull.set(this.#left);
    this.#whiten(pull);
    for (let k = 0; k < rank; k++) pull[k]! += random.normal();
    this.#colour(pull);
    this.#score(vs);
    this.#leave(vs, noise);
    for (let k = 0; k < rank; k++) noise[k]! -= pull[k]! / this.#beta;
    this.#push(vs, pull, -1);
  }

  /** Turns scores of the prior into the Vs that fits the data less `noise`, in place (Matheron's rule). */
  condition(scores: number[], noise: Float64Array): void {
    const pull = this.#work;
    this.#leave(scores, pull);
    for (let k = 0; k < this.rank; k++) pull[k]! -= noise[k]!;
    this.#whiten(pull);
    this.#colour(pull);
    this.#push(scores, pull, 1);
    for (let i = 0; i < this.#cells; i++) scores[i] = this.#means[i]! + this.#spreads[i]! * scores[i]!;
  }

  /**
   * What the true prediction has beyond the linear one, where a model's scores fit the data. It does not depend on the
   * noise, so adding it to the noise has a Jacobian of 1. The array is reused.
   */
  bend({ cuts, values }: Model): Float64Array {
    const out = this.#bend.fill(0);
    if (this.rank === 0) return out;
    const { misfit, noise, basis, residuals } = this.#truth!, model = { cuts, values: values.slice() };
    for (let round = 0; round < ROUNDS; round++) {
      const vs = model.values[0] = values[0]!.slice();
      this.condition(vs, out);
      if (!(misfit.logLikelihood(model) > -Infinity)) break;
      misfit.residuals(noise, residuals);
      this.#score(vs);
      this.#leave(vs, out);
      for (let k = 0; k < this.rank; k++) out[k]! += dot(residuals, basis[k]!);
    }
    return out;
  }

  /** Of Vs's prior and the data, up to a constant. */
  logDensity(vs: number[]): number {
    const scores = vs.slice();
    let squares = 0, volume = 1;
    this.#score(scores);
    this.#leave(scores, this.#work);
    for (let i = 0; i < scores.length; i++) {
      squares += scores[i]! * scores[i]!;
      volume *= Math.sqrt(2 * Math.PI) * this.#spreads[i]!;
    }
    return -0.5 * (squares + this.#beta * dot(this.#work, this.#work, this.rank)) - Math.log(volume);
  }

  #score(vs: number[]): void {
    for (let i = 0; i < this.#cells; i++) vs[i] = (vs[i]! - this.#means[i]!) / this.#spreads[i]!;
  }

  /** What these scores leave of the data. */
  #leave(scores: number[], out: Float64Array): void {
    for (let k = 0, { rank } = this; k < rank; k++) {
      let sum = this.#left[k]!;
      for (let i = 0; i < this.#cells; i++) sum -= scores[i]! * this.#effects[i * rank + k]!;
      out[k] = sum;
    }
  }

  #push(scores: number[], pull: Float64Array, sign: number): void {
    for (let i = 0, { rank } = this; i < this.#cells; i++) {
      let sum = 0;
      for (let k = 0; k < rank; k++) sum += pull[k]! * this.#effects[i * rank + k]!;
      scores[i]! += sign * sum;
    }
  }

  #addField({ cuts, values }: Model, field: number, scale: number, out: Float64Array): void {
    const { partition, neutral = 0 } = this.prior.fields[field]!,
      own = cuts[partition]!,
      list = values[field]!;
    const { rank } = this, table = this.#table;
    for (let cell = list.length - 1, below = 0; cell >= 0; cell--) {
      const value = Number.isNaN(list[cell]) ? neutral : list[cell]!, jump = scale * (value - below);
      const place = (cell < own.length ? own[cell]! : 1) * this.#spans, share = place - (place | 0);
      const at = (field * (this.#spans + 1) + (place | 0)) * rank;
      for (let k = 0; k < rank; k++) {
        out[k]! += jump * (table[at + k]! + share * (table[at + rank + k]! - table[at + k]!));
      }
      below = value;
    }
  }

  /** Divides by the factor in place, and gives the sum of squares. */
  #whiten(x: Float64Array): number {
    return divideByLower(this.#factor, this.rank, x);
  }

  #colour(x: Float64Array): void {
    divideByUpper(this.#factor, this.rank, x);
  }
}

/** Orthonormal directions that hold all but a faint part of every row, by pivoted Gram-Schmidt. The rows are used up. */
function strongest(rows: Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  while (basis.length < MOST_RANK) {
    const sizes = rows.map((row) => Math.sqrt(dot(row, row))), largest = Math.max(...sizes);
    if (!(largest > FAINT)) break;
    const direction = rows[sizes.indexOf(largest)]!.map((value) => value / largest);
    for (const row of rows) addScaled(row, direction, -dot(row, direction));
    basis.push(direction);
  }
  return basis;
}

/** Lagrange's cubic through the four values nearest a fractional index. */
function cubic(values: number[], at: number): number {
  const first = Math.min(Math.max(Math.floor(at) - 1, 0), values.length - 4);
  let sum = 0;
  for (let i = 0; i < 4; i++) {
    let term = values[first + i]!;
    for (let j = 0; j < 4; j++) if (j !== i) term *= (at - first - j) / (i - j);
    sum += term;
  }
  return sum;
}
