import type { Position } from "../geo/bounds.ts";
import { KM_PER_DEGREE } from "../geo/sphere.ts";
import { greatCircle, type Lattice, nodeAt } from "./lattice.ts";
import type { Mesh } from "./mesh.ts";
import type { Path } from "./paths.ts";
import { type Sparse, times } from "../numerics/sparse.ts";

/** Great-circle paths on a lattice. Only nodes that a path crosses or comes next to have a pixel. */
export interface Rays extends Mesh {
  /** Kilometres, with a row for each path and a column for each pixel. */
  lengths: Sparse;
}

export function traceRays(paths: readonly Path[], lattice: Lattice): Rays {
  const { columns, rows } = lattice;
  const counts = new Int32Array(columns * rows);
  const traced = paths.map((path) => {
    const crossings = crossingsOf(path, lattice);
    for (const node of crossings.nodes) counts[node]!++;
    return crossings;
  });
  const isNear = (node: number): boolean =>
    [-1, 0, 1].some((east) => {
      const column = node % columns + east;
      return column >= 0 && column < columns &&
        [-columns, 0, columns].some((north) => counts[node + east + north]! > 0);
    });
  const nodes = Int32Array.from(counts.keys()).filter(isNear);
  const pixelOf = new Int32Array(counts.length).fill(-1), start = new Int32Array(nodes.length + 1);
  nodes.forEach((node, pixel) => {
    pixelOf[node] = pixel;
    start[pixel + 1] = start[pixel]! + counts[node]!;
  });
  const path = new Int32Array(start.at(-1)!), km = new Float32Array(path.length), next = start.slice();
  traced.forEach((crossings, i) =>
    crossings.nodes.forEach((node, k) => {
      const at = next[pixelOf[node]!]!++;
      path[at] = i;
      km[at] = crossings.km[k]!;
    })
  );
  return { lattice, nodes, pixelOf, lengths: { rows: paths.length, start, row: path, value: km } };
}

/** Every path's time through a slowness for each pixel, in s/km. */
export function travelTimes({ lengths }: Rays, slowness: Float64Array): Float64Array {
  return times(lengths, slowness);
}

/** Observed minus predicted times. */
export function residualsOf(paths: readonly Path[], rays: Rays, slowness: Float64Array): Float64Array {
  return travelTimes(rays, slowness).map((time, i) => paths[i]!.seconds - time);
}

/** Cuts the path into chords that are short enough to be straight in degrees, and those at the pixels' edges. */
export function crossingsOf(path: Path, lattice: Lattice): { nodes: Int32Array; km: Float32Array } {
  const { step } = lattice, at = greatCircle(path);
  const chords = Math.ceil(path.km / (KM_PER_DEGREE * Math.min(step, 0.5)));
  const nodes: number[] = [], km: number[] = [], middle: Position = [0, 0];
  let [lon, lat] = at(0);
  for (let chord = 1; chord <= chords; chord++) {
    const end = at(chord / chords);
    const east = end[0] - lon - 360 * Math.round((end[0] - lon) / 360), north = end[1] - lat;
    let column = firstEdge(lon / step, east / step), row = firstEdge(lat / step, north / step);
    for (let done = 0; done < 1;) {
      const until = Math.min(column, row, 1);
      if (until === column) column += step / Math.abs(east);
      if (until === row) row += step / Math.abs(north);
      if (until <= done) continue;
      middle[0] = lon + east * (done + until) / 2;
      middle[1] = lat + north * (done + until) / 2;
      const node = nodeAt(lattice, middle), length = (until - done) * path.km / chords;
      // A path can bulge past the lattice between the places that sized it.
      if (nodes.length > 0 && (node < 0 || node === nodes[nodes.length - 1])) km[km.length - 1]! += length;
      else if (node >= 0) {
        nodes.push(node);
        km.push(length);
      }
      done = until;
    }
    [lon, lat] = end;
  }
  return { nodes: new Int32Array(nodes), km: new Float32Array(km) };
}

/** The fraction of a move at which it first meets a pixel's edge, both in pixels. */
function firstEdge(from: number, move: number): number {
  return move === 0 ? Infinity : (Math.round(from) + Math.sign(move) / 2 - from) / move;
}
