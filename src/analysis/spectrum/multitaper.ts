/** Power and correlation by degree within a region. Olugboji et al. (2017), eqs 4 and 5. */
import { range, sum } from "d3-array";
import { addScaled, type Matrix } from "../../numerics/matrix.ts";
import { normalQuantile } from "../../numerics/normal.ts";
import { crossPowers, HIGHEST_DEGREE, type Patch, wignerSquared } from "./harmonics.ts";
import type { Tapers } from "./tapers.ts";

export type Estimate = Record<"estimate" | "lower" | "upper", number[]>;

export interface Power extends Estimate {
  /** Roughly, the share of the power that came from degrees more than a bandwidth away. */
  leakage: number[];
}

/** Why a degree should not be read, if it should not. */
export type Doubt = "bandwidth" | "leakage" | "slope" | null;

export interface Multitaper {
  degree: number[];
  /** Of each estimate, as a chi-squared variable. */
  freedom: number[];
  doubt: Doubt[];
  powers: Power[];
  correlation?: Estimate;
}

const MOST_LEAKAGE = 0.25;
/** Where power changes by more than this factor across a bandwidth, averaging over the band biases it. */
const STEEPEST = 3;

/** Of one map or two, less their means. Powers over all degrees add up to the variance under the tapers. */
export function multitaper(
  patch: Patch,
  tapers: Tapers,
  maps: Matrix,
  highest: number,
  level: number,
): Multitaper {
  // Degrees much nearer than a bandwidth say the same.
  const step = Math.max(1, Math.floor(tapers.bandwidth / 20)), degree = range(step, highest + 1, step);
  const count = tapers.values.length, { area } = patch;
  const fields = maps.flatMap((map) => {
    const mean = sum(area, (each, i) => each && each * map[i]!) / sum(area);
    return tapers.values.map((taper) => taper.map((value, i) => value * (map[i]! - mean)));
  });
  const products = maps.length === 1 ? [[0, 0]] : [[0, 0], [1, 1], [0, 1]];
  const pairs = products.flatMap(([a, b]) =>
    range(count).map((k): [number, number] => [a! * count + k, b! * count + k])
  );
  const each = crossPowers(patch, fields, pairs, degree);
  const [first, second, cross] = products.map((_, i) => [...meanOf(each.slice(i * count, (i + 1) * count))]);
  const freedom = freedomOf(patch, tapers, degree), z = normalQuantile((1 + level) / 2);
  const window = meanOf(ownPowers(patch, tapers.values, highest));
  const powers = (second ? [first!, second] : [first!]).map((estimate) => ({
    estimate,
    lower: estimate.map((power, k) => power / reducedChiSquared(freedom[k]!, z)),
    upper: estimate.map((power, k) => power / reducedChiSquared(freedom[k]!, -z)),
    leakage: leakageOf(window, tapers.bandwidth, degree, estimate),
  }));
  const doubt = doubtsOf(degree, powers, tapers.bandwidth);
  if (!cross) return { degree, freedom, doubt, powers };
  const estimate = cross.map((value, k) =>
    Math.max(-1, Math.min(1, value / Math.sqrt(first![k]! * second![k]!)))
  );
  // Fisher's transform.
  const bound = (side: number): number[] =>
    estimate.map((r, k) =>
      freedom[k]! > 2 ? Math.tanh(Math.atanh(r) + side * z / Math.sqrt(freedom[k]! - 2)) : side
    );
  return { degree, freedom, doubt, powers, correlation: { estimate, lower: bound(-1), upper: bound(1) } };
}

function doubtsOf(degrees: number[], powers: Power[], bandwidth: number): Doubt[] {
  const reach = Math.ceil(bandwidth / 2 / degrees[0]!);
  return degrees.map((l, k) => {
    if (l <= bandwidth) return "bandwidth";
    if (powers.some(({ leakage }) => leakage[k]! > MOST_LEAKAGE)) return "leakage";
    const changes = powers.map(({ estimate }) =>
      estimate[k - reach]! / (estimate[k + reach] ?? estimate.at(-1)!)
    );
    return changes.some((change) => change > STEEPEST || change < 1 / STEEPEST) ? "slope" : null;
  });
}

function meanOf(rows: Matrix): Float64Array {
  const mean = new Float64Array(rows[0]!.length);
  for (const row of rows) addScaled(mean, row, 1 / rows.length);
  return mean;
}

function ownPowers(patch: Patch, fields: Matrix, highest: number): Matrix {
  return crossPowers(patch, fields, fields.map((_, i) => [i, i]), range(highest + 1));
}

/** The quantile at a normal deviate, over the degrees of freedom, by Wilson and Hilferty's cube. */
function reducedChiSquared(freedom: number, z: number): number {
  const variance = 2 / (9 * freedom);
  return Math.max(0.01, 1 - variance + z * Math.sqrt(variance)) ** 3;
}

/**
 * For a Gaussian field whose spectrum is smooth over a bandwidth. On a sphere the tapers' estimates are correlated,
 * so their scatter would understate the error. The variance follows from the spectra of the tapers' products.
 */
function freedomOf(patch: Patch, { values, bandwidth }: Tapers, degrees: number[]): number[] {
  const highest = Math.min(2 * bandwidth, HIGHEST_DEGREE), total = new Float64Array(highest + 1);
  values.forEach((taper, a) => {
    const products = values.slice(a).map((other) => other.map((value, i) => value * taper[i]!));
    ownPowers(patch, products, highest).forEach((power, b) => addScaled(total, power, b === 0 ? 1 : 2));
  });
  return degrees.map((l) =>
    values.length ** 2 / (4 * Math.PI * sum(total, (power, p) => power * wignerSquared(l, l, p)))
  );
}

/** A taper is cut off at the region's edge, so its spectrum has a tail, which carries power between far degrees. */
function leakageOf(window: Float64Array, bandwidth: number, degrees: number[], power: number[]): number[] {
  const step = degrees[0]!;
  return degrees.map((l, k) => {
    let leaked = 0;
    degrees.forEach((from, j) => {
      for (let p = Math.max(bandwidth + 1, Math.abs(l - from)); p <= l + from && p < window.length; p++) {
        leaked += power[j]! * window[p]! * wignerSquared(l, p, from);
      }
    });
    return Math.min(1, (2 * l + 1) * step * leaked / power[k]!);
  });
}
