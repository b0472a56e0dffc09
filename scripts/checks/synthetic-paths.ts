/** Synthetic paths, timed by a fine sum along the great circle that shares nothing with the ray tracer. */
import type { Path } from "../../src/tomography/paths.ts";
import type { Position } from "../../src/geo/bounds.ts";
import { Polyline } from "../../src/geo/polyline.ts";
import { Random } from "../../src/numerics/random.ts";

/** Longitude is from 0 to 360, and the azimuth in radians. */
type VelocityAt = (lon: number, lat: number, azimuth: number) => number;

interface Network {
  stations?: number;
  west?: number;
  south?: number;
  /** A path's error in seconds, from its length. */
  noise?(km: number, random: Random): number;
}

export function timePath(from: Position, to: Position, velocityAt: VelocityAt): Path {
  const line = new Polyline([from, to]), km = line.lengthKm, parts = Math.max(200, Math.ceil(km / 4));
  let seconds = 0, before = from;
  for (let k = 1; k <= parts; k++) {
    const after = line.at(km * k / parts), east = (after[0] - before[0] + 540) % 360 - 180;
    const lat = (before[1] + after[1]) / 2;
    const azimuth = Math.atan2(east * Math.cos(lat * Math.PI / 180), after[1] - before[1]);
    seconds += km / parts / velocityAt((before[0] + east / 2 + 720) % 360, lat, azimuth);
    before = after;
  }
  return { from, to, km, seconds };
}

/** Every pair of stations scattered over 8 by 8 degrees. */
export function syntheticPaths(
  velocityAt: VelocityAt,
  { stations = 40, west = 176, south = 40, noise = () => 0 }: Network = {},
): Path[] {
  const random = new Random(7, "synthetic paths");
  const places = Array.from({ length: stations }, (): Position => [
    (west + random.uniform(0, 8) + 540) % 360 - 180,
    south + random.uniform(0, 8),
  ]);
  return places.flatMap((from, i) =>
    places.slice(i + 1).map((to) => {
      const path = timePath(from, to, velocityAt);
      return { ...path, seconds: path.seconds + noise(path.km, random) };
    })
  );
}
