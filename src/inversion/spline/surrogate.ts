/**
 * A cheap stand-in for the forward problem: a polynomial, fitted to models that the warm-up solved exactly, for the
 * few combinations of residuals that vary. It only proposes. An exact solution decides every move.
 */
import { type Monomials, Polynomials } from "../../forward/polynomials.ts";
import { addScaled, cholesky, dot, type Matrix, multiply, solve, zeros } from "../../numerics/matrix.ts";
import type { Likelihood, Term } from "./likelihood.ts";
import type { Features, ModelSpace } from "./model-space.ts";

export interface Example {
  x: Float64Array;
  residuals: Float64Array;
}

/** The mean and 1 / sd of each feature. */
type Scales = Record<"centre" | "stretch", Float64Array>;

export interface SurrogateFit extends Scales {
  /** For each data set, χ² is `floor` plus the square of each polynomial. */
  terms: { polynomials: Matrix; floor: number }[];
}

const MOST_COMPONENTS = 14;
/** A combination that adds less than this to χ², in units of the noise, is taken as constant. */
const LEAST_VARIANCE = 0.06;
/** On the terms beyond the linear ones. */
const RIDGE = 0.03;

const TREES = new WeakMap<Features, Monomials>();

/** The first monomial is 1, and the features themselves follow. */
function treeOf(features: Features): Monomials {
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
  readonly #polynomials: Polynomials;
  readonly #z: Float64Array;
  readonly #scores: Float64Array;

  constructor(readonly space: ModelSpace, readonly likelihood: Likelihood, readonly fit: SurrogateFit) {
    const { features } = space, rows = fit.terms.flatMap(({ polynomials }) => polynomials);
    this.#polynomials = new Polynomials(treeOf(features), rows, features.count);
    this.#z = new Float64Array(features.count);
    this.#scores = new Float64Array(rows.length);
  }

  /** Of the posterior that it stands for, with the likelihood to the power `beta`. */
  logDensity(x: Float64Array, beta: number, gradient?: Float64Array): number {
    return this.evaluate(x, beta, gradient) + this.space.logPrior(x, gradient) +
      this.space.softWalls(x, gradient);
  }

  /** `beta` times the log-likelihood, with its gradient. */
  evaluate(x: Float64Array, beta: number, gradient?: Float64Array): number {
    const z = this.#z, scores = this.#scores, { terms, stretch } = this.fit, { features } = this.space;
    standardFeatures(features, this.fit, x, z);
    this.#polynomials.evaluate(z, scores);
    let sum = 0;
    for (let t = 0, first = 0; t < terms.length; t++) {
      const end = first + terms[t]!.polynomials.length, { noise } = this.likelihood.terms[t]!;
      let chiSquared = terms[t]!.floor;
      for (let k = first; k < end; k++) chiSquared += scores[k]! * scores[k]!;
      sum += noise.logLikelihood(chiSquared);
      for (const weight = gradient ? 2 * beta * noise.slope(chiSquared) : 0; first < end; first++) {
        scores[first]! *= weight;
      }
    }
    if (gradient) {
      this.#polynomials.differentiate(scores, z);
      for (let i = 0; i < z.length; i++) z[i]! *= stretch[i]!;
      features.pullBack(x, z, gradient);
    }
    return beta * sum;
  }
}

function standardFeatures(
  features: Features,
  { centre, stretch }: Scales,
  x: Float64Array,
  out: Float64Array,
): void {
  features.evaluate(x, out);
  for (let i = 0; i < out.length; i++) out[i] = (out[i]! - centre[i]!) * stretch[i]!;
}

/** A column for each monomial of the standardised features. */
function designOf(features: Features, examples: Example[]): Scales & { design: Matrix } {
  const { parents, factors } = treeOf(features),
    count = examples.length,
    design = zeros(parents.length, count);
  const out = new Float64Array(features.count), centre = out.slice(), stretch = out.slice();
  design[0]!.fill(1);
  examples.forEach(({ x }, k) => {
    features.evaluate(x, out);
    for (let i = 0; i < out.length; i++) design[i + 1]![k] = out[i]!;
  });
  for (let i = 0; i < out.length; i++) {
    const column = design[i + 1]!;
    addScaled(column, design[0]!, -(centre[i] = dot(column, design[0]!) / count));
    const scale = stretch[i] = 1 / (Math.sqrt(dot(column, column) / count) + 1e-9);
    for (let k = 0; k < count; k++) column[k]! *= scale;
  }
  for (let n = out.length + 1; n < design.length; n++) {
    const column = design[n]!, parent = design[parents[n]!]!, factor = design[factors[n]! + 1]!;
    for (let k = 0; k < count; k++) column[k] = parent[k]! * factor[k]!;
  }
  return { centre, stretch, design };
}

export function fitSurrogate(
  { features }: ModelSpace,
  likelihood: Likelihood,
  examples: Example[],
): SurrogateFit {
  const count = examples.length,
    size = features.count,
    { centre, stretch, design } = designOf(features, examples);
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
