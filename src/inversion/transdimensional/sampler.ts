/** Gao's (2019) model of layers, whose number is sampled too. */
import { spread } from "../../numerics/spread.ts";
import type { Limits } from "../adequacy.ts";
import { chainMeans, type Column, summarisePrior } from "../columns.ts";
import { describeFits, PREDICTED_DRAWS } from "../fits.ts";
import { toRange } from "../options.ts";
import type { Findings, Sampler } from "../sampler.ts";
import type { Model } from "./cells.ts";
import { VoronoiChain } from "./chain.ts";
import { toColumn } from "./column.ts";
import { crowdingWarnings, describeLayers, mohoWarnings } from "./layer-report.ts";
import { Misfit, reachKm } from "./misfit.ts";
import { VORONOI_OPTIONS } from "./options.ts";
import { sampleVoronoi, STEPS_A_CHAIN, type VoronoiSample } from "./schedule.ts";
import { drawAllowed, setUpVoronoi, type VoronoiSetup } from "./setup.ts";

const PRIOR_DRAWS = 4000;

export const transdimensional: Sampler<typeof VORONOI_OPTIONS> = {
  options: VORONOI_OPTIONS,
  cost: { cheapness: 10, stepsAChain: STEPS_A_CHAIN },
  start(station) {
    const setup = setUpVoronoi(station);
    return {
      chains: station.options.sampler.chains,
      createChain: (index) => new VoronoiChain(setup, index),
      *schedule() {
        const misfit = new Misfit(setup.prior, setup.sets, setup.options.sampler),
          random = setup.random("prior");
        // First, so that a prior that cannot be met is refused before any chain runs.
        const prior = Array.from(
          { length: PRIOR_DRAWS },
          () => toColumn(drawAllowed(misfit, random), misfit.layering),
        );
        return describe(setup, misfit, prior, yield* sampleVoronoi(setup));
      },
    };
  },
};

function describe(setup: VoronoiSetup, misfit: Misfit, prior: Column[], sample: VoronoiSample): Findings {
  const { chains, verdict, steps, solved, restarted } = sample, all = chains.flat();
  const byChain = chains.map((chain) => chain.map((model) => toColumn(model, misfit.layering)));
  const layers = describeLayers(byChain.flat(), prior, setup.options.prior.water_depth);
  const withMoho = (list: Column[]): Column[] => list.filter(({ surfaces }) => !Number.isNaN(surfaces.moho));
  const fits = fitsOf(setup, misfit, spread(all, PREDICTED_DRAWS)), means = chainMeans(byChain);
  const found = byChain.map(withMoho).filter((chain) => chain.length > 0);
  if (found.length > 0) means.moho = chainMeans(found).moho!;
  else delete means.moho;
  const summary = summarisePrior(prior), priorMohos = withMoho(prior);
  if (priorMohos.length > 0) summary.surfaces.moho = summarisePrior(priorMohos).surfaces.moho!;
  else delete summary.surfaces.moho;
  return {
    draws: spread(byChain.flat(), setup.options.sampler.draws),
    verdict,
    steps,
    ...fits,
    bounds: { draws: prior, limits: limitsOf(setup) },
    prior: summary,
    chainMeans: means,
    transdimensional: { ...layers, solved, restarted },
    warnings: [
      ...mohoWarnings(layers),
      ...crowdingWarnings(all.map(({ cuts }) => cuts[0]!.length + 1), setup.prior.partitions[0]!.cells),
    ],
  };
}

/** The Moho, the sediment and Vs have hard limits only where the user gives them. */
function limitsOf({ options: { prior: { moho, sediment, vs } }, prior }: VoronoiSetup): Limits {
  return {
    ...moho !== undefined && { moho: { range: toRange(moho), option: "prior.moho" } },
    ...sediment !== undefined && { sediment: { range: toRange(sediment), option: "prior.sediment" } },
    ...vs && { mantle_vs: { range: vs, option: "prior.vs" } },
    crust_vpvs: { range: prior.vpvs, option: "prior.vpvs" },
  };
}

function fitsOf(setup: VoronoiSetup, misfit: Misfit, models: Model[]): Pick<Findings, "fits" | "hk"> {
  const { sets, options } = setup,
    { layering } = misfit,
    random = setup.random("noise"),
    reach = reachKm(sets);
  const draws = models.flatMap((model) =>
    misfit.logLikelihood(model) > -Infinity ? [misfit.drawNoise(random)] : []
  );
  const noise = misfit.noises.map(({ set, scale }, k) => ({
    name: set.name,
    scale,
    chiSquares: draws.map((draw) => draw[k]!.chiSquared),
  }));
  return describeFits(
    sets,
    options.prior,
    models,
    (model) => (layering.build(model), layering.forSurfaceWaves(reach)),
    noise,
  );
}
