/** Azimuthal anisotropy: slowness varies with a path's azimuth ψ as a cos 2ψ + b sin 2ψ (Smith and Dahlen 1973). */
import { cross, unitVector } from "../../geo/sphere.ts";
import { nodePosition } from "./lattice.ts";
import type { Path } from "./paths.ts";
import type { Rays } from "./rays.ts";
import type { Sparse } from "./sparse.ts";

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
