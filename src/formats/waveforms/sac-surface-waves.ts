/** A SAC file as a surface wave's path: a noise correlation, or an earthquake's record at one station. */
import { InputError } from "../../errors.ts";
import { type Correlation, isTwoSided } from "../../observations/correlation.ts";
import { correlationOf, isNamedAsPair } from "./sac-correlations.ts";
import type { SacFile } from "./sac-files.ts";
import { referenceTime } from "./sac-header.ts";

export const SOURCES = ["noise", "earthquake"] as const;
export type Source = typeof SOURCES[number];

/** For an earthquake `first` is the epicentre, and times count from the origin. */
export interface WaveRecord extends Correlation {
  source: Source;
}

export function waveRecordOf(file: SacFile, unlabelled: string, given?: Source): WaveRecord {
  const record = correlationOf(file, unlabelled), { header } = file, { o, kevnm } = header;
  // Correlations have no date, or the start of a day for one, and some programs leave anything in `o`.
  const reference = referenceTime(header), hasOrigin = Math.abs(o!) < 86_400;
  const isDated = reference % 86_400 !== 0;
  const isEarthquake = !isTwoSided(record) && !isNamedAsPair(file) &&
    (isDated || hasOrigin && (o !== 0 || record.days === undefined));
  const source = given ?? (isEarthquake ? "earthquake" : "noise");
  if (source === "noise") return { ...record, source };
  if (!hasOrigin && !given) {
    throw new InputError(
      "its header has no origin time, o; --source earthquake takes the reference time for it",
    );
  }
  const origin = hasOrigin ? o! : 0, date = new Date(1000 * Math.round(reference + origin));
  const id = reference !== 0 && date.getTime()
    ? date.toISOString().replace(".000", "")
    : kevnm ?? record.first.id;
  return { ...record, source, first: { ...record.first, id }, start: record.start - origin };
}
