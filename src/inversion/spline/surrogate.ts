/**
 * A cheap stand-in for the forward problem: a polynomial, fitted to models that the warm-up solved exactly, for the
 * few combinations of residuals that vary. It only proposes. An exact solution decides every move.
 */
import {
  addRows,
  addScaled,
  cholesky,
  dot,
  type Matrix,
  multiply,
  solve,
  zeros,
} from "../../numerics/matrix.ts";
import type { Likelihood, Term } from "./likelihood.ts";
import type { ModelSpace } from "./model-space.ts";

export interface Example {
  x: Float64Array;
  residuals: Float64Array;
}

export interface SurrogateFit {
  centre: Float64Array;
  /** 1 / sd of each feature. */
  stretch: Float64Array;
  /** For each data set, χ² is `floor` plus the square of each polynomial. */
  terms: { polynomials: Matrix; floor: number }[];
}

const MOST_COMPONENTS = 14;
/** A combination that adds less than this to χ², in units of the noise, is taken as constant. */
const LEAST_VARIANCE = 0.03;
/** On the terms beyond the linear ones. */
const RIDGE = 0.03;

export class Surrogate {
  /** Each monomial is an earlier one times a feature. */
  readonly #parents: Int32Array;
  readonly #factors: Int32Array;
  readonly #z: Float64Array;
  readonly #byFeature: Float64Array;
  readonly #monomials: Float64Array;
  readonly #byMonomial: Float64Array;
  readonly #scores = new Float64Array(MOST_COMPONENTS);

  constructor(readonly space: ModelSpace, readonly likelihood: Likelihood, readonly fit: SurrogateFit) {
    const { count, products } = space.features;
    const known = new Map<string, number>(), [parents, factors]: [number[], number[]] = [[0], [0]];
    const find = (product: readonly number[]): number => {
      if (product.length === 0) return 0;
      if (!known.has(product.join())) {
        parents.push(find(product.slice(0, -1)));
        known.set(product.join(), factors.push(product.at(-1)!) - 1);
      }
      return known.get(product.join())!;
    };
    for (let i = 0; i < count; i++) find([i]);
    for (const product of products) find(product.length === 2 ? product.toSorted((a, b) => a - b) : product);
    [this.#parents, this.#factors] = [Int32Array.from(parents), Int32Array.from(factors)];
    this.#z = new Float64Array(count);
    this.#byFeature = new Float64Array(count);
    this.#monomials = new Float64Array(parents.length);
    this.#byMonomial = this.#monomials.slice();
  }

  /** `beta` times the log-likelihood, with its gradient. */
  evaluate(x: Float64Array, beta: number, gradient?: Float64Array): number {
    const monomials = this.monomials(x), { terms } = this.fit, scores = this.#scores;
    const byMonomial = this.#byMonomial.fill(0);
    let sum = 0;
    for (let t = 0; t < terms.length; t++) {
      const { polynomials, floor } = terms[t]!, { noise } = this.likelihood.terms[t]!;
      multiply(polynomials, monomials, scores);
      const chiSquared = floor + dot(scores, scores, polynomials.length);
      if (gradient) addRows(byMonomial, polynomials, scores, 2 * beta * noise.slope(chiSquared));
      sum += noise.logLikelihood(chiSquared);
    }
    if (gradient) this.space.features.pullBack(x, this.#slopesByFeature(), gradient);
    return beta * sum;
  }

  /** The array is reused. */
  monomials(x: Float64Array): Float64Array {
    const z = this.#z,
      out = this.#monomials,
      { centre, stretch } = this.fit,
      parents = this.#parents,
      factors = this.#factors;
    this.space.features.evaluate(x, z);
    for (let i = 0; i < z.length; i++) z[i] = (z[i]! - centre[i]!) * stretch[i]!;
    out[0] = 1;
    for (let n = 1; n < out.length; n++) out[n] = out[parents[n]!]! * z[factors[n]!]!;
    return out;
  }

  /** The chain rule, back through `monomials`. */
  #slopesByFeature(): Float64Array {
    const z = this.#z, from = this.#byMonomial, out = this.#byFeature.fill(0), monomials = this.#monomials;
    for (let n = from.length - 1, parents = this.#parents, factors = this.#factors; n > 0; n--) {
      from[parents[n]!]! += from[n]! * z[factors[n]!]!;
      out[factors[n]!]! += from[n]! * monomials[parents[n]!]!;
    }
    for (let i = 0; i < out.length; i++) out[i]! *= this.fit.stretch[i]!;
    return out;
  }
}

function standardise(space: ModelSpace, examples: Example[]): Omit<SurrogateFit, "terms"> {
  const rows = examples.map(({ x }) => {
    const out = new Float64Array(space.features.count);
    space.features.evaluate(x, out);
    return out;
  });
  const columns = transpose(rows), centre = Float64Array.from(columns, mean);
  const stretch = centre.map((middle, i) =>
    1 / (Math.sqrt(mean(columns[i]!.map((value) => (value - middle) ** 2))) + 1e-9)
  );
  return { centre, stretch };
}

export function fitSurrogate(space: ModelSpace, likelihood: Likelihood, examples: Example[]): SurrogateFit {
  const count = examples.length, size = space.features.count;
  const { centre, stretch } = standardise(space, examples);
  const surrogate = new Surrogate(space, likelihood, { centre, stretch, terms: [] });
  const design = transpose(examples.map(({ x }) => surrogate.monomials(x).slice()));
  const normal = zeros(design.length);
  normal.forEach((row, i) => {
    multiply(design.slice(0, i + 1), design[i]!, row);
    row[i]! += i > size ? RIDGE : 1e-3 * RIDGE;
  });
  const factor = cholesky(normal);
  const terms = likelihood.terms.map((term) => {
    const { scores, total } = principalScores(term, examples);
    let floor = total;
    const polynomials = scores.map((score) => {
      const moments = Float64Array.from(design, (column) => dot(column, score));
      const polynomial = solve(factor, moments);
      floor -= dot(polynomial, moments) / count;
      return polynomial;
    });
    return { polynomials, floor: Math.max(floor, 0) };
  });
  return { centre, stretch, terms };
}

/** Each example's residuals along their leading directions, by power iteration, and the mean χ². */
function principalScores(term: Term, examples: Example[]): { scores: Matrix; total: number } {
  const rows = examples.map(({ residuals }) => residuals.slice(term.start, term.end));
  const meanSquare = (): number => rows.reduce((sum, row) => sum + dot(row, row), 0) / rows.length;
  const total = meanSquare(), least = LEAST_VARIANCE / term.noise.precision(total);
  const some = rows.filter((_, i) => i % Math.ceil(rows.length / 200) === 0);
  const scores: Matrix = [];
  while (scores.length < MOST_COMPONENTS && meanSquare() > least) {
    let direction = some.reduce((a, b) => dot(a, a) > dot(b, b) ? a : b);
    for (let iteration = 0; iteration < 4; iteration++) {
      const next = new Float64Array(direction.length);
      for (const row of some) addScaled(next, row, dot(row, direction));
      const length = Math.sqrt(dot(next, next)) || 1;
      direction = next.map((value) => value / length);
    }
    const score = Float64Array.from(rows, (row) => dot(row, direction));
    if (dot(score, score) / rows.length < least) break;
    rows.forEach((row, i) => addScaled(row, direction, -score[i]!));
    scores.push(score);
  }
  return { scores, total };
}

function transpose(rows: Matrix): Matrix {
  const columns = zeros(rows[0]!.length, rows.length);
  rows.forEach((row, i) => {
    for (let j = 0; j < row.length; j++) columns[j]![i] = row[j]!;
  });
  return columns;
}

function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}
