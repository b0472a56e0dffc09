/** Finds the values of one field that their neighbours contradict. */
import { median } from "d3-array";
import type { LocalFit } from "./local-fit.ts";
import type { Neighbours } from "./neighbours.ts";

/** The standard deviation of a Gaussian over the median of its sizes. */
export const SD_PER_MEDIAN = 1.4826;
const MOST_ROUNDS = 12;
/** Only so many of a station's nearest neighbours can make it seem wrong by being wrong themselves. */
const INFLUENTIAL = 12;

export interface Checked {
  /** The values, with NaN for those that are dropped. */
  kept: Float32Array;
  /** Each value less its prediction from the kept ones about it. NaN where there are too few. */
  misses: Float32Array;
  /** The same, scaled to stand for the error of one value, since the prediction has its own. */
  scores: Float32Array;
  /** The robust standard deviation of the kept scores. NaN if none could be checked. */
  noise: number;
}

/**
 * A wrong value spoils the predictions about it, so each round drops only those that are the worst of their
 * neighbourhood, and predicts the rest again. `limitOf` gives the largest score to allow, from the scores' spread.
 */
export function checkValues(
  values: Float32Array,
  variances: Float32Array | undefined,
  around: readonly Neighbours[],
  fit: LocalFit,
  limitOf: (noise: number) => number,
): Checked {
  const kept = values.slice(), misses = values.slice().fill(NaN), scores = misses.slice();
  const present = [...values.keys()].filter((station) => !Number.isNaN(values[station]!));
  const radii = new Float32Array(values.length);
  const predict = (station: number): void => {
    const isFitted = fit.fit(around[station]!, kept, variances);
    radii[station] = fit.radiusKm;
    misses[station] = isFitted ? values[station]! - fit.value : NaN;
    scores[station] = misses[station]! / Math.sqrt((variances?.[station] ?? 1) + fit.variance(1, 0, 0, 0));
  };
  const size = (station: number): number => Number.isNaN(kept[station]!) ? NaN : Math.abs(scores[station]!);
  const spread = (): number => SD_PER_MEDIAN * (median(present, size) ?? NaN);
  const isWorst = (station: number): boolean =>
    !around[station]!.list.filter((other) => size(other.station) >= 0).slice(0, INFLUENTIAL)
      .some((other) => size(other.station) > size(station));
  present.forEach(predict);
  let noise = spread();
  for (let round = 1; round <= MOST_ROUNDS; round++) {
    const limit = limitOf(noise), suspects = present.filter((station) => size(station) > limit);
    if (suspects.length === 0) break;
    const worst = round < MOST_ROUNDS ? suspects.filter(isWorst) : suspects, stale = new Set<number>();
    for (const station of worst) {
      kept[station] = NaN;
      for (const other of around[station]!.list) {
        if (other.km < radii[other.station]!) stale.add(other.station);
      }
    }
    stale.forEach(predict);
    noise = spread();
  }
  return { kept, misses, scores, noise };
}
