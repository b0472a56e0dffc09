import { InputError } from "../../errors.ts";
import type { Random } from "../../numerics/random.ts";
import { spread } from "../../numerics/spread.ts";
import { sweep } from "../tempering.ts";
import type { Model } from "./cells.ts";
import { Misfit } from "./misfit.ts";
import { Moves } from "./moves.ts";
import { drawAllowed, type VoronoiSetup } from "./setup.ts";
import { evaluate, type State, VoronoiWalker } from "./walker.ts";

/** What every chain is told to do next. Orders and replies are plain data, to cross between threads. */
export interface VoronoiOrder {
  draws: number;
  /** Sweeps of the ladder between draws. */
  stride: number;
  /** In the burn-in only. */
  stage?: {
    /** The power of the likelihood at each temperature. */
    betas: number[];
    /** How much of each receiver function counts. */
    untilSeconds: number;
    /** By chain: a model for it to go on from, in place of its own. */
    restarts?: (Model | undefined)[];
  };
}

export interface VoronoiTrace {
  models: Model[];
  logLikelihoods: number[];
  /** Models solved for this order, at every temperature. */
  solved: number;
}

const STARTS = 40, START_CELLS = 5;
/** The most models that the moves learn from at a stage, and the sweeps that make one worth its cost. */
const LESSONS = { curves: { most: 12, sweeps: 8 }, traces: { most: 4, sweeps: 200 } };

/** One chain with its ladder of temperatures. What it draws depends only on its number and the orders it is given. */
export class VoronoiChain {
  readonly #random: Random;
  readonly #moves: Moves;
  readonly #walkers: VoronoiWalker[] = [];
  #recent: Model[] = [];
  #sweeps = 0;

  constructor(readonly setup: VoronoiSetup, readonly index: number) {
    this.#random = setup.random(`chain ${index}`);
    this.#moves = new Moves(setup.prior, this.#random);
  }

  obey({ draws, stride, stage }: VoronoiOrder): VoronoiTrace {
    if (stage) this.#enter(stage, draws * stride);
    const walkers = this.#walkers, cold = walkers[0]!, states: State[] = [];
    cold.misfit.solved = 0;
    for (let draw = 0; draw < draws; draw++) {
      for (let i = 0; i < stride; i++) sweep(walkers, this.#sweeps++, this.#random);
      states.push(cold.state);
    }
    const models = states.map(({ model }) => model);
    this.#recent = models.slice(draws >> 1);
    return { models, logLikelihoods: states.map((state) => state.logLikelihood), solved: cold.misfit.solved };
  }

  #enter({ betas, untilSeconds, restarts }: NonNullable<VoronoiOrder["stage"]>, sweeps: number): void {
    const { prior, sets, options } = this.setup, restart = restarts?.[this.index];
    const misfit = new Misfit(prior, sets, options.sampler, untilSeconds);
    betas.forEach((beta, i) => {
      const model = restart ??
        (this.#walkers[i] ?? (this.#sweeps > 0 ? this.#walkers[0] : undefined))?.state.model;
      const kept = model && evaluate(model, misfit);
      const state = kept && kept.logLikelihood > -Infinity ? kept : this.#start(misfit);
      this.#walkers[i] = new VoronoiWalker(state, misfit, this.#moves, this.#random);
      this.#walkers[i].beta = beta;
    });
    this.#walkers.length = betas.length;
    const worth = LESSONS[prior.hasTraces ? "traces" : "curves"];
    const count = Math.min(worth.most, Math.round(Math.sqrt(sweeps / worth.sweeps)));
    if (count === 0) return;
    const lessons = restart || this.#recent.length === 0 ? [this.#walkers[0]!.state.model] : this.#recent;
    this.#moves.learn(spread(lessons, count), misfit);
  }

  /** The best of a few simple draws of the prior. */
  #start(misfit: Misfit): State {
    let best: State | undefined;
    for (let i = 0; i < (best ? STARTS : 50 * STARTS); i++) {
      const state = evaluate(drawAllowed(misfit, this.#random, START_CELLS), misfit);
      if (state.logLikelihood > (best?.logLikelihood ?? -Infinity)) best = state;
    }
    if (best) return best;
    throw new InputError(
      "no model drawn from the prior can predict these data: check the periods and the ray parameter",
      { parameter: "data" },
    );
  }
}
