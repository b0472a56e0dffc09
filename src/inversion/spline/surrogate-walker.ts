import type { Random } from "../../numerics/random.ts";
import { covarianceOf } from "../../numerics/matrix.ts";
import type { Evaluate, Likelihood } from "./likelihood.ts";
import type { ModelSpace } from "./model-space.ts";
import { Proposal } from "./proposal.ts";
import { type Example, Surrogate } from "./surrogate.ts";
import type { Walker } from "../tempering.ts";
import { Trajectory } from "./trajectory.ts";
import type { Tuning } from "./tuning.ts";

export interface State extends Example {
  logLikelihood: number;
}

/** A region's paths, with their step and mean length in its standard deviations. */
interface Guide {
  low: number;
  high: number;
  trajectory: Trajectory;
  stepSize: number;
  pathLength: number;
}

/** Moves that ignore the surrogate, so that a chain is not held where the surrogate is wrong. */
const DIRECT = 0.15;
/** A path's mean length, in posterior standard deviations, and its mean count of steps, are at most these. */
const LONGEST_PATH = 1.8, MOST_STEPS = 40;
/** A path whose energy drifts this far either way is refused unsolved. */
const LARGEST_ERROR = 8;
/** A refused model that is worse than this, in log-likelihood, would only spoil the surrogate. */
const NEAR_MISS = 12;

/**
 * Follows a Hamiltonian path over the surrogate's posterior, and accepts or refuses its end by one exact solution
 * (Rasmussen 2003). The true posterior is left unchanged however poor the surrogate is.
 */
export class SurrogateWalker implements Walker<State> {
  state: State;
  /** While this is set the walker adapts, and lists here the models that it solves. */
  examples?: Example[];
  #spare: State;
  #guides: Guide[] = [];
  readonly #proposal: Proposal;
  readonly #evaluate: Evaluate;

  constructor(
    readonly space: ModelSpace,
    readonly likelihood: Likelihood,
    public beta: number,
    readonly random: Random,
    start: Float64Array,
  ) {
    const blank = (): State => ({
      x: start.slice(),
      residuals: new Float64Array(likelihood.size),
      logLikelihood: NaN,
    });
    [this.state, this.#spare] = [blank(), blank()];
    this.#proposal = new Proposal(start.length, random);
    this.#evaluate = likelihood.createEvaluator();
    this.state.logLikelihood = this.#evaluate(space.layers(start), this.state.residuals);
  }

  tune({ archive, regions }: Tuning): void {
    const { space } = this, i = space.ridge;
    this.#proposal.shape(archive, covarianceOf(archive));
    this.#guides = regions.map(({ low, high, covariance, surrogate: fit }, k) => {
      const surrogate = new Surrogate(space, this.likelihood, fit);
      const walls = [...space.walls];
      if (low > 0) walls.push({ i, a: 1, j: i, b: 0, offset: -low });
      if (high < 1) walls.push({ i, a: -1, j: i, b: 0, offset: high });
      const trajectory = new Trajectory(
        walls,
        covariance,
        (x, slope) => surrogate.evaluate(x, this.beta, slope),
      );
      const { stepSize = 0.15, pathLength = 1 } = this.#guides[k] ?? this.#guides[0] ?? {};
      return { low, high, trajectory, stepSize, pathLength };
    });
  }

  step(): void {
    if (this.#guides.length > 0 && this.random.uniform() > DIRECT) return this.#follow();
    // Refusals at the prior's walls cost nothing, so a direct step is worth a few tries.
    for (let tries = 0; tries < 3; tries++) {
      this.#proposal.propose(this.state.x, this.#spare.x);
      const accepted = this.space.allows(this.#spare.x) && this.#decide(0);
      if (this.examples) this.#proposal.learn(accepted);
    }
  }

  #guidesAt(x: Float64Array): Guide[] {
    const place = x[this.space.ridge]!;
    return this.#guides.filter(({ low, high }) => place >= low && place <= high);
  }

  #follow(): void {
    const { random } = this, x = this.#spare.x, choices = this.#guidesAt(this.state.x);
    const guide = choices[random.uint32() % choices.length]!;
    x.set(this.state.x);
    // Some paths take short steps, for the narrow parts of the posterior.
    const step = guide.stepSize * 6 ** -(random.uniform() ** 2);
    const steps = Math.min(1.6 * guide.pathLength / guide.stepSize, MOST_STEPS) * random.uniform(0.4, 1.6);
    guide.trajectory.run(x, step, Math.ceil(steps), random);
    const { error, kineticGain } = guide.trajectory, isSound = Math.abs(error) < LARGEST_ERROR;
    // Where more regions overlap, the way back is less likely to be chosen.
    const accepted = isSound && this.space.allows(x) &&
      this.#decide(kineticGain + Math.log(this.#guidesAt(x).length / choices.length));
    if (!this.examples) return;
    // What the integrator loses sets the step. What the surrogate loses beyond that sets the length.
    const chance = isSound ? Math.min(1, Math.exp(-error)) : 0;
    guide.stepSize = Math.min(guide.stepSize * Math.exp(0.15 * (chance - 0.8)), 1);
    const length = guide.pathLength * Math.exp(0.1 * (Number(accepted) - 0.45 * chance));
    guide.pathLength = Math.min(Math.max(length, 0.1), LONGEST_PATH);
  }

  /** Solves the spare model and may move to it. `cost` is the log of how much likelier the move was than its reverse. */
  #decide(cost: number): boolean {
    const next = this.#spare;
    next.logLikelihood = this.#evaluate(this.space.layers(next.x), next.residuals);
    const gain = next.logLikelihood - this.state.logLikelihood;
    if (this.examples && this.beta * gain > -NEAR_MISS) {
      this.examples.push({ x: next.x.slice(), residuals: next.residuals.slice() });
    }
    if (!(Math.log(this.random.uniform()) < this.beta * gain - cost)) return false;
    this.#spare = this.state;
    this.state = next;
    return true;
  }
}
