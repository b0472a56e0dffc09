/** A station's posterior as histograms. */
import { InputError } from "../errors.ts";
import { normalCdf } from "../numerics/normal.ts";
import type { Outcome } from "../posterior/quantity.ts";
import type { Density, Value } from "./answers.ts";
import { toValue } from "./json-number.ts";

const MOST_BINS = 400;
/** Of a Gaussian, the bins reach this many sd. */
const REACH = 3.5;

export function checkBins(bins: number): void {
  if (Number.isInteger(bins) && bins >= 2 && bins <= MOST_BINS) return;
  throw new InputError(`bins must be from 2 to ${MOST_BINS}, not ${bins}`, { parameter: "bins" });
}

/** One histogram for each outcome, on common bins that hold them all. Null if none has a spread to show. */
export function densityOf(
  outcomes: readonly Outcome[],
  bins: number,
  floor: number,
): Density<Value[][]> | null {
  const ends = outcomes.map(extent).filter(([low, high]) => low <= high);
  if (ends.length === 0) return null;
  let low = Math.max(floor, Math.min(...ends.map(([low]) => low)));
  let high = Math.max(...ends.map(([, high]) => high));
  if (!(high > low)) [low, high] = [low - 0.5, low + 0.5];
  const width = (high - low) / bins;
  const edges = Array.from({ length: bins + 1 }, (_, i) => low + i * width);
  const binOf = (value: number): number => Math.max(0, Math.min(bins - 1, Math.floor((value - low) / width)));

  const probability = outcomes.map((outcome) => {
    const shares = new Float64Array(bins);
    if ("values" in outcome) {
      outcome.values.forEach((value, draw) => {
        if (!Number.isNaN(value)) shares[binOf(value)]! += outcome.weights?.[draw] ?? 1;
      });
    } else if (outcome.sd > 0) {
      const below = edges.map((edge, i) =>
        i === 0 ? 0 : i === bins ? 1 : normalCdf((edge - outcome.mean) / outcome.sd)
      );
      for (let i = 0; i < bins; i++) shares[i] = below[i + 1]! - below[i]!;
    } else if (outcome.sd === 0) shares[binOf(outcome.mean)] = 1;
    const total = shares.reduce((sum, share) => sum + share);
    return Array.from(shares, (share) => toValue(Math.round(1e6 * share / total) / 1e6));
  });
  return { edges: edges.map((edge) => toValue(edge)!), probability };
}

function extent(outcome: Outcome): [number, number] {
  if ("mean" in outcome) return [outcome.mean - REACH * outcome.sd, outcome.mean + REACH * outcome.sd];
  let [low, high] = [Infinity, -Infinity];
  // One draw is a best model, not a distribution.
  for (const value of outcome.values.length > 1 ? outcome.values : []) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}
