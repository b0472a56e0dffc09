import type { Position } from "./bounds.ts";

/** The mean radius of WGS84. */
export const EARTH_RADIUS_KM = 6371.0088;
/** The radius of 1-D models such as PREM and iasp91, from which their depths are counted. */
export const MODEL_RADIUS_KM = 6371;
export const RADIANS = Math.PI / 180;
export const KM_PER_DEGREE = EARTH_RADIUS_KM * RADIANS;

export type Vector = [x: number, y: number, z: number];

export function unitVector(lon: number, lat: number): Vector {
  const radius = Math.cos(lat * RADIANS);
  return [radius * Math.cos(lon * RADIANS), radius * Math.sin(lon * RADIANS), Math.sin(lat * RADIANS)];
}

/** Where a vector of any length points. */
export function positionOf([x, y, z]: Vector): Position {
  return [Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.hypot(x, y)) / RADIANS];
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function normalise(vector: Vector): Vector {
  const length = Math.hypot(...vector);
  return [vector[0] / length, vector[1] / length, vector[2] / length];
}

/** Radians; accurate for tiny and near-antipodal angles alike. */
export function angleBetween(a: Vector, b: Vector): number {
  return Math.atan2(Math.hypot(...cross(a, b)), dot(a, b));
}

/** The great-circle distance under a chord of the unit sphere. */
export function chordToKm(chord: number): number {
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, chord / 2));
}

export function distanceKm(from: Position, to: Position): number {
  return EARTH_RADIUS_KM * angleBetween(unitVector(...from), unitVector(...to));
}
