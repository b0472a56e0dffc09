/** Posterior draws set against the data. */
import { mean } from "d3-array";
import type { Layers } from "../forward/layers.ts";
import { normalCdf } from "../numerics/normal.ts";
import type { Band, InversionReport } from "../posterior/report.ts";
import type { DataSet } from "./data-sets.ts";
import type { NoiseScale } from "./noise-scale.ts";
import { createPredictor, type Physics } from "./predictor.ts";

/** The draws that are solved again for the predicted bands. */
export const PREDICTED_DRAWS = 200;
const PROBABILITIES = [0.05, 0.5, 0.95];
/** A pick is set aside if the median prediction misses it by more than this RMS, in its errors. */
const FOLLOWED_WITHIN = 3;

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

/** One data set's whitened χ² for each draw, before any scaling of its errors. */
export interface Residuals {
  name: string;
  scale: NoiseScale;
  chiSquares: number[];
  /** The number of independent data, where the likelihood counts another. */
  independent?: number;
}

/**
 * The posterior predictive p-value of χ²: the chance, over the draws, that data made from a draw lie further from it
 * than the real data do. The tail is Wilson and Hilferty's, in which the cube root of χ² is Gaussian.
 */
export function predictiveP(
  { scale: { count }, chiSquares, independent = count }: Residuals,
): number | undefined {
  const variance = 2 / (9 * independent);
  return mean(chiSquares, (sum) => normalCdf((1 - variance - Math.cbrt(sum / count)) / Math.sqrt(variance)));
}

/** `noise` is empty if the likelihood was off. */
export function describeFits<Model>(
  sets: DataSet[],
  physics: Physics,
  models: Model[],
  layersOf: (model: Model) => Layers,
  noise: Residuals[],
): Pick<InversionReport, "fits" | "hk"> {
  const predict = createPredictor(sets, physics), size = sets.reduce((sum, { x }) => sum + x.length, 0);
  const solved = models.flatMap((model) => {
    const predicted = new Float64Array(size);
    return predict(layersOf(model), predicted) ? [predicted] : [];
  });
  const found: Pick<InversionReport, "fits" | "hk"> = { fits: {} };
  let end = 0;
  for (const { name, kind, x, value, sd } of sets) {
    const start = (end += x.length) - x.length;
    const samples = x.map((_, i) => solved.map((predicted) => predicted[start + i]!));
    const shown = { x, value, sd, predicted: bands(samples) };
    const misfitOf = (centres: number[]): number =>
      Math.sqrt(centres.reduce((sum, centre, i) => sum + ((centre - value[i]!) / sd[i]!) ** 2, 0) / x.length);
    if (kind === "hk") {
      found.hk = { ...shown, followed: misfitOf(shown.predicted.median) <= FOLLOWED_WITHIN };
      continue;
    }
    const own = noise.find((residuals) => residuals.name === name), pValue = own && predictiveP(own);
    found.fits[name] = {
      ...shown,
      misfit: misfitOf(samples.map((list) => mean(list) ?? NaN)),
      noiseScale: toBand(own?.scale.quantiles(own.chiSquares, PROBABILITIES) ?? [1, 1, 1]),
      ...pValue !== undefined && { pValue: Number(pValue.toPrecision(2)) },
    };
  }
  return found;
}
