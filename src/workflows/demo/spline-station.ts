/** A posterior of the spline model as its draws' parameters, which take a tenth of the room of their profiles. */
import { toDraws } from "../../inversion/columns.ts";
import { listDataSets } from "../../inversion/data-sets.ts";
import type { StationProblem } from "../../inversion/problem.ts";
import { checkOptions } from "../../inversion/samplers.ts";
import { SplineModel } from "../../inversion/spline/model.ts";
import type { PriorOptions } from "../../inversion/spline/options.ts";
import { STEP } from "../../inversion/spline/prior.ts";
import type { Site } from "../../observations/nodes.ts";
import { withNarrowing } from "../../posterior/narrowing.ts";
import type { Posterior, ProfileDraws } from "../../posterior/posterior.ts";
import type { InversionReport } from "../../posterior/report.ts";

export interface SplineStation extends Site {
  /** With the ranges and counts spelt out, so that no later default can change the model. */
  prior: PriorOptions;
  /** Each parameter's value in every draw: in km, km/s and so on, and not as the sampler's coordinates. */
  parameters: Record<string, number[]>;
  inversion: InversionReport;
}

/** `points` are the draws as the sampler gave them. */
export function toParameters(
  { id, lon, lat, elevationM, data, options }: StationProblem,
  points: Float64Array[],
  inversion: InversionReport,
): SplineStation {
  const model = new SplineModel(checkOptions(options).prior, listDataSets(data));
  const draws = points.map((x) => model.values(x).slice());
  return {
    id,
    lon,
    lat,
    ...elevationM !== undefined && { elevationM },
    prior: speltOut(model),
    parameters: Object.fromEntries(
      model.prior.names.map((name, i) => [name, draws.map((values) => values[i]!)]),
    ),
    inversion,
  };
}

/** With a `step`, the profiles' values are rounded to multiples of it. */
export function fromParameters(
  { prior, parameters, ...station }: SplineStation,
  step: number = 0,
): Posterior {
  const model = new PlainModel(prior), columns = Object.values(parameters);
  if (model.prior.names.join() !== Object.keys(parameters).join()) {
    throw new Error(`The parameters of ${station.id} are not those of its prior.`);
  }
  const point = new Float64Array(columns.length);
  const draws = toDraws(columns[0]!.map((_, draw) => {
    for (let i = 0; i < point.length; i++) point[i] = columns[i]![draw]!;
    return model.column(point);
  }));
  for (const profile of step ? Object.values(draws.profiles) : []) {
    const { value } = profile as ProfileDraws;
    for (let i = 0; i < value.length; i++) value[i] = Math.floor(value[i]! / step + 0.5) * step;
  }
  return withNarrowing({ ...station, ...draws });
}

/** Its coordinates are the parameters themselves. */
class PlainModel extends SplineModel {
  override values(x: Float64Array): Float64Array {
    const values = super.values(x);
    values.set(x);
    return values;
  }
}

function speltOut(
  { options, prior: { names, ranges, sedimentSkew, crustCount, mantleCount } }: SplineModel,
): PriorOptions {
  const stated: Record<string, unknown> = {};
  names.forEach((name, i) => {
    const [key, index] = name.split("[") as [string, string?];
    const range = key.endsWith("_xi")
      ? ranges[i]!.map((end) => Number(Math.exp(end).toPrecision(12)))
      : ranges[i];
    stated[key] = index ? [...stated[key] as unknown[] ?? [], range] : range;
  });
  // These are no ratios: the sediment's parameter is then a factor on Brocher's curve.
  if (options.crust_vpvs === "brocher") stated.crust_vpvs = "brocher";
  if ((options.sediment_vpvs ?? "brocher") === "brocher") stated.sediment_vpvs = "brocher";
  if (!ranges[STEP]!.some(Boolean)) delete stated.crust_step_place;
  return {
    ...options,
    ...stated,
    sediment_skew: sedimentSkew,
    crust_splines: crustCount,
    mantle_splines: mantleCount,
  };
}
