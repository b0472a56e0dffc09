import { BLOCK_NODES, type Grid, offsetInBlock } from "../geo/grid.ts";
import { KNOTS } from "../posterior/knots.ts";
import { Mixture } from "../posterior/mixture.ts";
import type { Layer } from "./layer.ts";
import { Rounder } from "./rounding.ts";

/** A block's values are planes of `[level][row][column]`: the mean, the sd, then the quantile at each knot. */
export const MEAN_PLANE = 0;
export const SD_PLANE = 1;
export const FIRST_QUANTILE_PLANE = 2;

/** In place of quantiles, a layered grid has the depth of each value. */
export const NODE_DEPTH_PLANE = 2;

export interface BlockLayout {
  levels: number;
  shaped: boolean;
  positive: boolean;
  depths?: readonly number[] | null;
  rounded?: boolean;
}

export function emptyBlock({ levels, shaped }: BlockLayout): Float32Array[] {
  const length = FIRST_QUANTILE_PLANE + (shaped ? KNOTS : 0);
  return Array.from({ length }, () => new Float32Array(levels * BLOCK_NODES).fill(NaN));
}

export function eachNode(
  grid: Grid,
  block: number,
  visit: (node: number, lon: number, lat: number) => void,
): void {
  const [west, south, east, north] = grid.blockWindow(block);
  for (let row = south; row <= north; row++) {
    for (let column = west; column <= east; column++) {
      visit(offsetInBlock(column, row), ...grid.position(column, row));
    }
  }
}

const mixture = new Mixture();
const quantiles = new Float64Array(KNOTS);

/** Computes one node of a block afresh. */
export function computeNode(
  layer: Pick<Layer, "predict">,
  { levels, shaped, positive, depths, rounded }: BlockLayout,
  planes: Float32Array[],
  node: number,
  lon: number,
  lat: number,
): void {
  const prediction = layer.predict(lon, lat, "earth");
  if (!prediction) return;
  const floor = positive ? 0 : -Infinity;
  const rounder = rounded ? new Rounder(depths!, prediction.mohoKm) : undefined;
  for (let level = 0, at = node; level < levels; level++, at += BLOCK_NODES) {
    mixture.clear();
    prediction(level, mixture);
    if (mixture.isEmpty) continue;
    planes[MEAN_PLANE]![at] = mixture.mean;
    planes[SD_PLANE]![at] = mixture.sd;
    if (!shaped) continue;
    mixture.quantiles(quantiles);
    if (rounder) planes[SD_PLANE]![at] = rounder.round(level, mixture.sd, quantiles);
    for (let k = 0; k < KNOTS; k++) planes[FIRST_QUANTILE_PLANE + k]![at] = Math.max(floor, quantiles[k]!);
  }
}

export function copyNode(from: Float32Array[], to: Float32Array[], node: number): void {
  to.forEach((plane, i) => {
    const source = from[i]!;
    for (let at = node; at < plane.length; at += BLOCK_NODES) plane[at] = source[at]!;
  });
}
