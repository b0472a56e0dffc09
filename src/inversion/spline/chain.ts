import { InputError } from "../../errors.ts";
import type { Random } from "../../numerics/random.ts";
import type { Matrix } from "../../numerics/matrix.ts";
import { bestLinearFit, drawLinear, type LinearFit } from "./linear-fit.ts";
import type { Setup } from "./setup.ts";
import { SurrogateWalker } from "./surrogate-walker.ts";
import type { Example } from "./surrogate.ts";
import { ladder, sweep } from "../tempering.ts";
import type { Tuning } from "./tuning.ts";

/** What every chain is told to do next. Orders and replies are plain data, to cross between threads. */
export type Order =
  | { kind: "start"; starts: number }
  | { kind: "adapt"; sweeps: number; power: number; tunings: Tuning[] }
  | { kind: "sample"; draws: number; stride: number; tunings?: Tuning[] };

/** What a chain saw at one temperature. */
export interface Trace {
  models: Matrix;
  logLikelihoods: number[];
  examples: Example[];
}

export function fitOrRefuse({ space, likelihood }: Setup, random: Random, starts: number): LinearFit {
  const fit = bestLinearFit(space, likelihood, random, starts);
  if (fit) return fit;
  throw new InputError(
    "no model drawn from the prior can predict these data: check the periods and the ray parameter",
    { parameter: "data" },
  );
}

/** One chain with its ladder of temperatures. What it draws depends only on its number and the orders it is given. */
export class Chain {
  readonly #random: Random;
  readonly #walkers: SurrogateWalker[] = [];
  #start?: Float64Array;
  #sweeps = 0;

  constructor(readonly setup: Setup, index: number) {
    this.#random = setup.random(`chain ${index}`);
  }

  /** Answers with a trace for each temperature while adapting, and otherwise with one. */
  obey(order: Order): Trace[] {
    const { space, likelihood } = this.setup, walkers = this.#walkers;
    if (order.kind === "start") {
      const fit = fitOrRefuse(this.setup, this.#random, order.starts);
      this.#start = fit.x;
      return [{ models: drawLinear(space, fit, this.#random, 60), logLikelihoods: [], examples: [] }];
    }
    order.tunings?.forEach((tuning, i) => {
      const start = walkers[0]?.state.x ?? this.#start!;
      walkers[i] ??= new SurrogateWalker(space, likelihood, ladder(i + 1)[i]!, this.#random, start);
      walkers[i].beta = ladder(i + 1)[i]! * (order.kind === "adapt" ? order.power : 1);
      walkers[i].tune(tuning);
    });
    const adapts = order.kind === "adapt";
    const traces = walkers.slice(0, adapts ? undefined : 1).map((): Trace => ({
      models: [],
      logLikelihoods: [],
      examples: [],
    }));
    walkers.forEach((walker, i) => Object.assign(walker, { adapts, examples: traces[i]?.examples }));
    const [draws, stride] = adapts ? [order.sweeps, 1] : [order.draws, order.stride];
    for (let draw = 0; draw < draws; draw++) {
      for (let i = 0; i < stride; i++) sweep(walkers, this.#sweeps++, this.#random);
      traces.forEach(({ models, logLikelihoods }, i) => {
        models.push(walkers[i]!.state.x.slice());
        logLikelihoods.push(walkers[i]!.state.logLikelihood);
      });
    }
    return traces;
  }
}
