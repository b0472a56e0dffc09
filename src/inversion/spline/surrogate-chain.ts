import { cholesky, dot, type Matrix } from "../../numerics/matrix.ts";
import type { Random } from "../../numerics/random.ts";
import { holds, logVolume } from "./cells.ts";
import type { Likelihood } from "./likelihood.ts";
import type { ModelSpace } from "./model-space.ts";
import { Surrogate } from "./surrogate.ts";
import { Trajectory } from "./trajectory.ts";
import type { Region } from "./tuning.ts";

/** A region, ready to move in. */
interface Guide extends Region {
  factor: Matrix;
  logVolume: number;
  /** Of the surrogate's posterior. */
  logDensity(x: Float64Array, gradient?: Float64Array): number;
  /** The region and a margin of its neighbours, in which its paths run. */
  reach: Pick<Region, "low" | "high">;
  trajectory: Trajectory;
  /** In the region's standard deviations. */
  stepSize: number;
  /** In the warm-up, how much it is favoured. */
  bias: number;
}

/** A path's mean length, in posterior standard deviations, and its most steps. */
const PATH = 3.2, MOST_STEPS = 30;
/** The share of moves that are paths. The rest are leaps, which cost a tenth as much. */
const PATHS = 0.45;
/** How far a region's paths run into its neighbours, in its standard deviations. */
const MARGIN = 1.4;
const FLATTENING = 0.05, MOST_BIAS = 2;

/**
 * A reversible chain on the surrogate's posterior, which never solves a model. It follows Hamiltonian paths in and
 * around a region, and leaps to the matching point of another region by the linear map between their Gaussians.
 */
export class SurrogateChain {
  /** While this is set, each region's step is tuned. */
  adapts = false;
  readonly #guides: Guide[];
  readonly #trial: Float64Array;
  readonly #white: Float64Array;
  #guide!: Guide;
  #density = NaN;

  constructor(
    readonly space: ModelSpace,
    likelihood: Likelihood,
    regions: Region[],
    beta: () => number,
    readonly random: Random,
    earlier?: SurrogateChain,
  ) {
    const { axes } = space;
    this.#trial = new Float64Array(space.names.length);
    this.#white = this.#trial.slice();
    this.#guides = regions.map((region) => {
      const surrogate = new Surrogate(space, likelihood, region.surrogate),
        factor = cholesky(region.covariance);
      const logDensity = (x: Float64Array, slope?: Float64Array): number =>
        surrogate.logDensity(x, beta(), slope);
      const margins = axes.map((i) => MARGIN * Math.sqrt(region.covariance[i]![i]!));
      const reach = {
        low: region.low.map((edge, a) => edge - margins[a]!),
        high: region.high.map((edge, a) => edge + margins[a]!),
      };
      const sides = axes.flatMap((i, a) => [
        ...reach.low[a]! > 0 ? [{ i, a: 1, j: i, b: 0, offset: -reach.low[a]! }] : [],
        ...reach.high[a]! < 1 ? [{ i, a: -1, j: i, b: 0, offset: reach.high[a]! }] : [],
      ]);
      const trajectory = new Trajectory([...space.walls, ...sides], region.speeds, logDensity);
      const stepSize = earlier
        ? Math.min(earlier.#guideAt(region.mean).stepSize, earlier.adapts ? 0.45 : 1)
        : 0.25;
      return {
        ...region,
        factor,
        logVolume: logVolume(factor),
        logDensity,
        reach,
        trajectory,
        stepSize,
        bias: 0,
      };
    });
  }

  /** Moves `x`, and gives what the surrogate's log-density has gained. */
  run(x: Float64Array, moves: number): number {
    this.#guide = this.#guideAt(x);
    const first = this.#density = this.#guide.logDensity(x);
    for (let move = 0; move < moves; move++) {
      if (this.random.uniform() < PATHS) this.#follow(x);
      else if (this.#guides.length > 1) this.#leap(x);
      if (this.adapts) this.#flatten();
    }
    return this.#density - first;
  }

  /** Favours the regions that are seldom visited, so that the warm-up learns the tails too (Wang and Landau 2001). */
  #flatten(): void {
    const guides = this.#guides;
    this.#guide.bias -= FLATTENING;
    for (const guide of guides) {
      guide.bias = Math.min(Math.max(guide.bias + FLATTENING / guides.length, -MOST_BIAS), MOST_BIAS);
    }
  }

  #guideAt(x: Float64Array): Guide {
    return this.#guides.find((guide) => holds(guide, this.space.axes, x))!;
  }

  #follow(x: Float64Array): void {
    const { random } = this, from = this.#guide, trial = this.#trial, choices = this.#reaching(x);
    const guide = choices[random.uint32() % choices.length]!, { trajectory } = guide;
    trial.set(x);
    // Some paths take short steps, for the narrow parts of the posterior.
    const step = guide.stepSize * 2 ** -(random.uniform() ** 2.5);
    trajectory.run(
      trial,
      step,
      Math.ceil(Math.min(PATH / guide.stepSize, MOST_STEPS) * random.uniform(0.5, 1.5)),
      random,
    );
    if (this.adapts) {
      const chance = Math.min(1, Math.exp(-trajectory.error)) || 0;
      guide.stepSize = Math.min(guide.stepSize * Math.exp(0.15 * (chance - 0.75)), 1);
    }
    const to = this.#guideAt(trial);
    if (!to || !Number.isFinite(trajectory.error) || !holds(guide.reach, this.space.axes, trial)) return;
    // A guide only steers. Each end counts by the surrogate of its own region.
    const density = to === guide ? trajectory.density : to.logDensity(trial);
    const steered = trajectory.density - (from === guide ? this.#density : guide.logDensity(x));
    const odds = Math.log(choices.length / this.#reaching(trial).length) +
      (this.adapts ? to.bias - from.bias : 0);
    if (Math.log(random.uniform()) < density - this.#density - steered - trajectory.error + odds) {
      this.#moveTo(x, to, density);
    }
  }

  #reaching(x: Float64Array): Guide[] {
    return this.#guides.filter(({ reach }) => holds(reach, this.space.axes, x));
  }

  #leap(x: Float64Array): void {
    const guides = this.#guides, from = this.#guide, trial = this.#trial, white = this.#white;
    const to =
      guides[(guides.indexOf(from) + 1 + this.random.uint32() % (guides.length - 1)) % guides.length]!;
    for (let i = 0; i < x.length; i++) {
      white[i] = (x[i]! - from.mean[i]! - dot(from.factor[i]!, white, i)) / from.factor[i]![i]!;
      trial[i] = to.mean[i]! + dot(to.factor[i]!, white, i + 1);
      if (!(trial[i]! > 0 && trial[i]! < 1)) return;
    }
    if (!holds(to, this.space.axes, trial)) return;
    const density = to.logDensity(trial);
    const odds = to.logVolume - from.logVolume + (this.adapts ? to.bias - from.bias : 0);
    if (Math.log(this.random.uniform()) < density - this.#density + odds) this.#moveTo(x, to, density);
  }

  #moveTo(x: Float64Array, guide: Guide, density: number): void {
    if (!this.space.allows(this.#trial) || !holds(guide, this.space.axes, this.#trial)) return;
    x.set(this.#trial);
    this.#guide = guide;
    this.#density = density;
  }
}
