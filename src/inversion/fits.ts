/** Posterior draws set against the data. */
import type { Layers } from "../forward/layers.ts";
import type { Band, Fit } from "../posterior/report.ts";
import type { DataSet } from "./data-sets.ts";
import type { NoiseScale } from "./noise-scale.ts";
import { createPredictor, type Physics } from "./predictor.ts";

/** The draws that are solved again for the predicted bands. */
export const PREDICTED_DRAWS = 200;
const PROBABILITIES = [0.05, 0.5, 0.95];

/** Five figures are plenty to draw from, and keep a stored report small. */
function toBand(quantiles: number[]): Band<number> {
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

/** `noise` has each data set's χ² for each draw, unless the likelihood was off. */
export function describeFits<Model>(
  sets: DataSet[],
  physics: Physics,
  models: Model[],
  layersOf: (model: Model) => Layers,
  noise: { scale: NoiseScale; chiSquares: number[] }[],
): Record<string, Fit> {
  const predict = createPredictor(sets, physics), size = sets.reduce((sum, { x }) => sum + x.length, 0);
  const solved = models.flatMap((model) => {
    const predicted = new Float64Array(size);
    return predict(layersOf(model), predicted) ? [predicted] : [];
  });
  let end = 0;
  return Object.fromEntries(sets.map(({ name, x, value, sd }, k) => {
    const start = (end += x.length) - x.length;
    const samples = x.map((_, i) => solved.map((predicted) => predicted[start + i]!));
    const squares = samples.map((list, i) =>
      ((list.reduce((sum, one) => sum + one, 0) / list.length - value[i]!) / sd[i]!) ** 2
    );
    const scales = noise[k]?.scale.quantiles(noise[k].chiSquares, PROBABILITIES);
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
