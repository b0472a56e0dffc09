/** Chooses a region's tapers. */
import { range, sort, sum } from "d3-array";
import { InputError } from "../../errors.ts";
import type { Matrix } from "../../numerics/matrix.ts";
import type { Patch } from "./harmonics.ts";
import { shannonNumber, type Slepians, slepians } from "./slepian.ts";

export interface TaperOptions {
  bandwidth?: number;
  /** The least eigenvalue of a taper that is used. */
  concentration?: number;
}

export interface Tapers {
  bandwidth: number;
  eigenvalues: number[];
  values: Matrix;
}

/** The Shannon numbers that are tried in turn. A thin or ragged region needs a larger one. */
const SHANNON_NUMBERS = [16, 25, 40];
/** The second serves a region with holes, in which no taper reaches the first. */
const CONCENTRATIONS = [0.99, 0.9];
const LARGEST_SHANNON_NUMBER = 100;
const ENOUGH_TAPERS = 3;
const MOST_TAPERS = 16;

/** `highest` is the last degree that the maps resolve, and a bandwidth must be below it. */
export function chooseTapers(
  patch: Patch,
  highest: number,
  { bandwidth, concentration }: TaperOptions,
): Tapers {
  const bandwidthOf = (shannon: number): number =>
    Math.round(Math.sqrt(shannon / shannonNumber(patch, 0))) - 1;
  const widest = Math.min(highest - 1, bandwidthOf(LARGEST_SHANNON_NUMBER));
  if (bandwidth !== undefined && bandwidth > widest) {
    throw new InputError(`--bandwidth can be at most ${widest} for this region and grid, not ${bandwidth}`);
  }
  const wanted = bandwidth === undefined ? SHANNON_NUMBERS.map(bandwidthOf) : [bandwidth];
  const bandwidths = wanted.filter((each) => each <= widest), solved: Slepians[] = [];
  if (bandwidths.length === 0) {
    throw new InputError(
      `the region is too small for a spectrum: its tapers need a bandwidth of ${
        wanted[0]
      }, and degrees above ` +
        `${highest} are not resolved`,
    );
  }
  const leasts = concentration === undefined ? CONCENTRATIONS : [concentration];
  for (const enough of bandwidth === undefined ? [ENOUGH_TAPERS, 1] : [1]) {
    for (const least of leasts) {
      for (const [i, each] of bandwidths.entries()) {
        const { eigenvalues: all, taper } = solved[i] ??= slepians(patch, each);
        const eigenvalues = all.filter((value) => value >= least).slice(0, MOST_TAPERS);
        if (eigenvalues.length < enough) continue;
        return { bandwidth: each, eigenvalues, values: range(eigenvalues.length).map(taper) };
      }
    }
  }
  const { bandwidth: last, eigenvalues: [best] } = solved.at(-1)!;
  throw new InputError(
    `no taper of bandwidth ${last} has ${leasts.at(-1)} of its energy in the region, and the best has ` +
      `${best!.toPrecision(3)}: raise --bandwidth, lower --concentration, or take a wider region`,
  );
}

/** The least share of the region's area that holds nine tenths of the tapers' weight. */
export function shareWeighted({ area }: Patch, { values }: Tapers): number {
  const weight = area.map((_, node) => sum(values, (taper) => taper[node]! ** 2) / values.length);
  let held = 0, taken = 0;
  for (const node of sort(range(area.length), (node) => -weight[node]!)) {
    if (held >= 0.9) break;
    held += weight[node]! * area[node]!;
    taken += area[node]!;
  }
  return taken / sum(area);
}
