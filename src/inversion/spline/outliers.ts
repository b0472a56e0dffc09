/** Finds the odd bad period of a curve, such as a cycle skip, by a fit that gives little weight to what it misses. */
import { median } from "d3-array";
import type { Random } from "../../numerics/random.ts";
import { type DataSet, isCurve } from "../data-sets.ts";
import { createPredictor } from "../predictor.ts";
import type { Likelihood } from "./likelihood.ts";
import { bestLinearFit, refit } from "./linear-fit.ts";
import { allowanceOf } from "./model-error.ts";
import type { ModelSpace } from "./model-space.ts";

export interface Outlier {
  set: DataSet;
  index: number;
  /** Observed minus fitted. */
  residual: number;
}

/** In errors, or in the scatter of the curve's other periods if that is more. */
const SUSPECT = 2.5, OUTLYING = 4;
const ROUNDS = 5, FEWEST_PERIODS = 6;
/** If more than this share of a curve is missed, the fault is the model's, and the noise scale should show it. */
const MOST_SHARE = 0.25;

export function findOutliers(
  sets: DataSet[],
  space: ModelSpace,
  likelihoodOf: (sets: DataSet[]) => Likelihood,
  random: Random,
): Outlier[] {
  const curves = sets.filter(isCurve);
  if (!curves.some(({ x }) => x.length >= FEWEST_PERIODS)) return [];
  const likelihood = likelihoodOf(curves), predict = createPredictor(curves, likelihood.physics);
  const predicted = new Float64Array(likelihood.size);
  let fit = bestLinearFit(space, likelihood, random, 2), found: Outlier[] = [];
  for (let round = 0; fit && predict(space.layers(fit.x), predicted); round++) {
    let at = 0;
    found = curves.flatMap((set) => {
      const allowance = allowanceOf(set), residuals = set.value.map((value) => value - predicted[at++]!);
      const sizes = residuals.map((residual, i) =>
        Math.abs(residual) / Math.hypot(set.sd[i]!, allowance[i]!)
      );
      const limit = (round < ROUNDS ? SUSPECT : OUTLYING) * Math.max(1, 1.48 * median(sizes)!);
      // An outlier drags the fit off its neighbours, so the worst are set aside first.
      const most = set.x.length < FEWEST_PERIODS ? 0 : Math.min(round + 1, MOST_SHARE * set.x.length);
      return [...sizes.keys()].filter((i) => sizes[i]! > limit).sort((a, b) => sizes[b]! - sizes[a]!).slice(
        0,
        most,
      )
        .map((index) => ({ set, index, residual: residuals[index]! }));
    });
    if (found.length === 0 || round === ROUNDS) return found;
    fit = refit(space, likelihoodOf(discounted(curves, found)), fit.x);
  }
  return [];
}

/** An outlier's error becomes twice its residual. */
export function discounted(sets: DataSet[], outliers: Outlier[]): DataSet[] {
  return sets.map((set) => {
    const sd = [...set.sd];
    for (const outlier of outliers) {
      if (outlier.set === set) sd[outlier.index] = 2 * Math.abs(outlier.residual);
    }
    return { ...set, sd };
  });
}

export function outlierWarning({ set, index, residual }: Outlier): string {
  return `${set.name} at ${set.x[index]} s lies ${
    Math.abs(residual).toPrecision(2)
  } off the rest of its curve, ` +
    "so it counts for little. Set sampler.outliers = false to count it in full.";
}
