import type { Position } from "./bounds.ts";
import { angleBetween, RADIANS, unitVector } from "./sphere.ts";

export const WGS84_FLATTENING = 1 / 298.257223563;
const EQUATORIAL_RADIUS_KM = 6378.137;

/** The distance on WGS84 by Lambert's formula. A sphere's is up to 0.5% off, which a measured velocity would show. */
export function geodesicKm(from: Position, to: Position): number {
  const reduced = (lat: number): number => Math.atan((1 - WGS84_FLATTENING) * Math.tan(lat * RADIANS));
  const a = reduced(from[1]), b = reduced(to[1]);
  const arc = angleBetween(unitVector(from[0], a / RADIANS), unitVector(to[0], b / RADIANS));
  if (arc === 0) return 0;
  const p = (a + b) / 2, q = (b - a) / 2;
  const x = (arc - Math.sin(arc)) * (Math.sin(p) * Math.cos(q) / Math.cos(arc / 2)) ** 2;
  const y = (arc + Math.sin(arc)) * (Math.cos(p) * Math.sin(q) / Math.sin(arc / 2)) ** 2;
  return EQUATORIAL_RADIUS_KM * (arc - WGS84_FLATTENING / 2 * (x + y));
}
