/** What the formats of layered models share. */

/** Where the last layer would end if it were as thick as the one above it. NaN for a single layer. */
export function likelyBaseKm(tops: ArrayLike<number>): number {
  const last = tops[tops.length - 1]!;
  for (let i = tops.length - 2; i >= 0; i--) if (tops[i]! < last) return 2 * last - tops[i]!;
  return NaN;
}

export function assumedBaseWarning(baseKm: number): string {
  return `The base of the last layer is not given; it is taken as ${Number(baseKm.toPrecision(6))} km. ` +
    "Set it with --max-depth.";
}

export function cutLayersWarning(baseKm: number): string {
  return `Layers below the maximum depth of ${baseKm} km are left out.`;
}

/** Whether a column of layers starts at the surface and only grows. Thicknesses do not: the first is above 0. */
export function looksLikeDepths(column: readonly number[]): boolean {
  return column[0]! <= 0 && column.at(-1)! > 0 && column.every((km, i) => !(km < column[i - 1]!));
}
