/** The 2ψ terms at a place as a strength and a direction, for whatever draws or counts them. */
import { count, range } from "d3-array";
import { RADIANS } from "../geo/sphere.ts";
import type { VelocityMap } from "./velocity-map.ts";

export interface FastAxis {
  percent: number;
  /** Degrees clockwise from north, from -90 to 90. */
  azimuth: number;
  isSignificant: boolean;
}

/** How often errors alone make an axis significant. */
export const BY_CHANCE = 0.05;
/** The quantile of chi-squared with two degrees of freedom. */
const LIMIT = -2 * Math.log(BY_CHANCE);

export function fastAxis(cos: number, sin: number, cosSd: number, sinSd: number): FastAxis {
  return {
    percent: Math.hypot(cos, sin),
    azimuth: Math.atan2(sin, cos) / 2 / RADIANS,
    isSignificant: (cos / cosSd) ** 2 + (sin / sinSd) ** 2 > LIMIT,
  };
}

/** From the averaged terms, if the map has them. Undefined where it is not significant. */
export function significantAxis(map: VelocityMap, node: number): FastAxis | undefined {
  const [cos, sin] = map.averagedAnisotropy ?? map.anisotropy ?? [];
  if (!cos?.sd || !sin?.sd) return undefined;
  const axis = fastAxis(cos.mean[node]!, sin.mean[node]!, cos.sd[node]!, sin.sd[node]!);
  return axis.isSignificant ? axis : undefined;
}

/** Of the nodes that have a velocity. */
export function significantShare(map: VelocityMap): number {
  return range(map.mean.length).filter((node) => significantAxis(map, node)).length / count(map.mean);
}
