/** Seismograms, and the channels that record them. Times are seconds since 1970, without leap seconds. */
import type { InstrumentResponse } from "./response.ts";

export const DAY_SECONDS = 86_400;

/** Evenly spaced samples with no gap. */
export interface Segment {
  /** Of the first sample. */
  start: number;
  /** Samples a second. */
  rate: number;
  samples: Float64Array;
}

/** Where a sensor is and which way it points, as far as a file says. */
export interface Placement {
  lon?: number;
  lat?: number;
  elevationM?: number;
  /** Degrees clockwise from north. */
  azimuth?: number;
  /** Degrees down from the horizontal, as in SEED: -90 is up. */
  dip?: number;
}

/** What one file says of a channel for a stretch of time. It is plain data, which survives JSON. */
export interface ChannelEpoch extends Placement {
  /** `NET.STA.LOC.CHA`. A code that the file does not give is `*`. */
  id: string;
  file: string;
  /** Absent where the epoch is open. */
  start?: number;
  end?: number;
  response?: InstrumentResponse;
  /** Why a response that the file gives cannot be used. */
  fault?: string;
}

export interface ChannelCodes {
  network: string;
  station: string;
  location: string;
  channel: string;
}

/** `NET.STA.LOC.CHA`. Files write an empty location as `--` or `??`. */
export function channelId({ network, station, location, channel }: ChannelCodes): string {
  return [network, station, /^(--|\?\?)$/.test(location.trim()) ? "" : location, channel]
    .map((code) => code.trim().replace(/[^\w*-]/g, "_")).join(".");
}

export function codesOf(id: string): ChannelCodes {
  const [network = "", station = "", location = "", channel = ""] = id.split(".");
  return { network, station, location, channel };
}

/** One step after the last sample. */
export function segmentEnd({ start, rate, samples }: Segment): number {
  return start + samples.length / rate;
}

/** To the second, for a message. */
export function timeText(time: number): string {
  return new Date(1000 * time).toJSON()?.slice(0, 19) ?? String(time);
}
