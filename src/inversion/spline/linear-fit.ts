/**
 * The iterated, damped least-squares fit of Bensen et al. (2009, section 3.2). The damping is a logarithmic barrier
 * at each bound and constraint, which keeps the fit inside the prior and stands in for the prior's spread.
 */
import { sum } from "d3-array";
import type { Random } from "../../numerics/random.ts";
import { cholesky, dot, type Matrix, solve, solveUpper, zeros } from "../../numerics/matrix.ts";
import { chiSquared, type Evaluate, type Likelihood } from "./likelihood.ts";
import { drawPrior, type ModelSpace } from "./model-space.ts";

export interface LinearFit {
  x: Float64Array;
  /** The log-likelihood with the barrier. */
  score: number;
  /** The Cholesky factor of the inverse covariance. */
  factor: Matrix;
}

/** Two barriers of this weight give a parameter that the data do not touch the variance of its uniform prior. */
const BARRIER = 1.5;
const DIFFERENCE = 1e-3;
const MOST_ITERATIONS = 30;
/** For each draw that is wanted. */
const MOST_TRIES = 10;

/** The best of the fits from `starts` draws of the prior. Undefined if no draw can predict the data. */
export function bestLinearFit(
  space: ModelSpace,
  likelihood: Likelihood,
  random: Random,
  starts: number,
): LinearFit | undefined {
  const fitter = new Fitter(space, likelihood);
  let best: LinearFit | undefined;
  let left = starts;
  for (const start of drawPrior(space, random, starts + 100)) {
    const fit = fitter.from(start);
    if (fit && (!best || fit.score > best.score)) best = fit;
    if (fit && --left === 0) break;
  }
  return best;
}

/** From a model that is already near. */
export function refit(space: ModelSpace, likelihood: Likelihood, start: Float64Array): LinearFit | undefined {
  return new Fitter(space, likelihood).from(start);
}

/** Draws of the fit's Gaussian, cut to what the prior allows. */
export function drawLinear(space: ModelSpace, fit: LinearFit, random: Random, count: number): Float64Array[] {
  const draws: Float64Array[] = [];
  while (draws.length < count) {
    const x = solveUpper(fit.factor, fit.x.map(() => random.normal())).map((step, i) => fit.x[i]! + step);
    if (space.allows(x)) draws.push(x);
  }
  return draws;
}

/** The same, less the draws that fit far worse than the linearisation allows, as it does for soft sediment. */
export function drawFitting(
  space: ModelSpace,
  likelihood: Likelihood,
  fit: LinearFit,
  random: Random,
  count: number,
): Float64Array[] {
  const evaluate = likelihood.createEvaluator(), residuals = new Float64Array(likelihood.size);
  const chiSquares = (x: Float64Array): number[] => {
    const isSolved = evaluate(space.layers(x), residuals) > -Infinity;
    return likelihood.terms.map((term) => isSolved ? chiSquared(term, residuals) : Infinity);
  };
  const atFit = chiSquares(fit.x),
    precisions = likelihood.terms.map(({ noise }, t) => noise.precision(atFit[t]!));
  // Were the problem linear, a draw would add a χ² of at most this many degrees.
  const degrees = Math.min(likelihood.size, fit.x.length);
  let most = degrees + 4 * Math.sqrt(2 * degrees);
  const draws: Float64Array[] = [];
  for (let tries = 1; draws.length < count; tries++) {
    const x = drawLinear(space, fit, random, 1)[0]!;
    if (sum(chiSquares(x), (own, t) => precisions[t]! * (own - atFit[t]!)) <= most) draws.push(x);
    // The limit gives way where hardly a draw passes, so that the fit still ends.
    if (tries % (MOST_TRIES * count) === 0) most *= 4;
  }
  return draws;
}

class Fitter {
  readonly #evaluate: Evaluate;
  readonly #residuals: Float64Array;

  constructor(readonly space: ModelSpace, readonly likelihood: Likelihood) {
    this.#evaluate = likelihood.createEvaluator();
    this.#residuals = new Float64Array(likelihood.size);
  }

  /** Levenberg-Marquardt steps, until they gain nothing. */
  from(start: Float64Array): LinearFit | undefined {
    let [x, score, damping] = [start, this.#score(start), 10];
    if (!Number.isFinite(score)) return undefined;
    for (let iteration = 0, gain = Infinity;; iteration++) {
      const { curvature, slope } = this.#linearise(x);
      if (gain < 0.02 || iteration === MOST_ITERATIONS) return { x, score, factor: cholesky(curvature) };
      gain = 0;
      for (let tries = 0; tries < 12 && gain === 0; tries++) {
        const damped = curvature.map((row, i) => row.map((value, j) => i === j ? value + damping : value));
        const trial = solve(cholesky(damped), slope).map((step, i) => x[i]! + step);
        const next = this.#score(trial);
        if (next > score) [x, gain, score, damping] = [trial, next - score, next, damping / 4];
        else damping = 4 * damping + 1;
      }
    }
  }

  #score(x: Float64Array): number {
    if (!this.space.allows(x)) return -Infinity;
    const barrier = this.#walls(x).reduce((sum, slack) => sum + Math.log(slack), 0);
    return BARRIER * barrier + this.space.logPrior(x) +
      this.#evaluate(this.space.layers(x), this.#residuals);
  }

  #walls(x: Float64Array): number[] {
    return [...x, ...x.map((value) => 1 - value), ...this.space.slack(x)];
  }

  /** The Gauss-Newton curvature and the slope of the score, by finite differences. */
  #linearise(x: Float64Array): { curvature: Matrix; slope: Float64Array } {
    const { space, likelihood: { terms, size } } = this;
    const here = new Float64Array(size), walls = this.#walls(x);
    this.#evaluate(space.layers(x), here);
    const weights = new Float64Array(size);
    for (const term of terms) {
      weights.fill(Math.sqrt(term.noise.precision(chiSquared(term, here))), term.start, term.end);
    }
    const root = Math.sqrt(BARRIER);
    const pull = new Float64Array(size + walls.length + space.springs.length).fill(root);
    here.forEach((residual, i) => pull[i] = -residual * weights[i]!);
    const columns = zeros(x.length, pull.length);
    const byPrior = new Float64Array(x.length);
    space.logPrior(x, byPrior);
    space.springs.forEach(({ i, a, j, b }, k) => {
      const row = size + walls.length + k;
      pull[row] = 0;
      columns[i]![row]! += a;
      columns[j]![row]! += b;
    });
    columns.forEach((column, k) => {
      const moved = x.slice(), step = x[k]! < 0.5 ? DIFFERENCE : -DIFFERENCE;
      moved[k]! += step;
      this.#walls(moved).forEach((wall, i) => column[size + i] = root * (wall / walls[i]! - 1) / step);
      if (this.#evaluate(space.layers(moved), this.#residuals) === -Infinity) return;
      for (let i = 0; i < size; i++) column[i] = weights[i]! * (this.#residuals[i]! - here[i]!) / step;
    });
    return {
      curvature: columns.map((a) => Float64Array.from(columns, (b) => dot(a, b))),
      slope: Float64Array.from(columns, (column, k) => dot(column, pull) + byPrior[k]!),
    };
  }
}
