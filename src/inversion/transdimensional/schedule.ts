/** Decides what the chains do, from what they have sent back. It never runs one, so it is the same on any threads. */
import { type DataSet, isCurve } from "../data-sets.ts";
import { judge, type Verdict } from "../../numerics/diagnostics.ts";
import { stepsInSweep } from "../tempering.ts";
import type { Model } from "./cells.ts";
import type { VoronoiOrder, VoronoiTrace } from "./chain.ts";
import type { VoronoiSetup } from "./setup.ts";
import { Watched } from "./watched.ts";

export type VoronoiSchedule<Result> = Generator<
  { order: VoronoiOrder; done: number; total: number },
  Result,
  VoronoiTrace[]
>;

export interface VoronoiSample {
  chains: Model[][];
  verdict: Verdict;
  steps: number;
  solved: number;
  /** Chains that the burn-in moved out of a far poorer mode. */
  restarted: number;
}

/** Each stage's seconds of receiver function (Gao 2019, section 4.2.3), power of the likelihood, and share of steps. */
const BURN_IN = [
  [-Infinity, 0.1, 1],
  [-Infinity, 0.5, 1],
  [3, 0.5, 1],
  [5, 0.5, 1],
  [15, 0.3, 2],
  [Infinity, 0.3, 2],
  [Infinity, 0.6, 2],
  [Infinity, 1, 2],
  [Infinity, 1, 2],
  [Infinity, 1, 1],
] as const;
const BURN_IN_SHARE = 0.15, BURN_IN_DRAWS = 40;
export const STEPS_A_CHAIN = 1_400_000;
/** Receiver functions pin more parameters than curves do, so their temperatures must lie closer to swap. */
const COOLING = { curves: 0.45, traces: 0.6 }, TEMPERATURES = 3;
/**
 * A walker that feels fewer data than this takes their signal for noise. Its noise scale runs away, and none of its
 * models is ever good enough to swap.
 */
const FEWEST_DATA = 10, CLOSEST = 0.8;
/** A chain whose best recent log-likelihood is this far under another's median is stuck. */
const STUCK = 5;
/**
 * For each chain: the steps past which the burn-in grows more slowly than the budget, and the draws kept if all of that is
 * spent. Curves alone are usually done with a small part of it.
 */
const PACE = { curves: { usual: 100_000, kept: 4800 }, traces: { usual: STEPS_A_CHAIN, kept: 1200 } };
/** Convergence is tested after this many draws a chain, then whenever they have grown by a share, and at least 8 times. */
const FIRST_CHECK = 150, GROWTH = 0.2, CHECKS = 8;

export function* sampleVoronoi(setup: VoronoiSetup): VoronoiSchedule<VoronoiSample> {
  const { sets, options: { sampler } } = setup;
  const cooling = coolingOf(sets), pace = PACE[setup.prior.hasTraces ? "traces" : "curves"];
  const length = sampler.temperatures ?? (sampler.likelihood ? TEMPERATURES : 1);
  const betas = Array.from({ length }, (_, i) => cooling ** i);
  const total = sampler.max_steps ?? sampler.chains * STEPS_A_CHAIN;
  const stepsPerSweep = sampler.chains * stepsInSweep(betas.length);
  let steps = 0, solved = 0, restarted = 0;
  function* tell(order: VoronoiOrder): VoronoiSchedule<VoronoiTrace[]> {
    const traces = yield { order, done: Math.min(steps, total), total };
    steps += order.draws * order.stride * stepsPerSweep;
    for (const trace of traces) solved += trace.solved;
    return traces;
  }

  // A long run is for slow mixing, and gains little from a burn-in as long in proportion.
  const usual = sampler.chains * pace.usual,
    burnIn = BURN_IN_SHARE * Math.min(total, Math.sqrt(total * usual));
  const unit = burnIn / stepsPerSweep / BURN_IN.reduce((sum, stage) => sum + stage[2], 0);
  const isProgressive = (sampler.progressive ?? true) && sets.some(isCurve);
  let traces: VoronoiTrace[] = [];
  for (const [i, [seconds, power, share]] of BURN_IN.entries()) {
    const restarts = BURN_IN[i - 1]?.[1] === 1 ? rescue(traces) : [];
    restarted += restarts.filter(Boolean).length;
    const untilSeconds = isProgressive ? seconds : Infinity;
    const stage = { betas: betas.map((beta) => beta * power), untilSeconds, restarts };
    const draws = Math.min(BURN_IN_DRAWS, Math.ceil(unit * share));
    traces = yield* tell({ draws, stride: Math.max(Math.round(unit * share / draws), 1), stage });
  }

  const sweeps = Math.max(Math.floor((total - steps) / stepsPerSweep), 8), watched = new Watched(setup);
  const wanted = Math.max(pace.kept, 2 * sampler.target_ess, 2 * sampler.draws / sampler.chains);
  const stride = Math.max(Math.floor(sweeps / wanted), 1), most = Math.floor(sweeps / stride);
  const kept = traces.map((): VoronoiTrace => ({ models: [], logLikelihoods: [], solved: 0 }));
  // Past this many steps, converging is enough, and the targets are given up.
  const enough = sampler.max_steps ?? total / 2;
  for (let count = 0;;) {
    const due = Math.min(Math.max(FIRST_CHECK, GROWTH * count), most / CHECKS);
    const draws = Math.min(Math.max(Math.ceil(due), 8), most - count);
    (yield* tell({ draws, stride })).forEach(({ models, logLikelihoods }, i) => {
      kept[i]!.models = kept[i]!.models.concat(models);
      kept[i]!.logLikelihoods = kept[i]!.logLikelihoods.concat(logLikelihoods);
    });
    count += draws;
    if (count < most && count * sampler.chains < sampler.draws) continue;
    const verdict = judge(watched.quantities(kept));
    const isDone = verdict.converged &&
      (steps >= enough || (verdict.rhat! <= sampler.target_rhat && verdict.ess! >= sampler.target_ess));
    if (isDone || count >= most) {
      return { chains: kept.map(({ models }) => models), verdict, steps, solved, restarted };
    }
  }
}

/** The ratio of one temperature's power of the likelihood to the next colder one's. */
function coolingOf(sets: DataSet[]): number {
  if (sets.some(({ kind }) => kind === "rf")) return COOLING.traces;
  const count = sets.filter(isCurve).reduce((sum, { x }) => sum + x.length, 0);
  return Math.min(Math.max((FEWEST_DATA / count) ** (1 / (TEMPERATURES - 1)), COOLING.curves), CLOSEST);
}

/** The last model of the best chain, for each chain that is stuck. */
function rescue(traces: VoronoiTrace[]): (Model | undefined)[] {
  const recent = traces.map(({ logLikelihoods: all }) => all.slice(all.length >> 1).sort((a, b) => a - b));
  const medians = recent.map((sorted) => sorted[sorted.length >> 1]!), best = Math.max(...medians);
  const model = traces[medians.indexOf(best)]!.models.at(-1);
  return recent.map((sorted) => sorted.at(-1)! < best - STUCK ? model : undefined);
}
