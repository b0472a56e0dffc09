import type { Site } from "../correlation.ts";
import type { Analysis } from "./frequency-time.ts";

/** A record after its analysis, which is all that is kept of it. */
export interface AnalysedPath extends Analysis {
  name: string;
  /** The source: a station or an earthquake. */
  first: Site;
  second: Site;
  km: number;
  component: string;
  /** What the standard errors come from. */
  errors: "sub-stacks" | "noise";
}

export interface Measurement {
  file: string;
  first: Site;
  second: Site;
  km: number;
  period: number;
  /** Velocities and their standard errors, in km/s. `sd` is of the phase velocity. */
  phase: number;
  sd: number;
  group: number;
  groupSd: number;
  /** The phase travel time. */
  time: number;
  snr: number;
  errors: AnalysedPath["errors"];
  /** For an earthquake, in the record's unit. */
  amplitude?: number;
}

/** For each period that was asked for, the measurement or the reason why there is none. */
export type Outcomes = (Measurement | string)[];

/** `radians` is the wavenumber times the distance. */
export function measurementOf(path: AnalysedPath, at: number, period: number, radians: number): Measurement {
  const { name: file, first, second, km, errors } = path,
    reading = path.readings[at] as Exclude<Analysis["readings"][0], string>;
  const time = radians * period / (2 * Math.PI), phase = km / time, group = km / reading.time;
  const sd = phase * reading.delaySd / radians, groupSd = group * reading.timeSd / reading.time;
  return { file, first, second, km, period, phase, sd, group, groupSd, time, snr: reading.snr, errors };
}
