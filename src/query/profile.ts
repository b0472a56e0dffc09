import { withEvenSteps } from "../volume/depth-axis.ts";
import { type AlignedQuery, sampleAligned } from "./align.ts";
import type { ProfileAnswer } from "./answers.ts";
import { parseDepths } from "./depth.ts";
import { toValues } from "./json-number.ts";
import { latticeOf } from "./lattice.ts";
import type { ModelSource } from "./model-source.ts";
import { isPeriodAxis } from "./periods.ts";
import { checkPlace, holdersOf, nearestStationKm } from "./place.ts";
import { withQuantiles } from "./quantiles.ts";
import { eachStatistic, sampleSurfaces } from "./sample.ts";
import { select, selectSurfaces } from "./selection.ts";

export interface ProfileQuery extends AlignedQuery {
  lon: number;
  lat: number;
  /** Default: the volume's own levels. */
  depths?: string | readonly number[];
  /** Probabilities. */
  quantiles?: readonly number[];
}

const FEW_LEVELS = 25;

export function queryProfile(model: ModelSource, query: ProfileQuery): ProfileAnswer {
  return withQuantiles(
    profile(model, query),
    query.quantiles,
    (level) => profile(model, { ...query, level }),
  );
}

function profile(model: ModelSource, query: ProfileQuery): ProfileAnswer {
  const { lon, lat } = query;
  checkPlace(lon, lat);
  const selection = select(model, query);
  const { header, field: { spec } } = selection;
  const asked = query.depths === undefined ? undefined : parseDepths(query.depths);
  const depth = spec.depths
    ? asked ?? (isPeriodAxis(header.axis) ? [...spec.depths] : defaultDepths(spec.depths))
    : [];
  const places = { lon: [lon], lat: [lat] };
  const { sampler, said } = sampleAligned(model, query, selection, places, depth);
  return {
    ...header,
    ...said,
    ...latticeOf(model),
    lon,
    lat,
    depth,
    ...eachStatistic((name) => toValues(sampler(name))),
    surfaces: sampleSurfaces(selectSurfaces(model, query, selection), places, ([value]) => value ?? null),
    nearestStationKm: nearestStationKm(holdersOf(model, header.variable), lon, lat),
  };
}

/** Levels that are few, because the source's profiles seldom bend, are filled in with even steps. */
function defaultDepths(levels: readonly number[]): number[] {
  return levels.length >= FEW_LEVELS ? [...levels] : withEvenSteps(levels, FEW_LEVELS);
}
