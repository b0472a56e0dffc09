/** Synthetic earthquake waves with focusing, from exact solutions of the wave equation on a uniform sphere. */
import { range } from "d3-array";
import type { Position } from "../../src/geo/bounds.ts";
import {
  distanceKm,
  dot,
  EARTH_RADIUS_KM,
  positionOf,
  RADIANS,
  unitVector,
  type Vector,
} from "../../src/geo/sphere.ts";
import type { Random } from "../../src/numerics/random.ts";
import type { Path } from "../../src/tomography/paths.ts";
import { nodePosition } from "../../src/tomography/lattice.ts";
import type { Lattice } from "../../src/tomography/lattice.ts";
import type { Plane } from "../../src/tomography/velocity-map.ts";

export const CENTRE: Position = [180, 44];
const SOURCE_ARC = 70 * RADIANS;

/** A square of stations about `CENTRE`, each up to a third of the spacing off its place. */
export function jitteredArray(side: number, spacingKm: number, random: Random): Position[] {
  const offset = (i: number): number => (i - (side - 1) / 2 + random.uniform(-1, 1) / 3) * spacingKm / 111.2;
  return range(side * side).map((i) => [
    CENTRE[0] + offset(i % side) / Math.cos(CENTRE[1] * RADIANS),
    CENTRE[1] + offset(Math.floor(i / side)),
  ]);
}

/**
 * For perpendicular unit vectors a and b, (a·x + i b·x)^l is a spherical harmonic, so it solves the Helmholtz
 * equation with k² = l (l + 1) / R². It is a beam along the great circle from a to b. Two weaker beams, of relative
 * amplitude `side`, cross the main one at the array's centre, and focus it there.
 */
export function focusedWave(
  stations: readonly Position[],
  { azimuth, period, velocity, side }: { azimuth: number; period: number; velocity: number; side: number },
): Path[] {
  const omega = 2 * Math.PI / period,
    degree = Math.sqrt((omega / velocity * EARTH_RADIUS_KM) ** 2 + 0.25) - 0.5;
  const [lon, lat] = CENTRE, up = unitVector(lon, lat);
  const mix = (a: Vector, b: Vector, angle: number): Vector =>
    a.map((value, i) => value * Math.cos(angle) + b[i]! * Math.sin(angle)) as Vector;
  const heading = (degrees: number): Vector =>
    mix(unitVector(lon, lat + 90), unitVector(lon + 90, 0), degrees * RADIANS);
  const from = positionOf(mix(up, heading(azimuth), -SOURCE_ARC));
  return stations.map((to) => {
    const x = unitVector(...to);
    const [main, ...others] = [0, -28, 22].map((turn) => {
      const real = dot(up, x), imaginary = dot(heading(azimuth + turn), x);
      return { size: Math.hypot(real, imaginary) ** degree, phase: degree * Math.atan2(imaginary, real) };
    });
    let real = main!.size, imaginary = 0;
    for (const { size, phase } of others) {
      real += side * size * Math.cos(phase - main!.phase);
      imaginary += side * size * Math.sin(phase - main!.phase);
    }
    const seconds = (degree * SOURCE_ARC + main!.phase + Math.atan2(imaginary, real)) / omega;
    return { from, to, km: distanceKm(from, to), seconds, amplitude: Math.hypot(real, imaginary) };
  });
}

/** A plane against the truth: its mean and RMS error, the RMS of its stated errors, and how often 90% intervals hold. */
export function score(
  { mean, sd }: Plane,
  lattice: Lattice,
  truth: (lon: number, lat: number) => number,
): Record<"nodes" | "bias" | "rms" | "stated" | "inside90", number> {
  const nodes = range(mean.length).filter((node) => !Number.isNaN(mean[node]!));
  const average = (of: (miss: number, sd: number) => number): number =>
    nodes.reduce((sum, node) => {
      const [lon, lat] = nodePosition(lattice, node);
      return sum + of(mean[node]! - truth((lon + 360) % 360, lat), sd![node]!);
    }, 0) / nodes.length;
  return {
    nodes: nodes.length,
    bias: average((miss) => miss),
    rms: Math.sqrt(average((miss) => miss ** 2)),
    stated: Math.sqrt(average((_, sd) => sd ** 2)),
    inside90: average((miss, sd) => Number(Math.abs(miss) < 1.645 * sd)),
  };
}
