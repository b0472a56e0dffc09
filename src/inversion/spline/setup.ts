import { InputError } from "../../errors.ts";
import type { DataSet } from "../data-sets.ts";
import type { Station } from "../sampler.ts";
import { Likelihood } from "./likelihood.ts";
import { drawPrior, type ModelSpace } from "./model-space.ts";
import { SplineModel } from "./model.ts";
import type { SPLINE_OPTIONS } from "./options.ts";
import { discounted, findOutliers, type Outlier } from "./outliers.ts";

export interface Setup extends Station<typeof SPLINE_OPTIONS> {
  space: ModelSpace;
  likelihood: Likelihood;
  /** Their errors are widened in the likelihood. */
  outliers: Outlier[];
}

export function setUp(station: Station<typeof SPLINE_OPTIONS>): Setup {
  const { options, sets, random } = station;
  const space = new SplineModel(options.prior, sets);
  if (space.names.length === 0) {
    throw new InputError("the prior fixes every parameter", { parameter: "prior" });
  }
  if (drawPrior(space, random("prior"), 1).length === 0) {
    throw new InputError("no model within the prior's ranges meets its constraints", { parameter: "prior" });
  }
  // Shen's settings give Shen's likelihood.
  const isOwn = !options.prior.reference && options.sampler.weighting !== "shen";
  const { model_error = isOwn ? 1 : 0, outliers: isScreened = isOwn } = options.sampler;
  const likelihoodOf = (sets: DataSet[]): Likelihood =>
    new Likelihood(sets, { ...options.sampler, model_error }, options.prior);
  const outliers = isScreened && options.sampler.likelihood
    ? findOutliers(sets, space, likelihoodOf, random("outliers"))
    : [];
  return { ...station, space, outliers, likelihood: likelihoodOf(discounted(sets, outliers)) };
}
