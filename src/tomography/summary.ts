/** What every method says of its map. */
import { extent, median } from "d3-array";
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

export interface MapReport {
  paths: number;
  step: number;
  nodes: number;
  noise: GroupReport[];
  /** Paths that miss by more than five times their group's robust standard deviation. */
  outliers: number;
  /** The share of crossed nodes whose paths run in nearly one direction. */
  oneWay: number;
  sampling?: { converged: boolean; noiseUnit: string };
}

export interface MapResult<Report = MapReport> {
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
  return { paths: paths.length, step: rays.lattice.step, nodes: rays.nodes.length, noise, outliers, oneWay };
}

export function withInterval({ median, lower, upper }: Estimate, decimals: number, factor = 1): string {
  const [middle, low, high] = [median, lower, upper].map((value) => (factor * value).toFixed(decimals));
  return `${middle} (${low} to ${high})`;
}
