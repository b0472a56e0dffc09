/** The Earth under one place: sediment, crystalline crust and mantle, each linear between its knots. */
export interface Column {
  sedimentKm: number;
  mohoKm: number;
  /** At the top and the base of the sediment. */
  sedimentVs: number[];
  /** At `CRUST_KNOTS` even steps from the base of the sediment to the Moho. */
  crustVs: number[];
  /** Just under the Moho, then at `MANTLE_DEPTHS_KM`. */
  mantleVs: number[];
}

export const CRUST_KNOTS = 5;
export const MANTLE_DEPTHS_KM = [70, 90, 110, 130, 150];
export const POINTS_PER_COLUMN = 2 + CRUST_KNOTS + 1 + MANTLE_DEPTHS_KM.length;

/** Writes the column as a polyline of `POINTS_PER_COLUMN` points, in which each discontinuity is a repeated depth. */
export function writePolyline(
  { sedimentKm, mohoKm, sedimentVs, crustVs, mantleVs }: Column,
  depth: Float32Array | Float64Array,
  vs: Float32Array | Float64Array,
  start = 0,
): void {
  let at = start;
  for (let i = 0; i < 2; i++, at++) {
    depth[at] = i * sedimentKm;
    vs[at] = sedimentVs[i]!;
  }
  for (let i = 0; i < CRUST_KNOTS; i++, at++) {
    const fraction = i / (CRUST_KNOTS - 1);
    depth[at] = (1 - fraction) * sedimentKm + fraction * mohoKm;
    vs[at] = crustVs[i]!;
  }
  for (let i = 0; i < mantleVs.length; i++, at++) {
    depth[at] = i === 0 ? mohoKm : MANTLE_DEPTHS_KM[i - 1]!;
    vs[at] = mantleVs[i]!;
  }
}

/** Exactly at a discontinuity it is the deeper value; outside 0 to 150 km it is NaN. */
export function vsAt(column: Column, depthKm: number): number {
  const depth = new Float64Array(POINTS_PER_COLUMN);
  const vs = new Float64Array(POINTS_PER_COLUMN);
  writePolyline(column, depth, vs);
  const above = depth.findLastIndex((knot) => knot <= depthKm);
  if (depth[above] === depthKm) return vs[above]!;
  if (above < 0 || above === POINTS_PER_COLUMN - 1) return NaN;
  const fraction = (depthKm - depth[above]!) / (depth[above + 1]! - depth[above]!);
  return vs[above]! + fraction * (vs[above + 1]! - vs[above]!);
}
