/** Posterior draws set against the data. */
import type { Layers } from "../forward/layers.ts";
import type { Matrix } from "../numerics/matrix.ts";
import type { Band, Fit } from "../posterior/report.ts";
import { chiSquared } from "./likelihood.ts";
import { createPredictor } from "./predictor.ts";
import type { Setup } from "./spline/setup.ts";
import { passesShenThreshold } from "./spline/shen-acceptance.ts";

export const PROBABILITIES = [0.05, 0.5, 0.95];

/** Five figures are plenty to draw from, and keep a stored report small. */
export function toBand(quantiles: number[]): Band<number> {
  const [lower, median, upper] = quantiles.map((value) => Number(value.toPrecision(5)));
  return { lower: lower!, median: median!, upper: upper! };
}

export function band(values: number[]): Band<number> {
  const sorted = new Float64Array(values).sort();
  return toBand(PROBABILITIES.map((p) => sorted[Math.floor(p * sorted.length)] ?? NaN));
}

/** One band for each list of values. */
export function bands(lists: number[][]): Band<number[]> {
  const all = lists.map(band);
  return { lower: all.map((b) => b.lower), median: all.map((b) => b.median), upper: all.map((b) => b.upper) };
}

export function describeFits<Model>(
  { sets, space, likelihood, options }: Omit<Setup, "problem" | "space" | "random"> & {
    space: { layers(model: Model): Layers };
  },
  models: Model[],
): Record<string, Fit> {
  const predict = createPredictor(sets, options.prior), evaluate = likelihood.createEvaluator();
  const size = sets.reduce((sum, { x }) => sum + x.length, 0);
  const solved = models.flatMap((x) => {
    const predicted = new Float64Array(size), residuals = new Float64Array(likelihood.size);
    const layers = space.layers(x);
    return predict(layers, predicted) && evaluate(layers, residuals) > -Infinity
      ? [{ predicted, residuals }]
      : [];
  });
  let end = 0;
  return Object.fromEntries(sets.map(({ name, x, value, sd }, k) => {
    const start = (end += x.length) - x.length, term = likelihood.terms[k];
    const samples = x.map((_, i) => solved.map(({ predicted }) => predicted[start + i]!));
    const squares = samples.map((list, i) =>
      ((list.reduce((sum, one) => sum + one, 0) / list.length - value[i]!) / sd[i]!) ** 2
    );
    const scales = term?.noise.quantiles(
      solved.map(({ residuals }) => chiSquared(term, residuals)),
      PROBABILITIES,
    );
    const misfit = Math.sqrt(squares.reduce((sum, square) => sum + square) / x.length);
    return [name, {
      x,
      value,
      sd,
      predicted: bands(samples),
      misfit,
      noiseScale: toBand(scales ?? [1, 1, 1]),
    }];
  }));
}

export function applyShenThreshold({ space, likelihood }: Setup, models: Matrix): Matrix {
  const evaluate = likelihood.createEvaluator(), residuals = new Float64Array(likelihood.size);
  const groups = [false, true]
    .map((isRf) => likelihood.terms.filter(({ set }) => (set.kind === "rf") === isRf))
    .filter((terms) => terms.length > 0);
  if (groups.length === 0) return models;
  const passes = passesShenThreshold(models.map((x) => {
    if (evaluate(space.layers(x), residuals) === -Infinity) return groups.map(() => Infinity);
    return groups.map((terms) =>
      Math.sqrt(
        terms.reduce((sum, term) => sum + chiSquared(term, residuals), 0) /
          terms.reduce((sum, term) => sum + term.noise.count, 0),
      )
    );
  }));
  return models.filter((_, i) => passes[i]);
}
