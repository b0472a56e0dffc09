/** Synthetic fields of known spectrum, made without the code under test. */
import { range } from "d3-array";
import type { Patch } from "../../src/analysis/spectrum/harmonics.ts";
import { RADIANS } from "../../src/geo/sphere.ts";
import { addScaled, dot } from "../../src/numerics/matrix.ts";
import type { Random } from "../../src/numerics/random.ts";

/** Cells whose centres run between the given edges. */
export function boxPatch(west: number, south: number, east: number, north: number, step: number): Patch {
  const lon = range(west, east + step / 2, step), lat = range(south, north + step / 2, step);
  const area = lat.flatMap((y) =>
    lon.map(() => 2 * step * RADIANS * Math.cos(y * RADIANS) * Math.sin(step * RADIANS / 2))
  );
  return { lon: Float64Array.from(lon), lat: Float64Array.from(lat), area: Float64Array.from(area) };
}

/** Draws Gaussian fields with the given power in each degree from 1, on Schmidt's harmonics. */
export function randomFields(
  { lon, lat }: Patch,
  power: (degree: number) => number,
  highest: number,
  random: Random,
): () => Float64Array {
  const sd = range(highest + 1).map((l) => l && Math.sqrt(power(l)));
  const orders = range(highest + 1).map((m) => ({
    rings: Array.from(lat, (at) => schmidt(m, highest, at * RADIANS)),
    waves: [Math.cos, Math.sin].map((part) => lon.map((at) => part(m * at * RADIANS))),
  }));
  return () => {
    const field = new Float64Array(lon.length * lat.length);
    const rows = Array.from(lat, (_, j) => field.subarray(j * lon.length, (j + 1) * lon.length));
    orders.forEach(({ rings, waves }, m) => {
      for (const wave of waves) {
        const coefficients = rings[0]!.map((_, i) => sd[m + i]! * random.normal());
        rings.forEach((ring, j) => addScaled(rows[j]!, wave, dot(ring, coefficients)));
      }
    });
    return field;
  };
}

/** Degrees `m` to `highest`. Their squares add up to 1 over the orders of a degree. */
function schmidt(m: number, highest: number, lat: number): Float64Array {
  const values = new Float64Array(highest - m + 1), x = Math.sin(lat);
  let now = m === 0 ? 1 : Math.SQRT2, before = 0;
  for (let i = 1; i <= m; i++) now *= Math.cos(lat) * Math.sqrt(1 - 0.5 / i);
  for (let l = m; l <= highest; l++) {
    values[l - m] = now;
    const next = ((2 * l + 1) * x * now - Math.sqrt(l * l - m * m) * before) /
      Math.sqrt((l + 1) ** 2 - m * m);
    before = now, now = next;
  }
  return values;
}
