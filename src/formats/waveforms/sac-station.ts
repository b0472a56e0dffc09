import { InputError, NotFoundError } from "../../errors.ts";
import { controlQuality, type QualityOptions } from "../../observations/rf/quality.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { readSacFiles } from "./sac-files.ts";
import { radialTraces, type SacTrace, type TraceOptions } from "./sac-traces.ts";

export interface StationTraces {
  station?: string;
  /** Every radial that could be read. */
  all: SacTrace[];
  /** Those that pass quality control. */
  good: SacTrace[];
  rejected: Rejection[];
}

/** One station's receiver functions, from files and folders. */
export async function readStationTraces(
  paths: string[],
  options: TraceOptions & QualityOptions,
  warnings: string[],
): Promise<StationTraces> {
  const rejected: Rejection[] = [];
  const files = await readSacFiles(paths, rejected);
  if (files.length + rejected.length === 0) {
    throw new NotFoundError("the folder is empty", { file: paths[0] });
  }
  const all = radialTraces(files, options, rejected, warnings);
  // Not every program keeps the network.
  const codes = [...new Set(all.flatMap(({ source }) => source.header.kstnm?.toUpperCase() ?? []))];
  if (codes.length > 1) {
    throw new InputError(
      `the files are from ${codes.length} stations, such as ${codes[0]} and ${codes[1]}; give one's`,
    );
  }
  const good = controlQuality(all, options, rejected) as SacTrace[];
  return { station: all.find(({ station }) => station)?.station, all, good, rejected };
}
