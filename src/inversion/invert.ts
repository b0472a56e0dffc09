import { InputError } from "../errors.ts";
import { Random } from "../numerics/random.ts";
import { NARROWING_UNITS } from "../posterior/narrowing.ts";
import type { Posterior } from "../posterior/posterior.ts";
import { edgeFlags, fitFlags } from "./adequacy.ts";
import { checkAnisotropyData, discrepancyWarnings } from "./anisotropy.ts";
import { type Column, toDraws } from "./columns.ts";
import { type DataSet, listDataSets } from "./data-sets.ts";
import type { StationProblem } from "./problem.ts";
import type { Findings, Run } from "./sampler.ts";
import { checkOptions, type RunOptions, SAMPLERS } from "./samplers.ts";
import { mixingWarnings, modeWarnings, pickWarnings } from "./warnings.ts";

export const INVERSION_UNITS: Record<string, string> = {
  density: "g/cm3",
  vsv: "km/s",
  vsh: "km/s",
  xi: "",
  vs: "km/s",
  vpvs: "",
  moho: "km",
  sediment: "km",
  crust_step: "km",
  ...NARROWING_UNITS,
};

export interface InvertHooks {
  /** In steps. `total` is the budget, and a station that meets its targets early jumps to it. */
  progress?(done: number, total: number): void;
  signal?: AbortSignal;
  /** Called once, with the models that become the posterior's draws, in their order. */
  onDraws?(columns: Column[]): void;
}

/** An inversion by any sampler, in the parts that threads can share. */
export interface Plan extends Omit<Run, "schedule"> {
  /** Yields an order for every chain, and is given each chain's reply. */
  schedule(hooks: InvertHooks): Generator<{ order: unknown }, Posterior, unknown[]>;
}

export function checkStation(
  problem: StationProblem,
): { options: RunOptions; sets: DataSet[]; random(purpose: string): Random } {
  const options = checkOptions(problem.options), sets = listDataSets(problem.data);
  checkAnisotropyData(options.prior, sets);
  if (sets.some(({ kind }) => kind === "rf" || kind === "hk") && options.prior.water_depth > 0) {
    throw new InputError("a receiver function cannot be inverted under water", {
      parameter: "prior.water_depth",
    });
  }
  return { options, sets, random: (purpose) => new Random(problem.seed, `${problem.id}/${purpose}`) };
}

export function planInversion(problem: StationProblem): Plan {
  const station = checkStation(problem), run = SAMPLERS[station.options.sampler.kind].start(station);
  return {
    ...run,
    *schedule({ progress, signal, onDraws }) {
      signal?.throwIfAborted();
      const schedule = run.schedule();
      let next = schedule.next(), total = 1;
      for (; !next.done; next = schedule.next((yield next.value) as never[])) {
        progress?.(next.value.done, total = next.value.total);
      }
      progress?.(total, total);
      onDraws?.(next.value.draws);
      return toPosterior(problem, station.options, run.chains, next.value);
    },
  };
}

/** Inverts one station on this thread. The problem alone fixes the result. */
export function invertStation(problem: StationProblem, hooks: InvertHooks = {}): Posterior {
  const plan = planInversion(problem), schedule = plan.schedule(hooks);
  const chains = Array.from({ length: plan.chains }, (_, i) => plan.createChain(i));
  for (let next = schedule.next();;) {
    if (next.done) return next.value;
    const { order } = next.value;
    next = schedule.next(chains.map((chain) => {
      hooks.signal?.throwIfAborted();
      return chain.obey(order);
    }));
  }
}

function toPosterior(
  { id, lon, lat, elevationM, seed }: StationProblem,
  { prior, sampler }: RunOptions,
  chains: number,
  { draws, verdict, warnings, bounds, ...found }: Findings,
): Posterior {
  const { converged, rhat, ess } = verdict;
  const flags = sampler.likelihood
    ? [...fitFlags(found.fits), ...edgeFlags(draws, bounds.draws, bounds.limits)]
    : undefined;
  return {
    id,
    lon,
    lat,
    ...elevationM === undefined ? {} : { elevationM },
    ...toDraws(draws),
    inversion: {
      sampler: sampler.kind,
      seed,
      converged,
      rhat,
      ess,
      chains,
      ...found,
      ...flags && { adequate: flags.length === 0, flags },
      warnings: [
        ...found.approximate ? [] : mixingWarnings(verdict, found.chainMeans),
        ...warnings,
        ...modeWarnings(draws.filter(({ surfaces }) => !Number.isNaN(surfaces.moho))),
        ...flags
          ? [
            ...flags.map(({ message }) => message),
            ...discrepancyWarnings(prior, found.fits),
            ...pickWarnings(found.hk),
          ]
          : ["The likelihood was off: these are draws of the prior."],
      ],
    },
  };
}
