import type { Posterior } from "../posterior/posterior.ts";
import { discrepancyWarnings } from "./anisotropy.ts";
import { Chain, fitOrRefuse } from "./spline/chain.ts";
import { chainMeans, summarisePrior, toDraws } from "./columns.ts";
import { applyShenThreshold, describeFits } from "./fits.ts";
import { drawLinear } from "./spline/linear-fit.ts";
import { drawPrior } from "./spline/model-space.ts";
import { checkOptions } from "./options.ts";
import type { StationProblem } from "./problem.ts";
import { type Sample, sampleChains, type Schedule } from "./spline/schedule.ts";
import { type Setup, setUp } from "./spline/setup.ts";
import { spread } from "../numerics/spread.ts";
import { VoronoiChain } from "./transdimensional/chain.ts";
import { voronoiInversion } from "./transdimensional/invert.ts";
import { setUpVoronoi } from "./transdimensional/setup.ts";
import {
  fitWarnings,
  LINEAR_WARNING,
  mixingWarnings,
  modeWarnings,
  SHEN_WEIGHTING_WARNING,
} from "./warnings.ts";

export const INVERSION_UNITS: Record<string, string> = {
  density: "g/cm3",
  vsv: "km/s",
  vsh: "km/s",
  xi: "",
  vs: "km/s",
  vpvs: "",
  moho: "km",
  sediment: "km",
};

export interface InvertHooks {
  /** In steps. `total` is the budget, and a station that meets its targets early jumps to it. */
  progress?(done: number, total: number): void;
  signal?: AbortSignal;
}

/** The draws that are solved again for the predicted bands, and the draws that summarise the prior. */
const PREDICTED_DRAWS = 200, PRIOR_DRAWS = 500;

/** An inversion by any sampler, in the parts that threads can share. Orders and replies are plain data. */
export interface Plan {
  /** None for a linearised fit. */
  chains: number;
  createChain(index: number): { obey(order: unknown): unknown };
  /** Yields an order for every chain, and is given each chain's reply. */
  schedule(hooks: InvertHooks): Generator<{ order: unknown }, Posterior, unknown[]>;
}

export function planInversion(problem: StationProblem): Plan {
  const { kind, chains } = checkOptions(problem.options).sampler;
  if (kind === "transdimensional") {
    const setup = setUpVoronoi(problem);
    return {
      chains,
      createChain: (index) => new VoronoiChain(setup, index),
      schedule: ({ progress }) => voronoiInversion(setup, progress),
    };
  }
  const setup = setUp(problem);
  return {
    chains: kind === "linear" ? 0 : chains,
    createChain: (index) => new Chain(setup, index),
    schedule: (hooks) => inversion(setup, hooks),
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

/** The whole inversion, but for running the chains, which is left to the caller. */
export function* inversion(setup: Setup, { progress, signal }: InvertHooks): Schedule<Posterior> {
  const schedule = setup.options.sampler.kind === "linear" ? undefined : sampleChains(setup);
  let next = schedule?.next(), total = 1;
  signal?.throwIfAborted();
  for (; next && !next.done; next = schedule!.next(yield next.value)) {
    progress?.(next.value.done, total = next.value.total);
  }
  const posterior = assemble(setup, next?.value ?? linearSample(setup));
  progress?.(total, total);
  return posterior;
}

function linearSample(setup: Setup): Sample {
  const random = setup.random("linear"),
    fit = fitOrRefuse(setup, random, setup.problem.data.rf?.length ? 40 : 4);
  const draws = drawLinear(setup.space, fit, random, setup.options.sampler.draws);
  return { chains: [draws], verdict: { converged: false, rhat: null, ess: null }, steps: 0 };
}

function assemble(setup: Setup, { chains, verdict, steps }: Sample): Posterior {
  const { problem: { id, lon, lat, elevationM, seed }, options: { prior, sampler }, space, sets } = setup;
  const isLinear = sampler.kind === "linear";
  const all = sampler.acceptance === "shen" ? applyShenThreshold(setup, chains.flat()) : chains.flat();
  const models = spread(all, sampler.draws), columns = models.map((x) => space.column(x));
  const fits = describeFits(setup, spread(all, PREDICTED_DRAWS));
  const means = chainMeans(chains.map((chain) => spread(chain, 250).map((x) => space.column(x))));
  const overcounts = sampler.weighting === "shen" && sets.some(({ kind }) => kind === "rf");
  return {
    id,
    lon,
    lat,
    ...elevationM === undefined ? {} : { elevationM },
    ...toDraws(columns),
    inversion: {
      sampler: sampler.kind,
      seed,
      converged: verdict.converged,
      ...isLinear ? { approximate: true } : {},
      rhat: verdict.rhat,
      ess: verdict.ess,
      chains: isLinear ? 0 : chains.length,
      steps,
      fits,
      prior: summarisePrior(drawPrior(space, setup.random("prior"), PRIOR_DRAWS).map((x) => space.column(x))),
      chainMeans: isLinear ? {} : means,
      warnings: [
        ...isLinear ? [LINEAR_WARNING] : mixingWarnings(verdict, means),
        ...modeWarnings(columns),
        ...sampler.likelihood ? fitWarnings(fits) : ["The likelihood was off: these are draws of the prior."],
        ...sampler.likelihood ? discrepancyWarnings(prior, fits) : [],
        ...overcounts ? [SHEN_WEIGHTING_WARNING] : [],
      ],
    },
  };
}
