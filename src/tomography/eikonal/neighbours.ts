/** The stations about a place, on the plane that touches the sphere there. */
import { dot, EARTH_RADIUS_KM, unitVector, type Vector } from "../../geo/sphere.ts";
import type { Site } from "../paths.ts";

export const MOST_NEIGHBOURS = 200;

/** A place, and the directions east and north from it. */
export type Frame = [up: Vector, east: Vector, north: Vector];

export interface Neighbour {
  station: number;
  /** Kilometres east and north. */
  x: number;
  y: number;
  km: number;
  /** One bit of 16, for the point of the compass at which it lies. */
  point: number;
}

export interface Neighbours {
  frame: Frame;
  /** Nearest first. It holds every station within `reachKm`. */
  list: Neighbour[];
  /** Their numbers alone, since most are only looked up and passed over. */
  numbers: Int32Array;
  reachKm: number;
}

export function neighbourFinder(
  stations: readonly Site[],
  reachKm: number,
): (lon: number, lat: number, without?: number) => Neighbours {
  const vectors = stations.map(({ lon, lat }) => unitVector(lon, lat));
  const least = Math.cos(Math.min(1, reachKm / EARTH_RADIUS_KM));
  return (lon, lat, without) => {
    const frame: Frame = [unitVector(lon, lat), unitVector(lon + 90, 0), unitVector(lon, lat + 90)];
    const list: Neighbour[] = [];
    for (let station = 0; station < vectors.length; station++) {
      if (dot(vectors[station]!, frame[0]) < least || station === without) continue;
      const { km, east, north } = bearing(frame, vectors[station]!);
      const point = 1 << (Math.round(Math.atan2(east, north) * 8 / Math.PI) & 15);
      list.push({ station, x: km * east, y: km * north, km, point });
    }
    list.sort((a, b) => a.km - b.km);
    const [beyond] = list.splice(MOST_NEIGHBOURS),
      numbers = new Int32Array(list.map(({ station }) => station));
    return { frame, list, numbers, reachKm: beyond?.km ?? reachKm };
  };
}

/** The distance to a point, and the unit vector towards it. */
export function bearing(frame: Frame, point: Vector): { km: number; east: number; north: number } {
  const x = dot(point, frame[1]), y = dot(point, frame[2]), sine = Math.sqrt(x * x + y * y) || 1e-30;
  return { km: EARTH_RADIUS_KM * Math.atan2(sine, dot(point, frame[0])), east: x / sine, north: y / sine };
}
