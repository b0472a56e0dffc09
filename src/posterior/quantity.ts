/** Numbers that have no depth of their own, computed from a station's posterior: from each draw, where it has any. */
import { type Column, emptyColumn } from "./column.ts";
import { type Curve, drawCurve, meanOver, topOfRock, wholeCurve } from "./curve.ts";
import type { MohoPick } from "./moho-pick.ts";
import { normalQuantile } from "../numerics/normal.ts";
import type { Posterior, Profile } from "./posterior.ts";
import { weightedMean } from "./profile-column.ts";
import { SampleSummary } from "./sample-summary.ts";

/** Draws with their weights, or a Gaussian whose sd is NaN when the source states none. */
export type Outcome =
  | { values: Float32Array | Float64Array; weights?: Float32Array; centre?: number }
  | { mean: number; sd: number };

export type Quantity = (station: Posterior) => Outcome;

/** The depth of a named surface in one draw; NaN if the station has none. */
export type Surfaces = (name: string) => number;

/** A range of depth, and what its mean is multiplied by. */
export type Term = [topKm: number, bottomKm: number, factor: number];

/** Picks the Moho from the profile of one variable. */
export interface Picker {
  pick: MohoPick;
  variable: string;
}

const NO_DATA: Outcome = { mean: NaN, sd: NaN };
/** Equally likely shifts, in standard deviations, that stand in for draws of a Gaussian profile. */
const SHIFTS = Array.from({ length: 40 }, (_, i) => normalQuantile((i + 0.5) / 40));

export function givenSurface(name: string): Quantity {
  return ({ surfaces, weights }) => {
    const surface = Object.hasOwn(surfaces, name) ? surfaces[name]! : undefined;
    if (!surface) return NO_DATA;
    return surface.kind === "draws"
      ? { values: surface.value, weights }
      : { mean: surface.mean, sd: surface.sd ?? NaN };
  };
}

export function meanOf(outcome: Outcome): number {
  return "mean" in outcome ? outcome.mean : outcome.centre ?? weightedMean(outcome.values, outcome.weights);
}

/**
 * A sum of depth averages. Without draws, errors are fully correlated within each range. Separate ranges are taken
 * as independent: full correlation would cancel their errors and claim that a jump is known almost exactly.
 */
export function depthAverages(
  variable: string,
  terms: (surface: Surfaces, rockKm: number) => Term[],
  picker?: Picker,
): Quantity {
  const total = (curve: Curve, ranges: Term[]): number =>
    ranges.reduce((sum, [top, bottom, factor]) => sum + factor * meanOver(curve, top, bottom), 0);
  return (station) => {
    const profile = station.profiles[variable];
    if (!profile) return NO_DATA;
    if (profile.kind === "draws") {
      const values = Float64Array.from({ length: profile.offsets.length - 1 }, (_, draw) => {
        const curve = drawCurve(profile, draw);
        return total(curve, terms(surfacesOf(station, draw, picker), topOfRock(curve)));
      });
      return { values, weights: station.weights };
    }
    const curve = wholeCurve(profile.depth, profile.mean);
    const ranges = terms(surfacesOf(station, undefined, picker), topOfRock(curve));
    const errors = profile.sd && wholeCurve(profile.depth, profile.sd);
    const sd = errors ? Math.hypot(...ranges.map((range) => total(errors, [range]))) : NaN;
    return { mean: total(curve, ranges), sd };
  };
}

/**
 * A depth found in a profile by a rule. Without draws, the centre is the depth found in the mean profile, and the
 * spread comes from shifting the whole profile by its error, unless the rule `ignoresShifts`.
 */
export function foundDepth(
  variable: string,
  find: (curve: Curve) => number,
  ignoresShifts: boolean = false,
): Quantity {
  return ({ profiles, weights }) => {
    const profile = profiles[variable];
    if (!profile) return NO_DATA;
    if (profile.kind === "draws") {
      const length = profile.offsets.length - 1;
      return { values: Float64Array.from({ length }, (_, draw) => find(drawCurve(profile, draw))), weights };
    }
    const { depth, mean, sd } = profile;
    const centre = find(wholeCurve(depth, mean));
    if (!sd || ignoresShifts || Number.isNaN(centre)) return { mean: centre, sd: NaN };
    const shifted = new Float32Array(mean.length);
    const values = Float64Array.from(SHIFTS, (shift) => {
      for (let i = 0; i < mean.length; i++) shifted[i] = mean[i]! + shift * (sd[i]! || 0);
      return find(wholeCurve(depth, shifted));
    });
    return { values, centre };
  };
}

function surfacesOf(station: Posterior, draw: number | undefined, picker: Picker | undefined): Surfaces {
  return (name) => {
    if (name === "moho" && picker) {
      return pickedMoho(station, station.profiles[picker.variable], picker.pick, draw);
    }
    const outcome = givenSurface(name)(station);
    return "values" in outcome && draw !== undefined ? outcome.values[draw]! : meanOf(outcome);
  };
}

function pickedMoho(station: Posterior, profile: Profile | undefined, pick: MohoPick, draw?: number): number {
  if (!profile) return NaN;
  if (profile.kind === "moments") return pick.depthKm(wholeCurve(profile.depth, profile.mean));
  if (draw !== undefined) return pick.depthKm(drawCurve(profile, draw));
  return meanOf(foundDepth("shear", pick.depthKm)({ ...station, profiles: { shear: profile } }));
}

export function outcomeColumn(outcome: Outcome): Column {
  const column = emptyColumn(1, "values" in outcome);
  if ("values" in outcome) {
    const summary = new SampleSummary(outcome.values.length, outcome.weights);
    if (summary.load(outcome.values)) summary.write(column, 0, outcome.centre);
  } else [column.mean[0], column.sd[0]] = [outcome.mean, outcome.sd];
  return column;
}
