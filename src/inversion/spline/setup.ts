import { InputError } from "../../errors.ts";
import type { Station } from "../sampler.ts";
import { Likelihood } from "./likelihood.ts";
import { drawPrior, type ModelSpace } from "./model-space.ts";
import { SplineModel } from "./model.ts";
import type { SPLINE_OPTIONS } from "./options.ts";

export interface Setup extends Station<typeof SPLINE_OPTIONS> {
  space: ModelSpace;
  likelihood: Likelihood;
}

export function setUp(station: Station<typeof SPLINE_OPTIONS>): Setup {
  const { options, sets, random } = station;
  const space = new SplineModel(options.prior, sets.some(({ kind }) => kind === "rf"));
  if (space.names.length === 0) {
    throw new InputError("the prior fixes every parameter", { parameter: "prior" });
  }
  if (drawPrior(space, random("prior"), 1).length === 0) {
    throw new InputError("no model within the prior's ranges meets its constraints", { parameter: "prior" });
  }
  return { ...station, space, likelihood: new Likelihood(sets, options.sampler, options.prior) };
}
