/** Spherical harmonics of fields that are zero outside a patch of a lattice. */
import { RADIANS } from "../../geo/sphere.ts";
import { type Matrix, multiply, zeros } from "../../numerics/matrix.ts";

/** Degrees, and each node's area in steradians, row by row. A node outside the region has no area. */
export interface Patch {
  lon: Float64Array;
  lat: Float64Array;
  area: Float64Array;
}

/** Beyond about 1,900, Legendre's recurrence starts from numbers too small for a double. */
export const HIGHEST_DEGREE = 1800;

/**
 * For each pair of fields and each of the ascending degrees, the sum over orders of the product of their
 * coefficients. The harmonics are orthonormal, so a field's own powers add up to the integral of its square.
 */
export function crossPowers(
  { lon, lat, area }: Patch,
  fields: Matrix,
  pairs: [number, number][],
  degrees: number[],
): Matrix {
  const columns = lon.length, rows = lat.length, count = fields.length, highest = degrees.at(-1)!;
  const weighted = fields.map((field) => field.map((value, i) => area[i] ? value * area[i]! : 0));
  const lines = weighted.flatMap((field) =>
    Array.from(lat, (_, row) => field.subarray(row * columns, (row + 1) * columns))
  );
  const sine = lat.map((at) => Math.sin(at * RADIANS)), cosine = lat.map((at) => Math.cos(at * RADIANS));
  // Each field's rows against the cosine of an order, then against its sine.
  const sums = new Float64Array(2 * count * rows), wave = new Float64Array(columns);
  const byField = Array.from({ length: 2 * count }, (_, i) => sums.subarray(i * rows, (i + 1) * rows));
  const coefficients = new Float64Array(2 * count), powers = zeros(pairs.length, degrees.length);
  const sectoral = new Float64Array(rows).fill(1 / Math.sqrt(4 * Math.PI));
  let now = new Float64Array(rows), before = new Float64Array(rows);
  for (let m = 0; m <= highest; m++) {
    const growth = m === 1 ? Math.sqrt(3) : Math.sqrt(1 + 0.5 / m);
    for (let j = 0; m > 0 && j < rows; j++) {
      // Subnormal numbers are slow, and would never grow to matter.
      sectoral[j] = sectoral[j]! < 1e-300 ? 0 : sectoral[j]! * growth * cosine[j]!;
    }
    [Math.cos, Math.sin].forEach((part, half) => {
      for (let i = 0; i < columns; i++) wave[i] = part(m * lon[i]! * RADIANS);
      multiply(lines, wave, sums.subarray(half * count * rows));
    });
    now.set(sectoral);
    before.fill(0);
    for (let l = m, k = degrees.findIndex((degree) => degree >= m); l <= highest; l++) {
      if (l > m) {
        const a = Math.sqrt((4 * l * l - 1) / (l * l - m * m));
        const b = Math.sqrt(((l - 1) ** 2 - m * m) / Math.abs(4 * (l - 1) ** 2 - 1));
        for (let j = 0; j < rows; j++) before[j] = a * (sine[j]! * now[j]! - b * before[j]!);
        const next = before;
        before = now, now = next;
      }
      if (l !== degrees[k]) continue;
      multiply(byField, now, coefficients);
      for (let pair = 0; pair < pairs.length; pair++) {
        const f = pairs[pair]![0], g = pairs[pair]![1];
        powers[pair]![k]! += coefficients[f]! * coefficients[g]! +
          coefficients[count + f]! * coefficients[count + g]!;
      }
      k++;
    }
  }
  return powers;
}

/** The central binomial coefficients, each over 4 to the n. */
const CENTRAL = new Float64Array(3 * HIGHEST_DEGREE).fill(1);
for (let n = 1; n < CENTRAL.length; n++) CENTRAL[n] = CENTRAL[n - 1]! * (1 - 0.5 / n);

/** The square of Wigner's 3-j symbol of three degrees and no order, by Adams's formula. */
export function wignerSquared(a: number, b: number, c: number): number {
  const half = (a + b + c) >> 1;
  if ((a + b + c) & 1 || half < a || half < b || half < c) return 0;
  return CENTRAL[half - a]! * CENTRAL[half - b]! * CENTRAL[half - c]! / (CENTRAL[half]! * (2 * half + 1));
}
