/** Sorts paths into travel-time fields: one source's times at every station. */
import { median, quantile } from "d3-array";
import { LimitError } from "../../errors.ts";
import { type Position, wrapLongitude } from "../../geo/bounds.ts";
import { NearestFinder } from "../../geo/nearest.ts";
import { chordToKm } from "../../geo/sphere.ts";
import { Tally } from "../../observations/tally.ts";
import type { Path, Site } from "../paths.ts";

/** Arrays have a value for each station of the array, and NaN where there is none. */
export interface Field {
  source: Site;
  /** Whether the source is a station, as in ambient noise. */
  isStation: boolean;
  /** The median of time over distance, in s/km. */
  slowness: number;
  /** Time less distance times `slowness`. The cone about the source is gone, so a polynomial can fit the rest. */
  delays: Float32Array;
  logAmplitudes?: Float32Array;
  /** Of the times, in proportion to the usual one. */
  variances?: Float32Array;
}

export interface ArrayFields {
  period: number;
  wavelengthKm: number;
  stations: Site[];
  /** Three quarters of the stations have four others within this distance. */
  spacingKm: number;
  fields: Field[];
}

/** A quadratic surface has six terms, and a time must be checked against one that is fitted without it. */
export const FEWEST_STATIONS = 8;
export const TOO_FEW = `the source has fewer than ${FEWEST_STATIONS} stations`;
const MOST_VALUES = 60e6;

interface Gather {
  source: Site;
  isStation: boolean;
  paths: Map<number, Path>;
}

/** The tallies hold only what is dropped here. A path between two stations is a time in the field of each. */
export function gatherFields(
  paths: readonly Path[],
  period: number,
  withAmplitudes = false,
): ArrayFields & { times: Tally; sources: Tally } {
  const { stations, ends } = placeStations(paths);
  const times = new Tally("travel times"), sources = new Tally("sources");
  const wavelengthKm = period * median(paths, ({ km, seconds }) => km / seconds)!;
  const gathers = new Map<number | string, Gather>();
  const add = (source: number | Site, station: number, path: Path, isReversed: boolean): void => {
    const isStation = typeof source === "number",
      key = isStation ? source : `${source.name} ${keyOf(path.from)}`;
    let gather = gathers.get(key);
    if (!gather) {
      gathers.set(
        key,
        gather = { source: isStation ? stations[source]! : source, isStation, paths: new Map() },
      );
    }
    if (gather.paths.has(station)) times.drop("it repeats a source and station", Number(!isReversed));
    else gather.paths.set(station, path);
  };
  ends.forEach(([source, station], i) => add(source, station, paths[i]!, false));
  ends.forEach(([source, station], i) => typeof source === "number" && add(station, source, paths[i]!, true));

  const usable = [...gathers.values()].filter(({ paths }) => {
    for (const [station, { km }] of paths) {
      if (km >= wavelengthKm) continue;
      paths.delete(station);
      times.drop("the station is within a wavelength of the source");
    }
    if (paths.size >= FEWEST_STATIONS) return true;
    times.drop(TOO_FEW, paths.size);
    sources.drop(TOO_FEW);
    return false;
  });
  if (usable.length * stations.length > MOST_VALUES) {
    throw new LimitError(
      `${usable.length} sources times ${stations.length} stations is over the limit of ${MOST_VALUES}. ` +
        "Map the array in parts",
    );
  }
  const fields = usable.map((gather) => fieldOf(gather, stations.length, withAmplitudes));
  return { period, wavelengthKm, stations, spacingKm: spacingOf(stations), fields, times, sources };
}

function fieldOf({ source, isStation, paths }: Gather, count: number, withAmplitudes: boolean): Field {
  const each = (of: (path: Path) => number): Float32Array => {
    const values = new Float32Array(count).fill(NaN);
    for (const [station, path] of paths) values[station] = of(path);
    return values;
  };
  const slowness = median(paths.values(), ({ km, seconds }) => seconds / km)!;
  const usualSd = median(paths.values(), ({ sdSeconds }) => sdSeconds);
  return {
    source,
    isStation,
    slowness,
    delays: each(({ km, seconds }) => seconds - slowness * km),
    logAmplitudes: withAmplitudes ? each(({ amplitude = NaN }) => Math.log(amplitude)) : undefined,
    // Stated errors are rough themselves, so one that is small by chance may at most double a weight.
    variances: usualSd ? each(({ sdSeconds }) => (1 + (sdSeconds! / usualSd) ** 2) / 2) : undefined,
  };
}

function keyOf([lon, lat]: Position): number {
  return Math.round((wrapLongitude(lon) + 180) * 1e5) % 36e6 * 2e7 + Math.round((lat + 90) * 1e5);
}

function siteOf([lon, lat]: Position, name: string | undefined): Site {
  const place = [wrapLongitude(lon), lat].map((degrees) => Number(degrees.toFixed(6))) as Position;
  return { name: name || place.join(), lon: place[0], lat: place[1] };
}

/** Gives each path's source, as a station's number if it is one, and its station. */
function placeStations(paths: readonly Path[]): { stations: Site[]; ends: [number | Site, number][] } {
  const stations: Site[] = [], numbers = new Map<number, number>();
  const stationAt = (place: Position, name: string | undefined): number => {
    const key = keyOf(place);
    if (!numbers.has(key)) numbers.set(key, stations.push(siteOf(place, name)) - 1);
    return numbers.get(key)!;
  };
  const receivers = paths.map(({ to, station }) => stationAt(to, station));
  const finder = new NearestFinder(stations.slice());
  const bySource = Map.groupBy(paths.keys(), (i) => keyOf(paths[i]!.from)),
    stationOf = new Map<number, number>();
  for (const [key, own] of bySource) {
    // The two ends of a row may be written with different numbers of digits.
    const { from, km } = paths[own[0]!]!, { index, chord } = finder.nearest(...from, 1);
    if (chordToKm(chord[0]!) < Math.min(0.2, 0.002 * km)) stationOf.set(key, index[0]!);
  }
  const emitting = new Set(stationOf.values()), ends = new Array<[number | Site, number]>(paths.length);
  for (const [key, own] of bySource) {
    const { from, source } = paths[own[0]!]!;
    // Where each pair is listed once, the first station is never a receiver, but its receivers are sources.
    const isAmongStations = 2 * own.filter((i) => emitting.has(receivers[i]!)).length > own.length;
    const station = stationOf.get(key) ?? (isAmongStations ? stationAt(from, source) : undefined);
    for (const i of own) ends[i] = [station ?? siteOf(from, paths[i]!.source), receivers[i]!];
  }
  return { stations, ends };
}

function spacingOf(stations: Site[]): number {
  const finder = new NearestFinder(stations);
  return quantile(stations, 0.75, ({ lon, lat }) => chordToKm(finder.nearest(lon, lat, 5).chord.at(-1)!))!;
}
