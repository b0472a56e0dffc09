/** The functions of a bandwidth that are best concentrated in a region. Simons, Dahlen and Wieczorek (2006). */
import { maxIndex, range, sum } from "d3-array";
import { unitVector } from "../../geo/sphere.ts";
import { symmetricEigen } from "../../numerics/eigen.ts";
import { addRows, type Matrix, multiply, zeros } from "../../numerics/matrix.ts";
import type { Patch } from "./harmonics.ts";

export interface Slepians {
  bandwidth: number;
  /** The share of each function's energy that is inside the region, largest first. */
  eigenvalues: number[];
  /** At the patch's nodes: zero outside the region, and of unit energy inside. */
  taper(rank: number): Float64Array;
}

/** The trace that the factor may leave out, which bounds the error of every eigenvalue. */
const TOLERANCE = 1e-9;

/** The sum of all the eigenvalues. */
export function shannonNumber({ area }: Patch, bandwidth: number): number {
  return (bandwidth + 1) ** 2 * sum(area) / (4 * Math.PI);
}

/**
 * Solves the integral equation on the region's nodes. Its kernel has a rank of a few Shannon numbers, so a pivoted
 * Cholesky factor holds it. The usual matrix of harmonics would grow as the fourth power of the bandwidth, which
 * is in the hundreds for a small region.
 */
export function slepians({ lon, lat, area }: Patch, bandwidth: number): Slepians {
  const inside = range(area.length).filter((node) => area[node]! > 0);
  const places = inside.map((node) =>
    unitVector(lon[node % lon.length]!, lat[Math.floor(node / lon.length)]!)
  );
  const root = Float64Array.from(inside, (node) => Math.sqrt(area[node]!));
  const left = root.map((each) => (each * (bandwidth + 1)) ** 2 / (4 * Math.PI));
  const factor: Matrix = [];
  while (factor.length < inside.length && sum(left) > TOLERANCE) {
    const pivot = maxIndex(left), [x, y, z] = places[pivot]!, scale = 1 / Math.sqrt(left[pivot]!);
    const cosines = root.map((_, i) => x * places[i]![0] + y * places[i]![1] + z * places[i]![2]);
    const row = kernel(cosines, bandwidth);
    for (let i = 0; i < row.length; i++) row[i]! *= root[i]! * root[pivot]!;
    addRows(row, factor, Float64Array.from(factor, (earlier) => earlier[pivot]!), -1);
    for (let i = 0; i < row.length; i++) left[i]! -= (row[i]! *= scale) ** 2;
    factor.push(row);
  }
  const gram = zeros(factor.length);
  gram.forEach((row, i) => {
    multiply(factor.slice(0, i + 1), factor[i]!, row);
    for (let j = 0; j < i; j++) gram[j]![i] = row[j]!;
  });
  const pairs = symmetricEigen(gram);
  return {
    bandwidth,
    eigenvalues: pairs.map(({ value }) => value),
    taper(rank) {
      const { value, vector } = pairs[rank]!;
      const packed = new Float64Array(inside.length), taper = new Float64Array(area.length);
      addRows(packed, factor, vector, 1 / Math.sqrt(value));
      inside.forEach((node, i) => taper[node] = packed[i]! / root[i]!);
      return taper;
    },
  };
}

/** The sum of (2l + 1) P_l / 4π up to the bandwidth, by Clenshaw's recurrence. */
function kernel(cosines: Float64Array, bandwidth: number): Float64Array {
  let now = new Float64Array(cosines.length), after = new Float64Array(cosines.length);
  for (let l = bandwidth; l >= 0; l--) {
    const term = (2 * l + 1) / (4 * Math.PI), a = (2 * l + 1) / (l + 1), b = (l + 1) / (l + 2);
    for (let i = 0; i < now.length; i++) after[i] = term + a * cosines[i]! * now[i]! - b * after[i]!;
    [now, after] = [after, now];
  }
  return now;
}
