/** Priors that differ from station to station. */
import { InputError, NotFoundError } from "../../errors.ts";
import { type LocalRange, localRange } from "../../formats/observations/run-file.ts";
import type { Site } from "../../observations/nodes.ts";
import type { ModelSource } from "../../query/model-source.ts";
import { queryPoint } from "../../query/point.ts";
import type { Store } from "../../store/store.ts";

/** The surfaces that can follow another model, with the depths in km that the inversion allows them. */
const SURFACES = { moho: [3, 120], sediment: [0, 25] } as const;

type Prior = Record<string, unknown>;

/** Gives a station's `[prior]` table, in which every range is plain numbers. */
export function localPrior(prior: Prior, file: string, store?: Store): (site: Site) => Prior {
  const parts = Object.entries(SURFACES).flatMap(([name, [least, most]]) => {
    const range = localRange(prior[name], name, file);
    if (!range) return [];
    const model = range.model === undefined ? undefined : openModel(range.model, name, file, store);
    const waterKm = Number(prior.water_depth ?? 0);
    return [(site: Site): [string, number[]] => {
      const ends = about(model ? surfaceAt(model, name, site, waterKm) : range.around!, range);
      return [name, ends.map((km) => Math.round(100 * Math.max(least, Math.min(most, km))) / 100)];
    }];
  });
  return (site) => ({ ...prior, ...Object.fromEntries(parts.map((part) => part(site))) });
}

/** Without the ranges that are tables, so that the rest can be checked before any station is. */
export function commonPrior(prior: Prior, file: string): Prior {
  return Object.fromEntries(
    Object.entries(prior).filter(([name, given]) =>
      !(Object.hasOwn(SURFACES, name) && localRange(given, name, file))
    ),
  );
}

function about(
  centreKm: number,
  { plus_minus, percent, within = [-Infinity, Infinity] }: LocalRange,
): number[] {
  const half = Math.max(plus_minus, centreKm * percent / 100);
  const [low, high] = [Math.max(within[0], centreKm - half), Math.min(within[1], centreKm + half)];
  if (low < high) return [low, high];
  throw new InputError(
    `the prior's range about ${centreKm.toFixed(1)} km is not within ${within.join(" to ")} km`,
  );
}

function openModel(ref: string, name: string, file: string, store?: Store): ModelSource {
  let model: ModelSource | undefined;
  try {
    model = store?.model(ref);
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
  }
  if (model?.manifest.units[name] === "km") return model;
  throw new InputError(
    model
      ? `prior.${name}: ${ref} has no ${name} in km`
      : `prior.${name} needs the model ${ref}, which is not in the data directory. Run "lithoscope import ${ref} ..." first`,
    { file },
  );
}

function surfaceAt(
  model: ModelSource,
  name: string,
  { lon, lat, elevationM }: Site,
  waterKm: number,
): number {
  const at = (variable: string): number => {
    const { mean } = queryPoint(model, { lon, lat, variable });
    if (mean === null) throw new InputError(`${model.id} has no ${variable} here for the prior`);
    return mean;
  };
  // Sediment is a thickness, which has no datum.
  if (name === "sediment" || model.manifest.depthDatum === "surface") return at(name);
  if (elevationM !== undefined) return at(name) + elevationM / 1000 + waterKm;
  if (model.manifest.units.elevation === "km") return at(name) + at("elevation") + waterKm;
  throw new InputError(`${model.id} counts depth from sea level, so the station needs an elevation`);
}
