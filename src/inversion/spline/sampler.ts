/** Shen's (2014) model of splines: sampled by chains, or fitted by linearising. */
import { sum } from "d3-array";
import { spread } from "../../numerics/spread.ts";
import type { Limits } from "../adequacy.ts";
import { chainMeans, type Column, summarisePrior } from "../columns.ts";
import { independence } from "../data-sets.ts";
import { describeFits, PREDICTED_DRAWS } from "../fits.ts";
import type { Findings, Sampler } from "../sampler.ts";
import { Chain, fitOrRefuse } from "./chain.ts";
import { drawFitting } from "./linear-fit.ts";
import { chiSquared } from "./likelihood.ts";
import { drawPrior } from "./model-space.ts";
import { SPLINE_OPTIONS } from "./options.ts";
import { outlierWarning } from "./outliers.ts";
import { CRUST, MOHO, SEDIMENT, splinePrior, VPVS } from "./prior.ts";
import { type Sample, sampleChains } from "./schedule.ts";
import { type Setup, setUp } from "./setup.ts";
import { applyShenThreshold } from "./shen-acceptance.ts";

const PRIOR_DRAWS = 500;
const LINEAR_WARNING = "This is a linearised fit with an approximate Gaussian posterior. It describes one " +
  "mode, its intervals can be too narrow, and no chain was run to test it.";

const SHEN_WEIGHTING_WARNING =
  "Shen's weighting counts every sample of a receiver function as independent, " +
  "so finer sampling gives narrower intervals.";

export const spline: Sampler<typeof SPLINE_OPTIONS> = {
  options: SPLINE_OPTIONS,
  start(station) {
    const setup = setUp(station);
    return {
      chains: station.options.sampler.chains,
      createChain: (index) => new Chain(setup, index),
      *schedule() {
        return describe(setup, yield* sampleChains(setup));
      },
    };
  },
};

export const linear: Sampler<typeof SPLINE_OPTIONS> = {
  options: SPLINE_OPTIONS,
  start(station) {
    const setup = setUp(station);
    return {
      ...spline.start(station),
      chains: 0,
      // deno-lint-ignore require-yield -- it has no chain to give an order to.
      *schedule() {
        const random = setup.random("linear");
        const fit = fitOrRefuse(setup, random, setup.sets.some(({ kind }) => kind === "rf") ? 40 : 4);
        const chains = [drawFitting(setup.space, setup.likelihood, fit, random, setup.options.sampler.draws)];
        const found = describe(setup, {
          chains,
          verdict: { converged: false, rhat: null, ess: null },
          steps: 0,
        });
        return { ...found, approximate: true, chainMeans: {}, warnings: [LINEAR_WARNING, ...found.warnings] };
      },
    };
  },
};

function describe(setup: Setup, { chains, verdict, steps }: Sample): Findings {
  const { options: { prior, sampler }, space, sets, likelihood } = setup;
  const all = sampler.acceptance === "shen" ? applyShenThreshold(setup, chains.flat()) : chains.flat();
  const models = spread(all, PREDICTED_DRAWS), evaluate = likelihood.createEvaluator();
  const residuals = models.flatMap((x) => {
    const own = new Float64Array(likelihood.size);
    return evaluate(space.layers(x), own) > -Infinity ? [own] : [];
  });
  const noise = likelihood.terms.map((term) => ({
    name: term.set.name,
    scale: term.noise,
    ...sampler.weighting === "shen" && { independent: sum(independence(term.set)) },
    chiSquares: residuals.map((own) => chiSquared(term, own)),
  }));
  const overcounts = sampler.weighting === "shen" && sets.some(({ kind }) => kind === "rf");
  const columnOf = (x: Float64Array): Column => ({ ...space.column(x), parameters: x });
  const priorDraws = drawPrior(space, setup.random("prior"), PRIOR_DRAWS).map(columnOf);
  return {
    draws: spread(all, sampler.draws).map(columnOf),
    verdict,
    steps,
    ...describeFits(sets, prior, models, (x) => space.layers(x), noise),
    prior: summarisePrior(priorDraws),
    bounds: { draws: priorDraws, limits: limitsOf(setup) },
    outliers: setup.outliers.map(({ set, index, residual }) => ({
      set: set.name,
      period: set.x[index]!,
      residual: Number(residual.toPrecision(3)),
    })),
    chainMeans: chainMeans(chains.map((chain) => spread(chain, 250).map(columnOf))),
    warnings: [...setup.outliers.map(outlierWarning), ...overcounts ? [SHEN_WEIGHTING_WARNING] : []],
  };
}

function limitsOf({ options: { prior }, sets }: Setup): Limits {
  const { ranges, crustCount } = splinePrior(prior, sets), mantle = ranges[CRUST + crustCount]!;
  return {
    moho: { range: ranges[MOHO]!, option: "prior.moho" },
    sediment: { range: ranges[SEDIMENT]!, option: "prior.sediment" },
    crust_vpvs: { range: ranges[VPVS]!, option: "prior.crust_vpvs" },
    mantle_vs: {
      range: mantle,
      option: "prior.mantle_vs",
      ...mantle[1] === prior.max_vs && { upperOption: "prior.mantle_vs and prior.max_vs" },
    },
  };
}
