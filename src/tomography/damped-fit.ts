/** The damped and smoothed least-squares map, reweighted so that outliers do not steer it. */
import { median } from "d3-array";
import { dot } from "../numerics/matrix.ts";
import { roughnessMatrix } from "./mesh.ts";
import { lengthGroups, medianSlowness, type Path } from "./paths.ts";
import { type Rays, residualsOf } from "./rays.ts";
import { type Sparse, times, transposeTimes } from "../numerics/sparse.ts";

export interface FitOptions {
  /** The expected fractional change in slowness from one node to the next. A smaller one gives a smoother map. */
  roughness: number;
  /** Slowness from which to iterate. */
  start?: Float64Array;
  /** Each length group's noise. Default: from the residuals. */
  scales?: number[];
  /** Paths to leave out. They then measure the noise, which an overfitted map would hide in the others. */
  isLeftOut?(path: number): boolean;
  /** Times to solve. All but a first from no start are reweighted by the map before. */
  rounds?: number;
  iterations?: number;
}

/** Gives each pixel's slowness. */
export function fitMap(paths: readonly Path[], rays: Rays, options: FitOptions): Float64Array {
  const { roughness, start, isLeftOut, rounds = 3, iterations = 60 } = options;
  const reference = medianSlowness(paths);
  const slowness = start?.slice() ?? new Float64Array(rays.nodes.length).fill(reference);
  const matrix = roughnessMatrix(rays), strength = 1 / (roughness * reference) ** 2;
  for (let round = 0; round < rounds; round++) {
    const residuals = residualsOf(paths, rays, slowness),
      weights = robustWeights(paths, residuals, options.scales ?? noiseScales(paths, residuals, isLeftOut));
    if (isLeftOut) weights.forEach((_, path) => isLeftOut(path) && (weights[path] = 0));
    const pulls = times(matrix, slowness.map((value) => reference - value));
    const downhill = transposeTimes(rays.lengths, residuals.map((residual, i) => residual * weights[i]!))
      .map((value, pixel) => value + strength * pulls[pixel]!);
    solve(rays.lengths, weights, { matrix, strength }, downhill, iterations).forEach((change, pixel) =>
      slowness[pixel]! += change
    );
  }
  return slowness;
}

/** Each length group's noise, from the median residual of its paths that count. */
export function noiseScales(
  paths: readonly Path[],
  residuals: Float64Array,
  counts: (path: number) => boolean = () => true,
): number[] {
  const size = (path: number): number => Math.abs(residuals[path]!) / (paths[path]!.sdSeconds ?? 1);
  return lengthGroups(paths).members.map((group) =>
    Math.max(1e-4, 1.35 * median(group.filter(counts), size)!)
  );
}

/** Those of Student's t with four degrees of freedom. */
function robustWeights(paths: readonly Path[], residuals: Float64Array, scales: number[]): Float64Array {
  const { of } = lengthGroups(paths);
  return residuals.map((residual, path) =>
    5 / (4 * (scales[of[path]!]! * (paths[path]!.sdSeconds ?? 1)) ** 2 + residual ** 2)
  );
}

/** Conjugate gradients on the normal equations, preconditioned by their diagonal. */
function solve(
  lengths: Sparse,
  weights: Float64Array,
  { matrix, strength }: { matrix: Sparse; strength: number },
  right: Float64Array,
  most: number,
): Float64Array {
  const diagonal = transposeTimes({ ...lengths, value: lengths.value.map((km) => km * km) }, weights)
    .map((value, pixel) => value + strength * matrix.value[matrix.start[pixel]!]!);
  const answer = new Float64Array(right.length), delays = new Float64Array(lengths.rows);
  let direction = right.map((value, i) => value / diagonal[i]!), size = dot(right, direction);
  for (let i = 0, enough = size * 1e-8; i < most && size > enough; i++) {
    times(lengths, direction, delays);
    for (let path = 0; path < delays.length; path++) delays[path]! *= weights[path]!;
    const pulls = times(matrix, direction);
    const image = transposeTimes(lengths, delays).map((value, pixel) => value + strength * pulls[pixel]!);
    const stride = size / dot(direction, image), before = size;
    for (let pixel = 0; pixel < answer.length; pixel++) {
      answer[pixel]! += stride * direction[pixel]!;
      right[pixel]! -= stride * image[pixel]!;
    }
    const scaled = right.map((value, pixel) => value / diagonal[pixel]!);
    size = dot(right, scaled);
    direction = direction.map((value, pixel) => scaled[pixel]! + size / before * value);
  }
  return answer;
}
