/** A quadratic surface through the values at the nearest stations that have one, weighted by their nearness. */
import { MOST_NEIGHBOURS, type Neighbours } from "./neighbours.ts";

const FEWEST = 5;
/** The stations that surround a place must lie this far inside the fit's radius, or they would not count. */
const INSIDE = 1.25;
const TERMS = 6;

export interface FitRules {
  /** A fit widens until it holds this many stations. The outer ones have little weight. */
  stations: number;
  leastRadiusKm: number;
  /** Damps the second-order terms. Their usual weight is about 0.05. */
  damping: number;
  /** Whether to refuse a place that the stations do not surround. */
  isInterior: boolean;
}

/** Enough stations for a wrong one to stand out. */
export const STEADY: FitRules = { stations: 16, leastRadiusKm: 0, damping: 0.01, isInterior: true };

/** It runs millions of times, so it keeps the last fit in place and allocates nothing. */
export class LocalFit {
  radiusKm = 0;
  /** The weighted RMS of the values about the surface. */
  misfit = 0;
  #count = 0;
  readonly #used = new Int32Array(MOST_NEIGHBOURS);
  /** For each station used: x and y over the radius, its weight, and its variance. */
  readonly #points = new Float64Array(4 * MOST_NEIGHBOURS);
  /** The Cholesky factor of the normal equations, with the reciprocals of its diagonal. */
  readonly #factor = new Float64Array(TERMS * TERMS);
  /** Of 1, u, v, u², uv and v². */
  readonly #terms = new Float64Array(TERMS);
  readonly #probe = new Float64Array(TERMS);

  constructor(readonly rules: FitRules) {}

  /** False where too few stations have a value. */
  fit(neighbours: Neighbours, values: Float32Array, variances?: Float32Array): boolean {
    if (!this.#choose(neighbours, values)) return false;
    const points = this.#points, perKm = 1 / this.radiusKm;
    // Weighted sums: m21 is of u²v, and r21 would be of the value times that.
    let m00 = 0, m10 = 0, m01 = 0, m20 = 0, m11 = 0, m02 = 0, m30 = 0, m21 = 0, m12 = 0, m03 = 0;
    let m40 = 0, m31 = 0, m22 = 0, m13 = 0, m04 = 0;
    let r00 = 0, r10 = 0, r01 = 0, r20 = 0, r11 = 0, r02 = 0, squares = 0;
    for (let i = 0; i < this.#count; i++) {
      const { station, x, y } = neighbours.list[this.#used[i]!]!, value = values[station]!;
      const u = x * perKm, v = y * perKm, uu = u * u, uv = u * v, vv = v * v, taper = 1 - uu - vv;
      const variance = variances ? variances[station]! : 1, w = taper * taper * taper / variance;
      const wuu = w * uu, wvv = w * vv, wr = w * value;
      points[4 * i] = u, points[4 * i + 1] = v, points[4 * i + 2] = w, points[4 * i + 3] = variance;
      m00 += w, m10 += w * u, m01 += w * v, m20 += wuu, m11 += w * uv, m02 += wvv;
      m30 += wuu * u, m21 += wuu * v, m12 += wvv * u, m03 += wvv * v;
      m40 += wuu * uu, m31 += wuu * uv, m22 += wuu * vv, m13 += wvv * uv, m04 += wvv * vv;
      r00 += wr, r10 += wr * u, r01 += wr * v, r20 += wr * uu, r11 += wr * uv, r02 += wr * vv;
      squares += wr * value;
    }
    const a = this.#factor, t = this.#terms, { damping } = this.rules, tiny = 1e-7;
    a[0] = m00 + 1e-12;
    a[6] = m10, a[7] = m20 + tiny;
    a[12] = m01, a[13] = m11, a[14] = m02 + tiny;
    a[18] = m20, a[19] = m30, a[20] = m21, a[21] = m40 + damping;
    // Half the damping on the cross term makes it the same however the axes are turned.
    a[24] = m11, a[25] = m21, a[26] = m12, a[27] = m31, a[28] = m22 + damping / 2;
    a[30] = m02, a[31] = m12, a[32] = m03, a[33] = m22, a[34] = m13, a[35] = m04 + damping;
    t[0] = r00, t[1] = r10, t[2] = r01, t[3] = r20, t[4] = r11, t[5] = r02;
    factorise(a);
    substitute(a, t);
    const fitted = t[0] * r00 + t[1] * r10 + t[2] * r01 + t[3] * r20 + t[4] * r11 + t[5] * r02;
    const penalty = damping * (t[3] * t[3] + t[4] * t[4] / 2 + t[5] * t[5]);
    this.misfit = Math.sqrt(Math.max(0, squares - fitted - penalty) / m00);
    return Number.isFinite(this.misfit);
  }

  get value(): number {
    return this.#terms[0]!;
  }

  /** The gradient's parts, per km. */
  get east(): number {
    return this.#terms[1]! / this.radiusKm;
  }

  get north(): number {
    return this.#terms[2]! / this.radiusKm;
  }

  get laplacian(): number {
    return 2 * (this.#terms[3]! + this.#terms[5]!) / this.radiusKm ** 2;
  }

  /** How poorly the stations' places fix the gradient: about 8 among even stations, and huge along a line. */
  get leverage(): number {
    // The linear terms' part of the trace of the inverse: the squares of two columns of the inverse factor.
    const a = this.#factor, y = this.#probe;
    let sum = 0;
    for (let term = 1; term <= 2; term++) {
      for (let i = term; i < TERMS; i++) {
        let rest = Number(i === term);
        for (let k = term; k < i; k++) rest -= a[TERMS * i + k]! * y[k]!;
        y[i] = rest * a[TERMS * i + i]!;
        sum += y[i]! * y[i]!;
      }
    }
    return sum;
  }

  /** The variance of a sum of the surface's value, gradient and Laplacian, for independent values of unit variance. */
  variance(value: number, east: number, north: number, laplacian: number): number {
    const p = this.#probe, points = this.#points, perKm = 1 / this.radiusKm;
    p[0] = value, p[1] = east * perKm, p[2] = north * perKm, p[4] = 0;
    p[3] = p[5] = 2 * laplacian * perKm * perKm;
    substitute(this.#factor, p);
    let sum = 0;
    for (let at = 0; at < 4 * this.#count; at += 4) {
      const u = points[at]!, v = points[at + 1]!;
      const share = points[at + 2]! * (p[0] + u * (p[1] + p[3] * u + p[4] * v) + v * (p[2] + p[5] * v));
      sum += share * share * points[at + 3]!;
    }
    return sum;
  }

  #choose({ list, numbers, reachKm }: Neighbours, values: Float32Array): boolean {
    const { stations, leastRadiusKm, isInterior } = this.rules;
    let count = 0, points = 0, enough = isInterior ? Infinity : leastRadiusKm, radius = reachKm;
    for (let i = 0; i < numbers.length; i++) {
      if (Number.isNaN(values[numbers[i]!]!)) continue;
      const neighbour = list[i]!;
      if (count >= stations && neighbour.km >= enough) {
        radius = neighbour.km;
        break;
      }
      this.#used[count++] = i;
      if (enough === Infinity && surrounds(points |= neighbour.point)) {
        enough = Math.max(leastRadiusKm, INSIDE * neighbour.km);
      }
    }
    this.#count = count;
    this.radiusKm = radius;
    return count >= FEWEST && (!isInterior || enough <= Math.max(reachKm, leastRadiusKm));
  }
}

/** Whether a set of the compass's 16 points leaves no 8 in a row empty. */
function surrounds(points: number): boolean {
  let empty = ~(points | points << 16);
  empty &= empty >>> 1;
  empty &= empty >>> 2;
  return (empty & empty >>> 4) === 0;
}

function factorise(a: Float64Array): void {
  for (let i = 0; i < TERMS; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = a[TERMS * i + j]!;
      for (let k = 0; k < j; k++) sum -= a[TERMS * i + k]! * a[TERMS * j + k]!;
      a[TERMS * i + j] = j < i ? sum * a[TERMS * j + j]! : 1 / Math.sqrt(sum);
    }
  }
}

/** Written out, since loops this short cost more than their arithmetic. */
function substitute(a: Float64Array, b: Float64Array): void {
  const y0 = b[0]! * a[0]!;
  const y1 = (b[1]! - a[6]! * y0) * a[7]!;
  const y2 = (b[2]! - a[12]! * y0 - a[13]! * y1) * a[14]!;
  const y3 = (b[3]! - a[18]! * y0 - a[19]! * y1 - a[20]! * y2) * a[21]!;
  const y4 = (b[4]! - a[24]! * y0 - a[25]! * y1 - a[26]! * y2 - a[27]! * y3) * a[28]!;
  const y5 = (b[5]! - a[30]! * y0 - a[31]! * y1 - a[32]! * y2 - a[33]! * y3 - a[34]! * y4) * a[35]!;
  const x5 = b[5] = y5 * a[35]!;
  const x4 = b[4] = (y4 - a[34]! * x5) * a[28]!;
  const x3 = b[3] = (y3 - a[27]! * x4 - a[33]! * x5) * a[21]!;
  const x2 = b[2] = (y2 - a[20]! * x3 - a[26]! * x4 - a[32]! * x5) * a[14]!;
  const x1 = b[1] = (y1 - a[13]! * x2 - a[19]! * x3 - a[25]! * x4 - a[31]! * x5) * a[7]!;
  b[0] = (y0 - a[6]! * x1 - a[12]! * x2 - a[18]! * x3 - a[24]! * x4 - a[30]! * x5) * a[0]!;
}
