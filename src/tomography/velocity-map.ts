import { azimuthKernels } from "./anisotropy.ts";
import type { Lattice } from "./lattice.ts";
import { medianSlowness, type Path } from "./paths.ts";
import { type Rays, traceRays } from "./rays.ts";
import { times } from "../numerics/sparse.ts";

/** Values `[row][column]`, NaN where no path comes near. */
export interface Plane {
  mean: Float32Array;
  sd?: Float32Array;
  quantiles?: Float32Array[];
}

/** Velocities in km/s. */
export interface VelocityMap extends Plane {
  lattice: Lattice;
  /** A and B, in percent: the velocity at azimuth ψ is the map's, divided by 1 - (A cos 2ψ + B sin 2ψ) / 100. */
  anisotropy?: Plane[];
  /** A and B, averaged over a disc about each node. For reading, not for predicting times. */
  averagedAnisotropy?: Plane[];
  /** How far the chains disagree on the velocity. NaN where one never changed. */
  rhat?: Plane;
}

export function emptyPlane({ columns, rows }: Lattice): Float32Array {
  return new Float32Array(columns * rows).fill(NaN);
}

/** From a slowness for each pixel. */
export function slownessMap({ lattice, nodes }: Rays, slowness: Float64Array): VelocityMap {
  const mean = emptyPlane(lattice);
  nodes.forEach((node, pixel) => mean[node] = slowness[pixel]! > 0 ? 1 / slowness[pixel]! : NaN);
  return { lattice, mean };
}

/** Observed minus predicted times through the mean map. Where it has no data, it takes the paths' median speed. */
export function mapResiduals(
  { lattice, mean, anisotropy }: VelocityMap,
  paths: readonly Path[],
  rays: Rays = traceRays(paths, lattice),
): Float64Array {
  const reference = medianSlowness(paths);
  const slowness = Float64Array.from(rays.nodes, (node) => 1 / mean[node]! || reference);
  const predicted = times(rays.lengths, slowness);
  if (anisotropy) {
    azimuthKernels(paths, rays).forEach((kernel, i) => {
      const term = slowness.map((value, pixel) =>
        -value * anisotropy[i]!.mean[rays.nodes[pixel]!]! / 100 || 0
      );
      times(kernel, term).forEach((delay, path) => predicted[path]! += delay);
    });
  }
  return predicted.map((time, path) => paths[path]!.seconds - time);
}
