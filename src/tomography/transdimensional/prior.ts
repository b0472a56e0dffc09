import { quantile } from "d3-array";
import type { Random } from "../../numerics/random.ts";
import { type Lattice, planLattice } from "../lattice.ts";
import { fitMap } from "../damped-fit.ts";
import type { Path } from "../paths.ts";
import { traceRays } from "../rays.ts";

/** Of a cell's velocity, in km/s: uniform over the range, or with `peak` a Cauchy distribution cut off at its ends. */
export interface VelocityPrior {
  velocity: [low: number, high: number];
  peak?: { centre: number; halfWidth: number };
}

/** The number of cells is uniform from 1 to `mostCells`. */
export interface MapPrior extends VelocityPrior {
  mostCells: number;
}

/**
 * From the spread of a quick least-squares map, widened because that is smoother than the Earth. A flat prior over so
 * wide a range makes each new cell so costly that the map stays coarser than the data allow.
 */
export function velocityPrior(paths: readonly Path[], { step }: Lattice): VelocityPrior {
  const rays = traceRays(paths, planLattice(paths, Math.min(10, 2 * step)));
  const slowness = fitMap(paths, rays, { roughness: 0.03, iterations: 30 }).filter((value) => value > 0);
  const at = (p: number): number => 1 / quantile(slowness, 1 - p)!;
  const rounded = (value: number): number => Number(value.toPrecision(3));
  const pathsAt = (p: number): number => quantile(paths, p, ({ km, seconds }) => km / seconds)!;
  // Under strong contrasts the quick map takes half the paths for outliers, and spans less than the paths do.
  const [low, centre, high] = [
    Math.min(at(0.001), pathsAt(0.02)),
    at(0.5),
    Math.max(at(0.999), pathsAt(0.98)),
  ];
  const spread = Math.max(at(0.84) - at(0.16), pathsAt(0.84) - pathsAt(0.16));
  const margin = Math.max(0.5 * (high - low), 0.1 * high);
  return {
    velocity: [rounded(Math.max(low / 2, low - margin)), rounded(high + margin)],
    peak: { centre: rounded(centre), halfWidth: rounded(Math.max(0.01 * centre, spread / 2)) },
  };
}

/** Proposes a cell's slowness from what the data say of it, given the rest, or from the prior if they say little. */
export class SlownessProposal {
  readonly #low: number;
  readonly #high: number;
  readonly #centre: number;
  readonly #halfWidth: number;
  /** The Cauchy distribution is uniform in an angle. These are the ends of the range in it. */
  readonly #angles: [number, number];
  readonly #leastPrecision: number;

  constructor({ velocity: [low, high], peak }: VelocityPrior, private readonly random: Random) {
    // A very wide peak is flat to within rounding.
    const { centre, halfWidth } = peak ?? { centre: (low + high) / 2, halfWidth: 1e6 * (high - low) };
    [this.#low, this.#high, this.#centre, this.#halfWidth] = [low, high, centre, halfWidth];
    this.#angles = [Math.atan((low - centre) / halfWidth), Math.atan((high - centre) / halfWidth)];
    this.#leastPrecision = (centre ** 2 / Math.min(1.5 * halfWidth, (high - low) / 3)) ** 2;
  }

  draw(best: number, precision: number): number {
    return precision < this.#leastPrecision
      ? 1 / (this.#centre + this.#halfWidth * Math.tan(this.random.uniform(this.#angles[0], this.#angles[1])))
      : this.random.normal(this.#within(best), 1 / Math.sqrt(precision));
  }

  /** The logarithm of the prior's density over the proposal's. */
  logRatio(slowness: number, best: number, precision: number): number {
    if (!(slowness * this.#low <= 1 && slowness * this.#high >= 1)) return -Infinity;
    if (precision < this.#leastPrecision) return 0;
    const offset = (1 / slowness - this.#centre) / this.#halfWidth;
    const width = (this.#angles[1] - this.#angles[0]) * this.#halfWidth * (1 + offset * offset);
    return precision * (slowness - this.#within(best)) ** 2 / 2 -
      Math.log(slowness * slowness * width * Math.sqrt(precision / (2 * Math.PI)));
  }

  /** Otherwise a cell that the data push out of the range would never change again. */
  #within(slowness: number): number {
    return Math.min(1 / this.#low, Math.max(1 / this.#high, slowness));
  }
}
