/** Decides what the chains do, from what they have sent back. It never runs one, so it is the same on any threads. */
import type { Order, Trace } from "./chain.ts";
import type { Matrix } from "../../numerics/matrix.ts";
import { judge, type Verdict } from "../../numerics/diagnostics.ts";
import type { Setup } from "./setup.ts";
import { spread } from "../../numerics/spread.ts";
import type { Example } from "./surrogate.ts";
import { ladder, stepsInSweep } from "../tempering.ts";
import { chooseExamples, fitRegions, type Region, type Tuning } from "./tuning.ts";

/** Yields an order for every chain with the steps done and allowed, and is given each chain's reply. */
export type Schedule<Result> = Generator<{ order: Order; done: number; total: number }, Result, Trace[][]>;

export interface Sample {
  /** The kept models, chain by chain. */
  chains: Matrix[];
  verdict: Verdict;
  steps: number;
}

/** Sweeps in each round of the warm-up. The first round has no surrogate. */
const WARM_UP = [40, 50, 80, 110, 130];
const WARM = 0.5;
const TEMPERATURES = 4;
const MOST_EXAMPLES = 2000;
/** For each chain. Past this, every second draw is dropped. */
const MOST_KEPT = 3000;

export function sampleChains(setup: Setup): Schedule<Sample> {
  return new Scheduler(setup).run();
}

class Scheduler {
  #steps = 0;
  #tunings: Tuning[] = [];
  readonly #examples: Example[][] = [];
  readonly #budget: number;
  /** Most stations need fewer steps than this. Past twice as many, converging is enough, and the targets are given up. */
  readonly #enough: number;
  /** Receiver functions and H/V ratios give the posterior separate modes. */
  readonly #isRugged: boolean;

  constructor(readonly setup: Setup) {
    const { chains, max_steps } = setup.options.sampler;
    this.#isRugged = setup.likelihood.terms.some(({ set }) => set.kind === "rf" || set.kind === "hv");
    this.#enough = max_steps ?? chains * (this.#isRugged ? 8_000 : 2_500);
    this.#budget = max_steps ?? 3 * this.#enough;
  }

  *run(): Schedule<Sample> {
    const { temperatures } = this.setup.options.sampler;
    const starts = yield* this.#tell({ kind: "start", starts: this.#isRugged ? 10 : 1 }, 0);
    const archive = starts.flatMap(([trace]) => trace!.models);
    this.#tunings = Array(temperatures ?? 1).fill({ archive, regions: [] });
    yield* this.#warmUp(this.#isRugged ? [...WARM_UP, 200, 200] : WARM_UP);
    const first = yield* this.#sample((this.#isRugged ? 0.5 : 0.3) * this.#enough);
    if (first.verdict.converged || this.#steps > 0.6 * this.#budget) return first;
    // Slow mixing: all so far becomes warm-up, and chains that still disagree are given a ladder.
    const archived = spread(first.chains.flat(), MOST_EXAMPLES);
    this.#tunings[0] = { ...this.#tunings[0]!, archive: archived };
    const rungs = temperatures ?? ((first.verdict.rhat ?? Infinity) > 1.2 ? TEMPERATURES : 1);
    while (this.#tunings.length < rungs) this.#tunings.push(this.#tunings[0]);
    yield* this.#warmUp([200, 200]);
    return yield* this.#sample(this.#budget);
  }

  get #stepsPerSweep(): number {
    return this.setup.options.sampler.chains * stepsInSweep(this.#tunings.length);
  }

  *#tell(order: Order, sweeps: number): Schedule<Trace[][]> {
    const replies = yield { order, done: Math.min(this.#steps, this.#budget), total: this.#budget };
    this.#steps += sweeps * this.#stepsPerSweep;
    return replies;
  }

  /** The chains pool what they find, so each can propose the modes that the others are in. */
  *#warmUp(rounds: number[]): Schedule<void> {
    const wanted = rounds.reduce((sum, sweeps) => sum + sweeps) * this.#stepsPerSweep;
    const share = Math.min(1, 0.25 * (this.#budget - this.#steps) / wanted);
    for (const [i, round] of rounds.entries()) {
      const sweeps = Math.ceil(round * share);
      // All rounds but the last run warm, so that the surrogate learns the posterior's tails.
      const power = i < rounds.length - 2 ? WARM : 1;
      const replies = yield* this.#tell({ kind: "adapt", sweeps, power, tunings: this.#tunings }, sweeps);
      this.#tunings = this.#tunings.map((old, rung) => {
        const models = replies.flatMap((traces) => traces[rung]!.models);
        // The next temperature up has seen more of the tails.
        const found = replies.flatMap((traces) =>
          traces.slice(rung, rung + 2).flatMap(({ examples }) => examples)
        );
        const archive = spread(
          [...spread(old.archive, Math.max(models.length / 2, 60)), ...models],
          MOST_EXAMPLES,
        );
        return { archive, regions: this.#fitRegions(rung, power, archive, found) };
      });
    }
  }

  /** At one temperature, from the examples so far and those just `found`. */
  #fitRegions(rung: number, power: number, models: Matrix, found: Example[]): Region[] {
    const { space, likelihood } = this.setup;
    const earlier = spread(
      this.#examples[rung] ?? [],
      Math.max(MOST_EXAMPLES - found.length, MOST_EXAMPLES / 2),
    );
    const examples = this.#examples[rung] = chooseExamples(space, [...earlier, ...found], 2 * MOST_EXAMPLES);
    return fitRegions(
      space,
      likelihood,
      models,
      examples,
      this.#isRugged ? 8 : 4,
      power * ladder(rung + 1)[rung]!,
    );
  }

  /** Samples until the targets are met. Chains that are far from them after `patience` steps stop. */
  *#sample(patience: number): Schedule<Sample> {
    const { chains, draws, target_rhat, target_ess } = this.setup.options.sampler;
    let kept: Trace[] = [], stride = 1, wanted = Math.max(300, draws / chains), verdict: Verdict | undefined;
    let learnt = 0;
    const found: Example[] = [];
    let lagging: string[] | undefined = this.setup.space.axes.map((axis) => this.setup.space.names[axis]!);
    if (lagging.length === 0) lagging = undefined;
    const meetsTargets = ({ converged, rhat, ess }: Verdict): boolean =>
      converged && rhat! <= target_rhat && ess! >= target_ess;
    for (;;) {
      const isOnCourse = verdict && verdict.rhat !== null && verdict.rhat <= 1.05 && verdict.ess! >= 100;
      const limit = verdict?.converged
        ? Math.min(2 * this.#enough, this.#budget)
        : isOnCourse
        ? this.#budget
        : patience;
      const room = Math.floor((limit - this.#steps) / this.#stepsPerSweep / stride);
      if (verdict && room < 20) break;
      const count = Math.max(4, Math.min(Math.ceil(wanted / stride), room));
      // The regions are fitted afresh ever more seldom, which keeps the chains' limit (Haario et al. 2001).
      const drawn = kept.flatMap(({ models }) => models), isDue = drawn.length * stride > 2 * learnt;
      if (isDue) {
        const { archive } = this.#tunings[0]!, all = spread([...archive, ...drawn], 2 * MOST_EXAMPLES);
        this.#tunings[0] = { archive, regions: this.#fitRegions(0, 1, all, found.splice(0)) };
        learnt = drawn.length * stride;
      }
      const tunings = verdict && !isDue ? undefined : this.#tunings;
      const replies = yield* this.#tell({ kind: "sample", draws: count, stride, tunings }, count * stride);
      for (const [trace] of replies) found.push(...spread(trace!.examples, MOST_EXAMPLES));
      kept = replies.map(([trace], i) => ({
        models: [...kept[i]?.models ?? [], ...trace!.models],
        logLikelihoods: [...kept[i]?.logLikelihoods ?? [], ...trace!.logLikelihoods],
        examples: [],
      }));
      for (; kept[0]!.models.length > Math.max(MOST_KEPT, 2 * target_ess); stride *= 2) {
        kept = kept.map(halve);
      }
      // Judging every quantity is slow, and needless while those that lag still miss the targets.
      verdict = judge(this.#watched(kept, lagging));
      if (lagging && meetsTargets(verdict)) verdict = judge(this.#watched(kept));
      if (meetsTargets(verdict)) {
        return { chains: kept.map(({ models }) => models), verdict, steps: this.#steps };
      }
      lagging = verdict.worst ? [...lagging ?? [], verdict.worst, verdict.slowest!] : undefined;
      const shortfall = Math.max(
        target_ess / (verdict.ess ?? 1),
        ((verdict.rhat ?? 2) - 1) / (target_rhat - 1),
      );
      wanted = kept[0]!.models.length * stride *
        Math.min(Math.max(1.1 * shortfall - 1, 0.12), verdict.ess! > 120 ? 0.3 : 0.6);
    }
    return {
      chains: kept.map(({ models }) => models),
      verdict: judge(this.#watched(kept)),
      steps: this.#steps,
    };
  }

  #watched(kept: Trace[], only?: string[]): Record<string, Float64Array[]> {
    const { space: { names }, likelihood } = this.setup;
    const drawsOf = ({ models, logLikelihoods }: Trace, i: number): Float64Array =>
      new Float64Array(i < names.length ? models.map((x) => x[i]!) : logLikelihoods);
    return Object.fromEntries(
      [...names, ...likelihood.size > 0 ? ["likelihood"] : []].flatMap((name, i) =>
        only?.includes(name) === false ? [] : [[name, kept.map((trace) => drawsOf(trace, i))]]
      ),
    );
  }
}

/** Keeps the last draw, so that those to come follow at an even stride. */
function halve({ models, logLikelihoods, examples }: Trace): Trace {
  const keep = (_: unknown, i: number): boolean => (models.length - i) % 2 === 1;
  return { models: models.filter(keep), logLikelihoods: logLikelihoods.filter(keep), examples };
}
