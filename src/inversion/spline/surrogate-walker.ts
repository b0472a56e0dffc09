import type { Random } from "../../numerics/random.ts";
import { covarianceOf } from "../../numerics/matrix.ts";
import type { Evaluate, Likelihood } from "./likelihood.ts";
import type { ModelSpace } from "./model-space.ts";
import { Proposal } from "./proposal.ts";
import { SurrogateChain } from "./surrogate-chain.ts";
import type { Example } from "./surrogate.ts";
import type { Walker } from "../tempering.ts";
import type { Tuning } from "./tuning.ts";

export interface State extends Example {
  logLikelihood: number;
}

/** Moves that ignore the surrogate, so that a chain is not held where the surrogate is wrong. */
const DIRECT = 0.04;
/** On the surrogate, between two exact solutions. */
const MOVES = 7;
/** A refused model that is worse than this, in log-likelihood, would only spoil the surrogate. */
const NEAR_MISS = 15;

/**
 * Makes several moves on the surrogate's posterior, and accepts or refuses them all by one exact solution.
 * The true posterior is left unchanged however poor the surrogate is.
 */
export class SurrogateWalker implements Walker<State> {
  state: State;
  /** While this is set, the lengths of its moves are tuned. */
  adapts = false;
  /** While this is set, it lists here the models that it solves. */
  examples?: Example[];
  #spare: State;
  #chain?: SurrogateChain;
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
    this.#proposal.shape(archive, covarianceOf(archive));
    if (regions.length === 0) return;
    this.#chain = new SurrogateChain(
      this.space,
      this.likelihood,
      regions,
      () => this.beta,
      this.random,
      this.#chain,
    );
  }

  step(): void {
    if (this.#chain && this.random.uniform() > DIRECT) {
      const { x } = this.#spare;
      x.set(this.state.x);
      this.#chain.adapts = this.adapts;
      const gain = this.#chain.run(x, MOVES);
      if (gain !== 0) this.#decide(gain);
      return;
    }
    // Refusals at the prior's walls cost nothing, so a direct step is worth a few tries.
    for (let tries = 0; tries < 3; tries++) {
      this.#proposal.propose(this.state.x, this.#spare.x);
      const accepted = this.space.allows(this.#spare.x) && this.#decide(0);
      if (this.adapts) this.#proposal.learn(accepted);
    }
  }

  /** Solves the spare model and may move to it. `cost` is the log of how much likelier the move was than its reverse. */
  #decide(cost: number): boolean {
    const next = this.#spare;
    next.logLikelihood = this.#evaluate(this.space.layers(next.x), next.residuals);
    const gain = next.logLikelihood - this.state.logLikelihood;
    if (this.examples && this.beta * gain > -NEAR_MISS) {
      this.examples.push({ x: next.x.slice(), residuals: next.residuals.slice() });
    }
    cost += this.space.logPrior(this.state.x) - this.space.logPrior(next.x);
    if (!(Math.log(this.random.uniform()) < this.beta * gain - cost)) return false;
    this.#spare = this.state;
    this.state = next;
    return true;
  }
}
