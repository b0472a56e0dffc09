import { InputError, NotFoundError } from "../errors.ts";
import { normalQuantile } from "../numerics/normal.ts";
import type { Posterior } from "../posterior/posterior.ts";
import { eachDepth, profileColumn } from "../posterior/profile-column.ts";
import { givenSurface, type Outcome } from "../posterior/quantity.ts";
import { SampleSummary } from "../posterior/sample-summary.ts";
import { isNeverNegative } from "../posterior/sign.ts";
import type { Uncertainty } from "../posterior/statistics.ts";
import { holds, type StationRecord, usedStations } from "../posterior/summary.ts";
import { gradedDepths, shortestDecimal, sourceDepths } from "../volume/depth-axis.ts";
import type { StationAnswer, StationsAnswer, Statistics, SurfaceAnswer, Value } from "./answers.ts";
import { Catalogue } from "./catalogue.ts";
import { checkBins, densityOf } from "./density.ts";
import { parseDepths } from "./depth.ts";
import { toValue } from "./json-number.ts";
import { latticeOf } from "./lattice.ts";
import type { ModelSource } from "./model-source.ts";
import { withQuantiles } from "./quantiles.ts";
import { mapRecipe } from "./recipe.ts";
import { eachStatistic } from "./sample.ts";
import { checkLevel, provenance, type QuantityQuery } from "./selection.ts";

export interface StationQuery extends Omit<QuantityQuery, "minus"> {
  id: string;
  /** Default: the station's own depths, where it has no more than a thousand. */
  depths?: string | readonly number[];
  /** Probabilities. */
  quantiles?: readonly number[];
  /** Adds histograms with this many bins. */
  bins?: number;
}

export function queryStations(model: ModelSource): StationsAnswer {
  const used = new Set(usedStations(model.stations(), model.manifest.settings));
  return {
    type: "FeatureCollection",
    model: model.id,
    version: model.version,
    features: model.stations().map((station) => {
      const { id, lon, lat, elevationM, draws, profiles, surfaces, inversion } = station;
      return {
        type: "Feature",
        id,
        geometry: { type: "Point", coordinates: [lon, lat] },
        properties: {
          id,
          elevation: elevationM ?? null,
          draws,
          variables: Object.keys(profiles),
          surfaces: Object.keys(surfaces),
          ...inversion &&
            {
              converged: inversion.converged,
              rhat: inversion.rhat,
              ess: inversion.ess,
              ...inversion.flags && { adequate: inversion.adequate, flags: inversion.flags },
              inVolume: used.has(station),
            },
        },
      };
    }),
  };
}

export function findStation(model: ModelSource, id: string): StationRecord {
  const station = model.stations().find((each) => each.id === id);
  if (station) return station;
  throw new NotFoundError(`${model.id}@${model.version} has no station ${JSON.stringify(id)}`, {
    parameter: "id",
  });
}

export function queryStation(model: ModelSource, query: StationQuery): StationAnswer {
  if (query.bins !== undefined) checkBins(query.bins);
  const atLevel = (level: number): StationAnswer => ownProfile(model, { ...query, level, bins: undefined });
  return withQuantiles(ownProfile(model, query), query.quantiles, atLevel);
}

function ownProfile(model: ModelSource, query: StationQuery): StationAnswer {
  const { bins } = query;
  const record = findStation(model, query.id);
  const catalogue = new Catalogue(model.manifest, query.pick);
  const level = checkLevel(query.level);
  const variable = ownVariable(record, catalogue, query.variable);
  const asked = query.depths === undefined ? undefined : parseDepths(query.depths);
  const station = record.load();

  const floorOf = (name: string): number => isNeverNegative(name, model.manifest) ? 0 : -Infinity;
  const floored = (name: string, row: Statistics<Value>): Statistics<Value> =>
    row.lower! < floorOf(name) ? { ...row, lower: 0 } : row;

  const hasDepth = catalogue.variables.includes(variable);
  const depth = hasDepth ? asked ?? ownDepths(record, variable) : [];
  const outcomes = hasDepth ? profileOutcomes(station, variable, depth) : [];
  const summary = new SampleSummary(record.draws, station.weights);
  const rows = outcomes.map((outcome) => summarise(outcome, level, summary));
  const surfaces: Record<string, SurfaceAnswer<Value>> = {};
  for (const name of new Set([...hasDepth ? [] : [variable], ...catalogue.allSurfaces])) {
    const recipe = mapRecipe(catalogue, name);
    if (!holds(record, recipe?.variable ?? name)) continue;
    const outcome = (recipe?.quantity ?? givenSurface(name))(station);
    const statistics = summarise(outcome, level);
    const density = bins ? densityOf([outcome], bins, floorOf(name)) : undefined;
    surfaces[name] = {
      ...floored(name, statistics),
      unit: catalogue.unit(name),
      uncertainty: statistics.sd === null ? "none" : "posterior",
      ...recipe?.picked && { picked: recipe.picked },
      ...bins && { density: density && { ...density, probability: density.probability[0]! } },
    };
  }
  const { id, lon, lat, elevationM, draws } = record;
  return {
    ...provenance(model),
    ...latticeOf(model),
    variable,
    unit: catalogue.unit(variable),
    level,
    uncertainty: surfaces[variable]?.uncertainty ?? ownUncertainty(record, variable),
    ...surfaces[variable]?.picked && { picked: surfaces[variable].picked },
    id,
    lon,
    lat,
    elevation: elevationM ?? null,
    draws,
    depth,
    ...eachStatistic((name) => rows.map((row) => floored(variable, row)[name])),
    surfaces,
    nearestStationKm: 0,
    ...bins && { density: densityOf(outcomes, bins, floorOf(variable)) },
    ...station.inversion && {
      inversion: station.inversion,
      inVolume: usedStations([record], model.manifest.settings).length > 0,
    },
  };
}

/** A posterior's own surfaces, with 90% intervals. */
export function surfaceStatistics(station: Posterior): Record<string, Statistics<Value>> {
  return Object.fromEntries(
    Object.keys(station.surfaces).map((name) => [name, summarise(givenSurface(name)(station), 0.9)]),
  );
}

/** Unasked, a station that lacks the model's default variable shows one that it has. */
function ownVariable(record: StationRecord, catalogue: Catalogue, asked: string | undefined): string {
  const own = [...Object.keys(record.profiles), ...Object.keys(record.surfaces)];
  if (asked === undefined) return own.find((name) => name === catalogue.defaultName) ?? own[0]!;
  const name = catalogue.find(asked);
  if (own.includes(mapRecipe(catalogue, name)?.variable ?? name)) return name;
  throw new InputError(`this station has no ${name}. It has: ${own.join(", ")}`, { parameter: "variable" });
}

function ownDepths(record: StationRecord, variable: string): number[] {
  const { topKm, bottomKm, error } = record.profiles[variable]!;
  return sourceDepths([record], variable, error === "draws" ? 300 : 1000) ??
    gradedDepths(shortestDecimal(topKm), shortestDecimal(bottomKm));
}

function ownUncertainty({ profiles, surfaces }: StationRecord, name: string): Uncertainty {
  return (profiles[name] ?? surfaces[name]!).error === "none" ? "none" : "posterior";
}

function profileOutcomes({ profiles, weights }: Posterior, variable: string, depths: number[]): Outcome[] {
  const profile = profiles[variable]!;
  if (profile.kind === "moments") {
    const { mean, sd } = profileColumn(profile, weights, depths);
    return depths.map((_, i) => ({ mean: mean[i]!, sd: sd[i]! }));
  }
  const outcomes: Outcome[] = [];
  eachDepth(profile, depths, (values) => outcomes.push({ values: new Float32Array(values), weights }));
  return outcomes;
}

/** Quantiles come from the draws themselves, at any level. */
function summarise(outcome: Outcome, level: number, reused?: SampleSummary): Statistics<Value> {
  if ("mean" in outcome) {
    const { mean, sd } = outcome;
    const half = sd * normalQuantile((1 + level) / 2);
    const numbers = { mean, sd: sd + 0 * mean, median: mean, lower: mean - half, upper: mean + half };
    return eachStatistic((name) => toValue(numbers[name]));
  }
  const summary = reused ?? new SampleSummary(outcome.values.length, outcome.weights);
  if (!summary.load(outcome.values)) return eachStatistic(() => null);
  const end = (p: number): Value => Number.isNaN(summary.sd) ? null : toValue(summary.quantile(p));
  return {
    mean: toValue(outcome.centre ?? summary.mean),
    sd: toValue(summary.sd),
    median: toValue(summary.quantile(0.5)),
    lower: end((1 - level) / 2),
    upper: end((1 + level) / 2),
  };
}
