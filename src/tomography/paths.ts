import { median } from "d3-array";
import type { Position } from "../geo/bounds.ts";

/** One measurement, between two stations or from an earthquake to a station. */
export interface Path {
  from: Position;
  to: Position;
  km: number;
  seconds: number;
  /** Of the travel time. Either every path of a map has one, or none does. */
  sdSeconds?: number;
  /** At the second place, in any unit that is the same for all of a source's paths. */
  amplitude?: number;
  /** The names of the first and second places. */
  source?: string;
  station?: string;
}

/** A source or a station. */
export interface Site {
  /** From the table, or else its place. */
  name: string;
  lon: number;
  lat: number;
}

export interface LengthGroups {
  /** Each path's group. */
  of: Uint8Array;
  /** Each group's paths. */
  members: Int32Array[];
}

/** In s/km. */
export function medianSlowness(paths: readonly Path[]): number {
  return median(paths, ({ km, seconds }) => seconds / km)!;
}

const MOST_GROUPS = 6;
const FEWEST_IN_GROUP = 150;

/** Groups of about equal size, shortest paths first. Each has its own noise (Olugboji et al. 2017, table 2). */
export function lengthGroups(paths: readonly Path[]): LengthGroups {
  const count = Math.max(1, Math.min(MOST_GROUPS, Math.floor(paths.length / FEWEST_IN_GROUP)));
  const order = Int32Array.from(paths.keys()).sort((a, b) => paths[a]!.km - paths[b]!.km || a - b);
  const end = (group: number): number => Math.round(group * paths.length / count);
  const members = Array.from({ length: count }, (_, group) => order.slice(end(group), end(group + 1)).sort());
  const of = new Uint8Array(paths.length);
  members.forEach((indices, group) => indices.forEach((i) => of[i] = group));
  return { of, members };
}
