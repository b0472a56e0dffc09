/** A distribution is carried as its quantiles at these probabilities, and is linear in normal scores between them. */
import { normalQuantile } from "../numerics/normal.ts";

/** They hold the ends of the 25, 50, 68, 80, 90, 95, 99 and 99.8% intervals exactly. */
// deno-fmt-ignore
export const PROBABILITIES: Float64Array = Float64Array.of(
  0.001, 0.005, 0.025, 0.05, 0.1, 0.16, 0.25, 0.375, 0.5, 0.625, 0.75, 0.84, 0.9, 0.95, 0.975, 0.995, 0.999,
);
export const KNOTS = 17;
export const MEDIAN_KNOT = 8;
export const SCORES: Float64Array = PROBABILITIES.map(normalQuantile);

/** The quantile at `p` is knot `knot`, plus `fraction` of the way to the next; beyond the ends it extrapolates. */
export function locateProbability(p: number): { knot: number; fraction: number } {
  const exact = PROBABILITIES.findIndex((probability) => Math.abs(probability - p) < 1e-12);
  if (exact >= 0 && exact < KNOTS - 1) return { knot: exact, fraction: 0 };
  const knot = Math.min(
    KNOTS - 2,
    Math.max(0, PROBABILITIES.findLastIndex((probability) => probability <= p)),
  );
  return { knot, fraction: (normalQuantile(p) - SCORES[knot]!) / (SCORES[knot + 1]! - SCORES[knot]!) };
}
