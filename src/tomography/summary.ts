/** What every method says of its map. */
import { extent, median } from "d3-array";
import { type Counts, Tally } from "../observations/tally.ts";
import { oneWayShare } from "./anisotropy.ts";
import { lengthGroups, type Path } from "./paths.ts";
import type { Rays } from "./rays.ts";
import { mapResiduals, type VelocityMap } from "./velocity-map.ts";

/** A posterior's median and its 90% interval. */
export interface Estimate {
  median: number;
  lower: number;
  upper: number;
}

export interface GroupReport {
  fromKm: number;
  toKm: number;
  paths: number;
  /** The median absolute residual of the mean map, in seconds. */
  residual: number;
  /** The scale of the noise: in seconds, or times the stated errors. */
  scale?: Estimate;
}

export interface BaseReport {
  paths: number;
  step: number;
  /** Those that have a velocity. With none, the map is not stored. */
  nodes: number;
  counts: Counts[];
  /** The share of nodes whose fast axis is significant. Absent if anisotropy was not solved for. */
  significantAnisotropy?: number;
  sampling?: { converged: boolean; noiseUnit: string };
}

/** Of a method that fits the times along rays. */
export interface MapReport extends BaseReport {
  noise: GroupReport[];
  /** Paths that miss by more than five times their group's robust standard deviation. */
  outliers: number;
  /** The share of crossed nodes whose paths run in nearly one direction. */
  oneWay: number;
}

export interface MapResult<Report = BaseReport> {
  map: VelocityMap;
  report: Report;
}

export function describeFit(paths: readonly Path[], rays: Rays, map: VelocityMap): MapReport {
  const misses = mapResiduals(map, paths, rays).map(Math.abs), { of, members } = lengthGroups(paths);
  const noise = members.map((group) => {
    const [fromKm, toKm] = extent(group, (path) => paths[path]!.km) as [number, number];
    return { fromKm, toKm, paths: group.length, residual: median(group, (path) => misses[path])! };
  });
  const scaled = misses.map((miss, path) => miss / (paths[path]!.sdSeconds ?? 1));
  const usual = members.map((group) => median(group, (path) => scaled[path])!);
  const outliers = scaled.filter((miss, path) => miss > 5 * 1.4826 * usual[of[path]!]!).length;
  const oneWay = oneWayShare(paths, rays);
  const { lattice: { step, columns, rows }, nodes: { length: nodes } } = rays;
  const used = new Tally("paths"), reached = new Tally("nodes");
  used.keep(paths.length - outliers);
  used.drop("it is an outlier, and has little weight", outliers);
  reached.keep(nodes);
  reached.drop("no path comes near", columns * rows - nodes);
  const counts = [used.counts(), reached.counts()];
  return { paths: paths.length, step, nodes, counts, noise, outliers, oneWay };
}

export function withInterval({ median, lower, upper }: Estimate, decimals: number, factor = 1): string {
  const [middle, low, high] = [median, lower, upper].map((value) => (factor * value).toFixed(decimals));
  return `${middle} (${low} to ${high})`;
}
