/** Azimuthal anisotropy: slowness varies with a path's azimuth ψ as a cos 2ψ + b sin 2ψ (Smith and Dahlen 1973). */
import { mean } from "d3-array";
import { cross, unitVector } from "../geo/sphere.ts";
import { nodePosition } from "./lattice.ts";
import type { Path } from "./paths.ts";
import type { Rays } from "./rays.ts";
import { type Sparse, transposeTimes } from "../numerics/sparse.ts";

/** Each path's length in each pixel, times cos 2ψ and times sin 2ψ there. ψ is clockwise from north. */
export function azimuthKernels(paths: readonly Path[], { nodes, lattice, lengths }: Rays): [Sparse, Sparse] {
  const poles = paths.map(({ from, to }) => cross(unitVector(...from), unitVector(...to)));
  const { start, row, value } = lengths;
  const cosines = new Float32Array(value.length), sines = new Float32Array(value.length);
  nodes.forEach((node, pixel) => {
    const [lon, lat] = nodePosition(lattice, node);
    const [ex, ey] = unitVector(lon + 90, 0), [nx, ny, nz] = unitVector(lon, lat + 90);
    for (let at = start[pixel]!; at < start[pixel + 1]!; at++) {
      // A path runs at right angles to its pole.
      const pole = poles[row[at]!]!;
      const east = pole[0] * nx + pole[1] * ny + pole[2] * nz, north = -pole[0] * ex - pole[1] * ey;
      const factor = value[at]! / (east * east + north * north);
      cosines[at] = factor * (north * north - east * east);
      sines[at] = factor * 2 * north * east;
    }
  });
  return [{ ...lengths, value: cosines }, { ...lengths, value: sines }];
}

/** The mean of exp(2iψ) is this long when azimuths spread by about 13 degrees. */
const ONE_WAY = 0.9;

/** The share of crossed pixels whose paths run too nearly one way to tell velocity from anisotropy. */
export function oneWayShare(paths: readonly Path[], rays: Rays): number {
  const ones = new Float64Array(paths.length).fill(1);
  const [km, cos, sin] = [rays.lengths, ...azimuthKernels(paths, rays)].map((part) =>
    transposeTimes(part, ones)
  );
  return mean(
    km!,
    (total, pixel) => total > 0 ? Number(Math.hypot(cos![pixel]!, sin![pixel]!) > ONE_WAY * total) : NaN,
  )!;
}
