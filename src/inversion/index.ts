/** `lithoscope/inversion`: one station's posterior from its data. See docs/library.md. */
import { InputError } from "../errors.ts";
import { type Mixing, mixing } from "../numerics/diagnostics.ts";

export type { Observations, ReceiverFunction, StationData } from "../observations/station-data.ts";
export type { Posterior, Profile, Surface } from "../posterior/posterior.ts";
export type { InversionReport } from "../posterior/report.ts";
export { type InvertHooks, invertStation } from "./invert.ts";
export type { StationProblem } from "./problem.ts";
export { InputError, type Mixing };

/** Rank-normalised split R-hat and effective sample sizes of one quantity, from each chain's draws of it. */
export function diagnoseChains(chains: readonly ArrayLike<number>[]): Mixing {
  const all = chains.map((chain) => Float64Array.from(chain)), length = all[0]?.length ?? 0;
  if (length < 8 || !all.every((chain) => chain.length === length && chain.every(Number.isFinite))) {
    throw new InputError("the chains must be lists of 8 or more finite numbers, all of one length");
  }
  return mixing(all);
}
export { narrowingOf, withNarrowing } from "../posterior/narrowing.ts";
