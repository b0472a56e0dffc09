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
import type { Features, ModelSpace } from "./model-space.ts";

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
const LEAST_VARIANCE = 0.06;
/** On the terms beyond the linear ones. */
const RIDGE = 0.03;

const TREES = new WeakMap<Features, { parents: Int32Array; factors: Int32Array }>();

/** The monomials, each as an earlier one times a feature. The first is 1, and the features themselves follow. */
function treeOf(features: Features): { parents: Int32Array; factors: Int32Array } {
  if (TREES.has(features)) return TREES.get(features)!;
  const known = new Map<string, number>(), [parents, factors]: [number[], number[]] = [[0], [0]];
  const find = (product: readonly number[]): number => {
    if (product.length === 0) return 0;
    if (!known.has(product.join())) {
      parents.push(find(product.slice(0, -1)));
      known.set(product.join(), factors.push(product.at(-1)!) - 1);
    }
    return known.get(product.join())!;
  };
  for (let i = 0; i < features.count; i++) find([i]);
  for (const product of features.products) {
    find(product.length === 2 ? product.toSorted((a, b) => a - b) : product);
  }
  return TREES.set(features, { parents: Int32Array.from(parents), factors: Int32Array.from(factors) }).get(
    features,
  )!;
}

export class Surrogate {
  readonly #parents: Int32Array;
  readonly #factors: Int32Array;
  readonly #z: Float64Array;
  readonly #byFeature: Float64Array;
  readonly #monomials: Float64Array;
  readonly #byMonomial: Float64Array;
  readonly #scores = new Float64Array(MOST_COMPONENTS);

  constructor(readonly space: ModelSpace, readonly likelihood: Likelihood, readonly fit: SurrogateFit) {
    const { count } = space.features;
    ({ parents: this.#parents, factors: this.#factors } = treeOf(space.features));
    this.#z = new Float64Array(count);
    this.#byFeature = new Float64Array(count);
    this.#monomials = new Float64Array(this.#parents.length);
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
  const out = new Float64Array(space.features.count);
  const columns = columnsOf(examples, ({ x }) => (space.features.evaluate(x, out), out));
  const centre = out.slice(), stretch = out.slice();
  columns.forEach((column, i) => {
    let sum = 0;
    for (let k = 0; k < column.length; k++) sum += column[k]!;
    const mean = centre[i] = sum / column.length;
    for (let k = 0; k < column.length; k++) column[k]! -= mean;
    stretch[i] = 1 / (Math.sqrt(dot(column, column) / column.length) + 1e-9);
  });
  return { centre, stretch };
}

export function fitSurrogate(space: ModelSpace, likelihood: Likelihood, examples: Example[]): SurrogateFit {
  const count = examples.length, size = space.features.count;
  const { centre, stretch } = standardise(space, examples);
  const surrogate = new Surrogate(space, likelihood, { centre, stretch, terms: [] });
  const design = columnsOf(examples, ({ x }) => surrogate.monomials(x));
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
      const moments = new Float64Array(design.length);
      multiply(design, score, moments);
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
  const rows = zeros(examples.length, term.end - term.start);
  rows.forEach((row, k) => {
    for (let i = 0; i < row.length; i++) row[i] = examples[k]!.residuals[term.start + i]!;
  });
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
    const score = new Float64Array(rows.length);
    multiply(rows, direction, score);
    if (dot(score, score) / rows.length < least) break;
    rows.forEach((row, i) => addScaled(row, direction, -score[i]!));
    scores.push(score);
  }
  return { scores, total };
}

/** `rowOf` may reuse its array. */
function columnsOf(examples: Example[], rowOf: (example: Example) => Float64Array): Matrix {
  const columns = zeros(rowOf(examples[0]!).length, examples.length);
  examples.forEach((example, k) => {
    const row = rowOf(example);
    for (let j = 0; j < row.length; j++) columns[j]![k] = row[j]!;
  });
  return columns;
}
