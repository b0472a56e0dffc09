import { InputError } from "../errors.ts";
import { type Lattice, planLattice } from "./lattice.ts";
import type { Path } from "./paths.ts";

export interface MapOptions {
  /** In seconds. */
  period?: number;
  /** The least radius of a fit to a travel-time field, in km. */
  smoothing?: number;
  seed?: number;
  steps?: number;
  chains?: number;
  /** Degrees between nodes. */
  step?: number;
  /** As in `latticeOver`. */
  nearLon?: number;
  /** Makes the prior uniform over this range. */
  velocity?: [low: number, high: number];
  /** Leaves out the background, the scatter and the anisotropy. */
  cellsOnly?: boolean;
  isotropic?: boolean;
  /** In place of `FEWEST_PATHS`. */
  fewestPaths?: number;
  /** The least factor on the paths' standard deviations. Without it, a map may fit a few paths exactly. */
  leastNoise?: number;
}

/** What every method's problem has. */
export interface Posed {
  lattice: Lattice;
  /** Only for a method that samples. */
  chains?: number;
}

/** One period cannot be mapped, though others may be. */
export class TooFewData extends InputError {}

export interface MapProblem extends Posed {
  paths: Path[];
  seed: number;
  chains: number;
  /** Of each chain. The first half is burn-in. */
  steps: number;
}

export const FEWEST_PATHS = 10;

/** Checks the options, and fills in the rest from the paths. */
export function poseMap(paths: Path[], options: MapOptions = {}): MapProblem {
  const { fewestPaths = FEWEST_PATHS } = options;
  if (paths.length < fewestPaths) {
    throw new TooFewData(`a map needs at least ${fewestPaths} paths, and there are ${paths.length}`);
  }
  const { seed = 1, steps = 1_000_000, chains = 4, velocity } = options;
  for (
    const [parameter, value, least, most] of [["steps", steps, 1000, 1e9], ["chains", chains, 2, 32]] as const
  ) {
    if (Number.isInteger(value) && value >= least && value <= most) continue;
    throw new InputError(`${parameter} must be from ${least} to ${most}, not ${value}`, { parameter });
  }
  if (velocity && !(velocity[0] > 0 && velocity[1] > velocity[0])) {
    throw new InputError(`velocity-range must be low,high in km/s, above 0, not ${velocity}`, {
      parameter: "velocity-range",
    });
  }
  return { paths, lattice: planLattice(paths, options.step, options.nearLon), seed, steps, chains };
}
