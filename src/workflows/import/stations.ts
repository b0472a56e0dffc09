import { min } from "d3-array";
import { InputError } from "../../errors.ts";
import { distanceKm } from "../../geo/sphere.ts";
import type { DepthDatum, StationSet } from "../../posterior/posterior.ts";
import type { StationSummary } from "../../posterior/summary.ts";
import type { ModelFacts } from "../../query/model-source.ts";
import { checkModelId } from "../../store/models.ts";
import { GRID_ID, type PackedPosterior, packPosterior } from "../../store/posteriors.ts";
import type { Store } from "../../store/store.ts";
import { planGridFor } from "../../volume/plan.ts";
import { buildModel } from "../build/build.ts";
import { changeCaveats } from "../build/caveats.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import { changeSettings, DEFAULT_SETTINGS, type SettingsChange } from "../build/settings.ts";

const STRAY_KM = 3000;

export interface ImportOptions {
  /** Default: true. */
  build?: boolean;
  title?: string;
  credit?: string;
  /** They replace the model's. */
  caveats?: readonly string[];
  /** For a source that does not state it. Default: the model's, or `surface` for a new model. */
  depthDatum?: DepthDatum;
  settings?: SettingsChange;
  /** For stations that have waited, in milliseconds from 1970: they are refused if they would undo a later change. */
  arrivedAt?: number;
  onProgress?: OnProgress;
}

export interface StoredStations {
  model: string;
  added: number;
  replaced: number;
  stationCount: number;
  warnings: string[];
}

export interface ImportResult extends StoredStations {
  /** Null when no build was asked for. */
  version: string | null;
}

export async function importStations(
  store: Store,
  id: string,
  set: StationSet,
  options: ImportOptions = {},
): Promise<ImportResult> {
  const stored = storeStations(store, id, set, options);
  if (options.build === false) return { ...stored, version: null };
  const { version, warnings } = await buildModel(store, id, {
    onlyIfChanged: true,
    onProgress: options.onProgress,
  });
  return { ...stored, version, warnings: [...stored.warnings, ...warnings] };
}

/** Adds or replaces stations, all or none. When it returns they are durable, and so is the wish for a build. */
export function storeStations(
  store: Store,
  ref: string,
  set: StationSet,
  options: ImportOptions = {},
): StoredStations {
  checkModelId(ref);
  const warnings = [...set.warnings];
  const packed = pack(set, warnings, options.onProgress);
  return store.database.transaction(() => {
    const before = store.models.find(ref);
    const id = before?.id ?? ref;
    if (before?.facts.isGrid) {
      throw new InputError(`${id} is a published grid, and takes no stations. Use another name`, {
        parameter: "model",
      });
    }
    const ids = packed.map(({ summary }) => summary.id);
    if (options.arrivedAt === undefined) store.models.changes.note(id, ids);
    else store.models.changes.refuseIfChanged(id, ids, options.arrivedAt);
    const facts = mergeFacts(id, before?.facts, set, options);
    store.models.setFacts(id, facts);
    const replaced = store.models.putStations(id, packed);
    const stations = store.posteriors.ofModel(id, facts.units);
    checkKinds(stations);
    warnings.push(...strays(packed.map(({ summary }) => summary), stations));
    // Only a step that the user fixed can give too many nodes.
    if (facts.settings.step !== undefined) planGridFor(stations, facts.settings);
    if (options.build !== false) store.models.wantBuild(id);
    if (facts.depthDatum === "sea-level" && !(set.depthDatum ?? options.depthDatum)) {
      warnings.push(
        `The source states no depth datum. Its depths are taken as below sea level, like ${id}'s.`,
      );
    }
    return { model: id, added: packed.length - replaced, replaced, stationCount: stations.length, warnings };
  });
}

function pack(
  { stations, units }: StationSet,
  warnings: string[],
  onProgress?: OnProgress,
): PackedPosterior[] {
  const ids = new Set<string>();
  const empty: string[] = [];
  const packed = stations.flatMap((station, i) => {
    if (ids.has(station.id)) throw new InputError(`station ${JSON.stringify(station.id)} is given twice`);
    if (station.id === GRID_ID) throw new InputError("a station's name is empty");
    ids.add(station.id);
    onProgress?.("Storing stations", i + 1, stations.length);
    const one = packPosterior(station, units);
    if (Object.keys({ ...one.summary.profiles, ...one.summary.surfaces }).length > 0) return [one];
    empty.push(station.id);
    return [];
  });
  if (packed.length === 0) throw new InputError("no station holds any data but water");
  if (empty.length > 0) {
    warnings.push(
      `${empty.length} stations hold only water or no data, and were left out: ${
        empty.slice(0, 5).join(", ")
      }`,
    );
  }
  return packed;
}

function mergeFacts(
  id: string,
  before: ModelFacts | undefined,
  set: StationSet,
  options: ImportOptions,
): ModelFacts {
  const datums = new Set(
    [before?.depthDatum, set.depthDatum, options.depthDatum].filter((datum) => datum !== undefined),
  );
  if (datums.size > 1) {
    throw new InputError(
      `depths below the surface and below sea level cannot be mixed: ${before ? id : "the source"} ` +
        `counts from ${(before ?? set).depthDatum === "surface" ? "the surface" : "sea level"}`,
    );
  }
  for (const [name, unit] of Object.entries(set.units)) {
    const known = before && Object.hasOwn(before.units, name) ? before.units[name] : unit;
    if (known !== unit) throw new InputError(`${name} is in "${unit}" here, but in "${known}" in ${id}`);
  }
  return {
    title: options.title ?? before?.title ?? set.title ?? id,
    credit: options.credit ?? before?.credit ?? set.credit ?? null,
    synthetic: Boolean(before?.synthetic || set.synthetic),
    depthDatum: [...datums][0] ?? "surface",
    units: { ...before?.units, ...set.units },
    shearGivenAs: before ? before.shearGivenAs : set.shearGivenAs,
    settings: changeSettings(before?.settings ?? DEFAULT_SETTINGS, options.settings),
    ...changeCaveats(before, options.caveats),
  };
}

function checkKinds(stations: readonly StationSummary[]): void {
  const profiles = new Set(stations.flatMap(({ profiles }) => Object.keys(profiles)));
  for (const { id, surfaces } of stations) {
    const name = Object.keys(surfaces).find((name) => profiles.has(name));
    if (name === undefined) continue;
    throw new InputError(
      `${name} has no depth at station ${JSON.stringify(id)}, but varies with depth at others`,
    );
  }
}

/** A station or two that arrive very far from an array have usually lost the sign of a coordinate. */
function strays(arrived: readonly StationSummary[], all: readonly StationSummary[]): string[] {
  if (arrived.length > 10 || all.length < arrived.length + 5) return [];
  return arrived.flatMap(({ id, lon, lat }) => {
    const km = min(
      all,
      (other) => other.id === id ? undefined : distanceKm([lon, lat], [other.lon, other.lat]),
    )!;
    return km > STRAY_KM
      ? [`Station ${id} is ${Math.round(km)} km from any other. Check the signs of its coordinates.`]
      : [];
  });
}
