import type { Distances } from "./grain.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import type { Variogram } from "./variogram.ts";

export interface Weights {
  /** One a neighbour, summing to 1. */
  weight: Float64Array;
  /** Of a new station at the place about the weighted mean, in units of the variogram. */
  variance: number;
  /** What `Drift` says that they miss, once it has been asked. */
  missed?: Float64Array | null;
}

/** A rule that weighs the sites around a place. */
export interface Interpolator {
  /** How many of the nearest sites it looks at. */
  neighbours: number;
  /** Whether it reads `sd`. If not, its weights are reused down the column. */
  usesSd?: boolean;
  /** `members` are the neighbours that have data, in order and never none. Null means no estimate. */
  weigh(
    around: Neighbourhood,
    members: readonly number[],
    variogram: Variogram,
    sd?: Float64Array,
  ): Weights | null;
  /** The same in distances stretched across the grain, for a rule that rests on distances alone. */
  weighAlongGrain?(distances: Distances, members: readonly number[], variogram: Variogram): Weights;
}
