import { InputError } from "../../errors.ts";
import { Random } from "../../numerics/random.ts";
import { checkAnisotropyData } from "../anisotropy.ts";
import { type DataSet, listDataSets } from "../data-sets.ts";
import { checkOptions, type Options } from "../options.ts";
import type { StationProblem } from "../problem.ts";
import type { Model } from "./cells.ts";
import type { Misfit } from "./misfit.ts";
import { VoronoiPrior } from "./prior.ts";

/** A checked problem. Every thread makes its own from the same plain data. */
export interface VoronoiSetup {
  problem: StationProblem;
  options: Options;
  sets: DataSet[];
  prior: VoronoiPrior;
  /** The stream for one purpose, fixed by the seed and the station's id. */
  random(purpose: string): Random;
}

const TRIES = 100_000;

export function setUpVoronoi(problem: StationProblem): VoronoiSetup {
  const options = checkOptions(problem.options), sets = listDataSets(problem.data);
  if (sets.some(({ kind }) => kind === "rf") && options.prior.water_depth > 0) {
    throw new InputError("a receiver function cannot be inverted under water", {
      parameter: "prior.water_depth",
    });
  }
  checkAnisotropyData(options.prior, sets);
  const prior = new VoronoiPrior(options.prior, sets);
  if (options.prior.tie_sediment && !prior.tie) {
    throw new InputError("prior.tie_sediment needs a receiver function that states its resonance filter", {
      parameter: "prior.tie_sediment",
    });
  }
  if (prior.tie && prior.tie.delay > 10) {
    throw new InputError(`a resonance delay of ${prior.tie.delay} s is too long for a layer of sediment`, {
      parameter: "prior.tie_sediment",
    });
  }
  return {
    problem,
    options,
    sets,
    prior,
    random: (purpose) => new Random(problem.seed, `${problem.id}/${purpose}`),
  };
}

/** A draw of the prior that meets its constraints, with at most `most` cells if the prior allows so few. */
export function drawAllowed(misfit: Misfit, random: Random, most?: number): Model {
  for (let tries = 0; tries < TRIES; tries++) {
    const model = misfit.prior.draw(random, most);
    if (misfit.load(model)) return model;
  }
  throw new InputError(
    "hardly any layered model meets the prior: widen prior.moho, prior.sediment or prior.vs",
    {
      parameter: "prior",
    },
  );
}
