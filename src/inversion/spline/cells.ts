/** Cuts the posterior into boxes within which it is nearly Gaussian, however bent or broken it is as a whole. */
import { greatest } from "d3-array";
import { cholesky, covarianceOf, type Matrix } from "../../numerics/matrix.ts";

export interface Cell {
  /** One for each axis along which the posterior is cut. */
  low: number[];
  high: number[];
  mean: Float64Array;
  covariance: Matrix;
  /** Of the models that it was found from. */
  share: number;
}

interface Leaf {
  cell: Cell;
  models: Matrix;
  /** The best way to cut it, and the log-likelihood that Gaussians gain by that. */
  split?: { gain: number; parts: Leaf[] };
}

const CUTS = [0.12, 0.3, 0.5, 0.7, 0.88];
/** For each parameter: the fewest models in a cell, and how many models' worth of its parent's covariance it keeps. */
const FEWEST = 4, INHERITED = 0.5;

export function findCells(models: Matrix, axes: readonly number[], most: number): Cell[] {
  const size = models[0]!.length;
  const leafOf = (own: Matrix, low: number[], high: number[], parent?: Matrix): Leaf => {
    const mean = new Float64Array(size),
      covariance = covarianceOf(own, mean),
      kept = INHERITED * size / own.length;
    // The parent's is too wide along the cut, so it lends only its correlations.
    const scale = covariance.map((row, i) => Math.sqrt(row[i]! / (parent ? parent[i]![i]! : 1)));
    parent?.forEach((row, i) =>
      row.forEach((value, j) =>
        covariance[i]![j] = (covariance[i]![j]! + kept * value * scale[i]! * scale[j]!) / (1 + kept)
      )
    );
    return { models: own, cell: { low, high, mean, covariance, share: own.length / models.length } };
  };
  const cost = ({ models, cell }: Leaf): number =>
    models.length * (logVolume(cholesky(cell.covariance)) - Math.log(cell.share));
  const splitOf = (leaf: Leaf): Leaf["split"] => {
    const { low, high, covariance } = leaf.cell, whole = cost(leaf);
    return greatest(
      axes.flatMap((axis, a) => {
        const sorted = leaf.models.toSorted((p, q) => p[axis]! - q[axis]!);
        return CUTS.map((share) => Math.round(share * sorted.length))
          .filter((at) =>
            Math.min(at, sorted.length - at) >= FEWEST * size && sorted[at]![axis]! > sorted[at - 1]![axis]!
          )
          .map((at) => {
            const edge = (sorted[at - 1]![axis]! + sorted[at]![axis]!) / 2;
            const parts = [
              leafOf(sorted.slice(0, at), low, high.with(a, edge), covariance),
              leafOf(sorted.slice(at), low.with(a, edge), high, covariance),
            ];
            return { parts, gain: whole - cost(parts[0]!) - cost(parts[1]!) };
          });
      }),
      ({ gain }) => gain,
    ) ?? { gain: -Infinity, parts: [] };
  };
  const leaves = [leafOf(models, axes.map(() => 0), axes.map(() => 1))];
  while (leaves.length < most) {
    const best = greatest(leaves, (leaf) => (leaf.split ??= splitOf(leaf))!.gain)!;
    // A second Gaussian gains this much by chance alone.
    if (!(best.split!.gain > size * size / 4)) break;
    leaves.splice(leaves.indexOf(best), 1, ...best.split!.parts);
  }
  return leaves.map(({ cell }) => cell);
}

export function holds(
  { low, high }: Pick<Cell, "low" | "high">,
  axes: readonly number[],
  x: Float64Array,
): boolean {
  for (let a = 0; a < axes.length; a++) {
    if (!(x[axes[a]!]! >= low[a]! && x[axes[a]!]! < high[a]!)) return false;
  }
  return true;
}

/** Of a Cholesky factor. */
export function logVolume(factor: Matrix): number {
  return factor.reduce((sum, row, i) => sum + Math.log(row[i]!), 0);
}
