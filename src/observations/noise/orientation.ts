/** From a sensor's own axes to up, north and east, and from those to a pair's radial and transverse. */
import { cross, dot, RADIANS, type Vector } from "../../geo/sphere.ts";
import type { Floats } from "../../numerics/plain-fourier.ts";
import type { Placement } from "../records/record.ts";

/** Each row weighs the channels to give up, north or east. Axes that are unknown or far from square give none. */
export function toUpNorthEast(channels: Placement[]): number[][] | undefined {
  const axes = channels.map(({ azimuth, dip }): Vector => {
    const level = Math.cos(dip! * RADIANS),
      bearing = (azimuth ?? (Math.abs(dip!) === 90 ? 0 : NaN)) * RADIANS;
    return [-Math.sin(dip! * RADIANS), level * Math.cos(bearing), level * Math.sin(bearing)];
  });
  if (axes.length === 1) return Math.abs(axes[0]![0]) > 0.9 ? [[Math.sign(axes[0]![0])]] : undefined;
  const [a, b, c] = axes as [Vector, Vector, Vector], columns = [cross(b, c), cross(c, a), cross(a, b)];
  const determinant = dot(a, columns[0]!);
  if (!(Math.abs(determinant) >= 0.5)) return undefined;
  return [0, 1, 2].map((row) => columns.map((column) => Number((column[row]! / determinant).toFixed(9))));
}

/** One end of a pair: its number of components, and the azimuth there of travel from the first to the second. */
export interface End {
  components: number;
  heading: number;
}

function axesOf({ components, heading }: End): number[][] {
  const cos = Math.cos(heading * RADIANS), sin = Math.sin(heading * RADIANS);
  return components === 1 ? [[1]] : [[1, 0, 0], [0, cos, sin], [0, -sin, cos]];
}

/** The names of what `rotateStack` gives. */
export function componentNames(first: number, second: number): string[] {
  return [..."ZRT".slice(0, first)].flatMap((a) => [..."ZRT".slice(0, second)].map((b) => a + b));
}

/**
 * `sums` holds a trace for each of the first station's components with each of the second's. T is 90 degrees
 * clockwise of R. Components that were normalised together may be rotated after stacking.
 */
export function rotateStack(sums: Float32Array, first: End, second: End): Float64Array[] {
  const length = sums.length / (first.components * second.components);
  return axesOf(first).flatMap((a) =>
    axesOf(second).map((b) => {
      const trace = new Float64Array(length);
      a.flatMap((one) => b.map((other) => one * other)).forEach((weight, c) => {
        if (weight !== 0) addScaled(trace, sums.subarray(c * length), weight);
      });
      return trace;
    })
  );
}

export function addScaled(into: Floats, values: Float32Array, weight: number): void {
  for (let i = 0; i < into.length; i++) into[i]! += weight * values[i]!;
}
