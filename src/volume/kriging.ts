import type { Distances } from "./grain.ts";
import type { Interpolator, Weights } from "./interpolator.ts";
import { power, type Variogram } from "./variogram.ts";

const NEIGHBOURS = 24;
/** Keeps the system solvable exactly on a station, where that station takes all the weight. */
const JITTER = 1e-11;

const factor = new Float64Array(NEIGHBOURS * NEIGHBOURS);
const inverseDiagonal = new Float64Array(NEIGHBOURS);
const toPlace = new Float64Array(NEIGHBOURS);
const solution = new Float64Array(NEIGHBOURS);

/**
 * Ordinary kriging. The neighbours' differences from the value at the place have covariance
 * C_ij = γ_i0 + γ_j0 - γ_ij, so the best weights are proportional to C⁻¹1. Unlike the usual bordered system, C is
 * positive definite, and Cholesky's method solves it in half the time.
 */
function weigh(around: Distances, members: readonly number[], { exponent, nugget }: Variogram): Weights {
  const size = members.length;
  const { count, separations } = around;
  for (let i = 0; i < size; i++) {
    toPlace[i] = power(around.distance(members[i]!), exponent);
    const row = i * NEIGHBOURS;
    let diagonal = 2 * toPlace[i]! + nugget + JITTER;
    let forward = 1;
    for (let j = 0; j < i; j++) {
      let sum = toPlace[i]! + toPlace[j]! - power(separations[members[i]! * count + members[j]!]!, exponent);
      for (let k = 0, other = j * NEIGHBOURS; k < j; k++) sum -= factor[row + k]! * factor[other + k]!;
      const entry = factor[row + j] = sum * inverseDiagonal[j]!;
      diagonal -= entry * entry;
      forward -= entry * solution[j]!;
    }
    inverseDiagonal[i] = 1 / Math.sqrt(Math.max(diagonal, JITTER));
    solution[i] = forward * inverseDiagonal[i]!;
  }
  let total = 0;
  for (let i = size - 1; i >= 0; i--) {
    const value = solution[i]! *= inverseDiagonal[i]!;
    for (let j = 0; j < i; j++) solution[j]! -= factor[i * NEIGHBOURS + j]! * value;
    total += value;
  }
  const weight = new Float64Array(count);
  for (let i = 0; i < size; i++) weight[members[i]!] = solution[i]! / total;
  return { weight, variance: Math.max(0, 1 / total - JITTER) + nugget };
}

export const kriging: Interpolator = { neighbours: NEIGHBOURS, weigh, weighAlongGrain: weigh };
