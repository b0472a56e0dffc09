import type { Posterior } from "../../posterior/posterior.ts";
import type { Fit } from "../../posterior/report.ts";
import { discrepancyWarnings } from "../anisotropy.ts";
import { chainMeans, type Column, summarisePrior, toDraws } from "../columns.ts";
import { describeFits, PROBABILITIES, toBand } from "../fits.ts";
import { Likelihood } from "../likelihood.ts";
import { spread } from "../../numerics/spread.ts";
import { fitWarnings, mixingWarnings, modeWarnings } from "../warnings.ts";
import type { Model } from "./cells.ts";
import { toColumn } from "./column.ts";
import { crowdingWarnings, describeLayers, mohoWarnings } from "./layer-report.ts";
import { Misfit, reachKm } from "./misfit.ts";
import { sampleVoronoi, type VoronoiSample, type VoronoiSchedule } from "./schedule.ts";
import { drawAllowed, type VoronoiSetup } from "./setup.ts";

const PREDICTED_DRAWS = 200, PRIOR_DRAWS = 4000;

/** The whole inversion, but for running the chains, which is left to the caller. */
export function* voronoiInversion(
  setup: VoronoiSetup,
  progress?: (done: number, total: number) => void,
): VoronoiSchedule<Posterior> {
  const misfit = new Misfit(setup.prior, setup.sets, setup.options.sampler), random = setup.random("prior");
  // First, so that a prior that cannot be met is refused before any chain runs.
  const prior = Array.from(
    { length: PRIOR_DRAWS },
    () => toColumn(drawAllowed(misfit, random), misfit.layering),
  );
  const schedule = sampleVoronoi(setup);
  let next = schedule.next(), total = 1;
  for (; !next.done; next = schedule.next(yield next.value)) {
    progress?.(next.value.done, total = next.value.total);
  }
  const posterior = assemble(setup, misfit, prior, next.value);
  progress?.(total, total);
  return posterior;
}

function assemble(setup: VoronoiSetup, misfit: Misfit, prior: Column[], sample: VoronoiSample): Posterior {
  const { problem: { id, lon, lat, elevationM, seed }, options: { sampler } } = setup;
  const { chains, verdict, steps, solved, restarted } = sample, all = chains.flat();
  const byChain = chains.map((chain) => chain.map((model) => toColumn(model, misfit.layering)));
  const columns = spread(byChain.flat(), sampler.draws);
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
    id,
    lon,
    lat,
    ...elevationM === undefined ? {} : { elevationM },
    ...toDraws(columns),
    inversion: {
      sampler: sampler.kind,
      seed,
      converged: verdict.converged,
      rhat: verdict.rhat,
      ess: verdict.ess,
      chains: chains.length,
      steps,
      fits,
      prior: summary,
      chainMeans: means,
      transdimensional: { ...layers, solved, restarted },
      warnings: [
        ...mixingWarnings(verdict, means),
        ...mohoWarnings(layers),
        ...sampler.likelihood ? discrepancyWarnings(setup.options.prior, fits) : [],
        ...modeWarnings(withMoho(columns)),
        ...crowdingWarnings(all.map(({ cuts }) => cuts[0]!.length + 1), setup.prior.partitions[0]!.cells),
        ...sampler.likelihood ? fitWarnings(fits) : ["The likelihood was off: these are draws of the prior."],
      ],
    },
  };
}

function fitsOf(setup: VoronoiSetup, misfit: Misfit, models: Model[]): Record<string, Fit> {
  const { sets, options } = setup,
    { layering } = misfit,
    random = setup.random("noise"),
    reach = reachKm(sets);
  const layers = (model: Model) => (layering.build(model), layering.forSurfaceWaves(reach));
  // This sampler has its own noise, whose scales are filled in below.
  const likelihood = new Likelihood([], options.sampler, options.prior);
  const fits = describeFits({ sets, space: { layers }, likelihood, options }, models);
  const draws = models.flatMap((model) =>
    misfit.logLikelihood(model) > -Infinity ? [misfit.drawNoise(random)] : []
  );
  misfit.noises.forEach(({ set, scale }, k) => {
    fits[set.name]!.noiseScale = toBand(
      scale.quantiles(draws.map((draw) => draw[k]!.chiSquared), PROBABILITIES),
    );
  });
  return fits;
}
