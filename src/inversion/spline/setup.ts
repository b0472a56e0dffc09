import { InputError } from "../../errors.ts";
import { Random } from "../../numerics/random.ts";
import { checkAnisotropyData } from "../anisotropy.ts";
import { type DataSet, listDataSets } from "../data-sets.ts";
import { Likelihood } from "../likelihood.ts";
import { drawPrior, type ModelSpace } from "./model-space.ts";
import { checkOptions, type Options } from "../options.ts";
import type { StationProblem } from "../problem.ts";
import { SplineModel } from "./model.ts";

/** A checked problem. Every thread makes its own from the same plain data. */
export interface Setup {
  problem: StationProblem;
  options: Options;
  sets: DataSet[];
  space: ModelSpace;
  likelihood: Likelihood;
  /** The stream for one purpose, fixed by the seed and the station's id. */
  random(purpose: string): Random;
}

export function setUp(problem: StationProblem): Setup {
  const options = checkOptions(problem.options);
  const sets = listDataSets(problem.data);
  checkAnisotropyData(options.prior, sets);
  const hasReceiverFunction = sets.some(({ kind }) => kind === "rf");
  if (hasReceiverFunction && options.prior.water_depth > 0) {
    throw new InputError("a receiver function cannot be inverted under water", {
      parameter: "prior.water_depth",
    });
  }
  const space = new SplineModel(options.prior, hasReceiverFunction);
  const random = (purpose: string): Random => new Random(problem.seed, `${problem.id}/${purpose}`);
  if (space.names.length === 0) {
    throw new InputError("the prior fixes every parameter", { parameter: "prior" });
  }
  if (drawPrior(space, random("prior"), 1).length === 0) {
    throw new InputError("no model within the prior's ranges meets its constraints", { parameter: "prior" });
  }
  const likelihood = new Likelihood(sets, options.sampler, options.prior);
  return { problem, options, sets, space, likelihood, random };
}
