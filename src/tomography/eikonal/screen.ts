/** Rejects the times, stations and sources that the rest of the array contradicts. */
import { count, median, range } from "d3-array";
import { type Counts, Tally } from "../../observations/tally.ts";
import type { Site } from "../paths.ts";
import { type ArrayFields, FEWEST_STATIONS, type Field } from "./fields.ts";
import { LocalFit, STEADY } from "./local-fit.ts";
import { type Checked, checkValues, SD_PER_MEDIAN } from "./misfits.ts";
import { neighbourFinder } from "./neighbours.ts";

export type Rejection = Site & { kind: "source" | "station"; reason: string };

export interface CheckedField {
  field: Field;
  times: Checked;
  amplitudes?: Checked;
  /** Why the source is rejected, if it is. */
  fault?: string;
}

export interface Screened {
  checked: CheckedField[];
  rejected: Rejection[];
  /** Of the stations, and of the amplitudes if there are any. */
  counts: Counts[];
  /** How far the stations' log amplitudes stand from their neighbours', whatever the source. */
  gainSd: number;
}

/** In robust standard deviations. */
const OUTLYING = 4;
/** In periods: a miss that is always allowed, one that never is, and the scatter of a source that has failed. */
const [HARMLESS, GROSS, INCOHERENT] = [0.04, 0.25, 0.1];
/** The same for the logarithm of amplitude. */
const [HARMLESS_GAIN, GROSS_GAIN, INCOHERENT_GAIN] = [0.15, 0.7, 0.35];
/** A station is judged only on this many sources or more. */
const FEWEST_SOURCES = 4;
/** The fraction by which a source's mean slowness may differ from the other sources'. */
const WRONG_SPEED = 0.25;

export const TOO_FAR = "its stations are too far apart to check each other";
const SLIP = "it is whole cycles from its neighbours";
const STRAY = "it disagrees with its neighbours";
const [BAD_SOURCE, BAD_STATION] = ["its source is rejected", "its station is rejected"];

/** A fit looks no further than this. */
export function reachOf({ spacingKm }: ArrayFields, leastRadiusKm: number): number {
  return Math.max(3 * spacingKm, 1.25 * leastRadiusKm);
}

/** Adds what it keeps and drops to the tallies. */
export function screenFields(array: ArrayFields, times: Tally, sources: Tally): Screened {
  const { stations, fields, period } = array;
  const find = neighbourFinder(stations, reachOf(array, 0));
  const around = stations.map(({ lon, lat }, station) => find(lon, lat, station));
  const fit = new LocalFit({ ...STEADY, isInterior: false });
  const limit = (least: number, most: number) => (noise: number): number =>
    Math.min(most, Math.max(least, OUTLYING * noise));
  const checked = fields.map((field): CheckedField => ({
    field,
    times: checkValues(field.delays, field.variances, around, fit, limit(HARMLESS * period, GROSS * period)),
    amplitudes: field.logAmplitudes &&
      checkValues(field.logAmplitudes, undefined, around, fit, limit(HARMLESS_GAIN, GROSS_GAIN)),
  }));
  judgeSources(checked, period);
  const sound = checked.filter(({ fault }) => !fault);
  const badTimes = faultyStations(sound.map(({ times }) => times), stations.length, HARMLESS * period);
  const gains = sound.flatMap(({ amplitudes }) => amplitudes ?? []);
  const badGains = faultyStations(gains, stations.length, HARMLESS_GAIN);

  const amplitudeTally = new Tally("amplitudes"), stationTally = new Tally("stations");
  for (const { field, fault, times: own, amplitudes } of checked) {
    if (fault) sources.drop(fault);
    else sources.keep();
    const strayTime = (station: number): string => isSlip(own.misses[station]!, period) ? SLIP : STRAY;
    settle(field.delays, own, Boolean(fault), badTimes, times, strayTime);
    if (amplitudes) {
      settle(field.logAmplitudes!, amplitudes, Boolean(fault), badGains, amplitudeTally, () => STRAY);
    }
  }
  const rejected = checked.flatMap(({ field, fault }): Rejection[] =>
    fault ? [{ kind: "source", ...field.source, reason: fault }] : []
  );
  stations.forEach((site, station) => {
    if (badTimes[station] || badGains[station]) {
      const reason = `its ${
        badTimes[station] ? "times" : "amplitudes"
      } disagree with its neighbours' for most sources`;
      rejected.push({ kind: "station", ...site, reason });
      stationTally.drop(reason);
    } else if (sound.some(({ times }) => !Number.isNaN(times.kept[station]!))) stationTally.keep();
    else stationTally.drop("none of its times is left");
  });
  const tallies = fields[0]?.logAmplitudes ? [stationTally, amplitudeTally] : [stationTally];
  return {
    checked,
    rejected,
    counts: tallies.map((tally) => tally.counts()),
    gainSd: gainSpread(gains, stations.length),
  };
}

function isSlip(miss: number, period: number): boolean {
  const cycles = Math.round(miss / period);
  return cycles !== 0 && Math.abs(miss / period - cycles) < 0.2;
}

function judgeSources(checked: CheckedField[], period: number): void {
  for (const each of checked) {
    const { field, times, amplitudes } = each, kept = count(times.kept);
    if (Number.isNaN(times.noise)) each.fault = TOO_FAR;
    if (times.noise > INCOHERENT * period || 3 * kept < 2 * count(field.delays)) {
      each.fault = "its times do not form a wavefront";
    } else if (kept < FEWEST_STATIONS) each.fault ??= "too few of its times are left";
    else if (amplitudes && Number.isNaN(amplitudes.noise)) each.fault ??= "it has too few amplitudes";
    else if (amplitudes && amplitudes.noise > INCOHERENT_GAIN) each.fault ??= "its amplitudes are erratic";
  }
  const sound = checked.filter(({ fault }) => !fault);
  if (sound.length < 3) return;
  const noise = median(sound, ({ times }) => times.noise)!,
    slowness = median(sound, ({ field }) => field.slowness)!;
  for (const each of sound) {
    if (each.times.noise > Math.max(OUTLYING * noise, HARMLESS * period)) {
      each.fault = "its times scatter far more than other sources'";
    } else if (Math.abs(each.field.slowness / slowness - 1) > WRONG_SPEED) {
      each.fault = "its velocity is far from other sources'";
    }
  }
}

function scoresAt(fields: readonly Checked[], station: number): number[] {
  return fields.map(({ scores }) => scores[station]!).filter(Number.isFinite);
}

/** A wrong clock, polarity, place or gain shows as a large miss for most sources. */
function faultyStations(fields: readonly Checked[], stations: number, harmless: number): boolean[] {
  const limit = Math.max(harmless, OUTLYING * (median(fields, ({ noise }) => noise) ?? 0));
  return range(stations).map((station) => {
    const scores = scoresAt(fields, station);
    return scores.length >= FEWEST_SOURCES && median(scores, Math.abs)! > limit;
  });
}

/** Counts each value once, and takes those of faulty stations out of the kept ones. */
function settle(
  given: Float32Array,
  { kept }: Checked,
  isSourceBad: boolean,
  isStationBad: boolean[],
  tally: Tally,
  reasonAt: (station: number) => string,
): void {
  given.forEach((value, station) => {
    if (Number.isNaN(value)) return;
    if (isSourceBad) tally.drop(BAD_SOURCE);
    else if (isStationBad[station]) {
      tally.drop(BAD_STATION);
      kept[station] = NaN;
    } else if (Number.isNaN(kept[station]!)) tally.drop(reasonAt(station));
    else tally.keep();
  });
}

function gainSpread(fields: readonly Checked[], stations: number): number {
  const sizes = range(stations).map((station) => Math.abs(median(scoresAt(fields, station)) ?? NaN));
  return SD_PER_MEDIAN * (median(sizes) ?? 0);
}
