/** The loops over a day's samples and frequencies, in plain form: the twin of kernels/whiten.entry.ts. */
import { PLAIN_FOURIER, type Spectrum } from "../../numerics/plain-fourier.ts";

export type Band = Spectrum<Float32Array>;

/** They work on arrays from `floats`, whose lengths are multiples of 4. The first argument's length counts. */
export interface Vectors {
  floats(length: number): Float32Array;
  /** `samples` has the transform's size, and `into` half that and one more. */
  transform(samples: Float32Array, into: Band): void;
  /** May spoil `spectrum`. */
  transformBack(samples: Float32Array, spectrum: Band): void;
  /** Takes out the mean and trend of `samples`, which may be any array. */
  detrend(into: Float32Array, samples: Float64Array, scale: number): void;
  multiply(into: Float32Array, a: Float32Array, b: Float32Array): void;
  addProduct(into: Band, a: Band, b: Band, weight: number): void;
  addSquares(into: Float32Array, values: Float32Array): void;
  /** Replaces squares with 1 over the running mean of their roots, or with 0 where that is 0. */
  toInverseMeanRoot(values: Float32Array, half: number): void;
}

export const PLAIN_VECTORS: Vectors = {
  floats: (length) => new Float32Array(length),
  transform(samples, into) {
    const { re, im } = PLAIN_FOURIER.real(samples, samples.length);
    into.re.set(re);
    into.im.set(im);
  },
  transformBack: (samples, spectrum) => samples.set(PLAIN_FOURIER.inverseReal(spectrum, samples.length)),
  detrend(into, samples, scale) {
    const n = samples.length, middle = (n - 1) / 2, mean = samples.reduce((sum, value) => sum + value) / n;
    const slope = samples.reduce((sum, value, i) => sum + value * (i - middle), 0) * 12 / (n * (n * n - 1));
    into.set(samples.map((value, i) => (value - mean - slope * (i - middle)) * scale));
  },
  multiply(into, a, b) {
    for (let i = 0; i < into.length; i++) into[i] = a[i]! * b[i]!;
  },
  addProduct({ re, im }, a, b, weight) {
    for (let k = 0; k < re.length; k++) {
      re[k]! += weight * (a.re[k]! * b.re[k]! - a.im[k]! * b.im[k]!);
      im[k]! += weight * (a.re[k]! * b.im[k]! + a.im[k]! * b.re[k]!);
    }
  },
  addSquares(into, values) {
    for (let i = 0; i < into.length; i++) into[i]! += values[i]! * values[i]!;
  },
  toInverseMeanRoot(values, half) {
    const n = values.length, sums = new Float64Array(n + 1);
    for (let i = 0; i < n; i++) sums[i + 1] = sums[i]! + Math.sqrt(values[i]!);
    for (let i = 0; i < n; i++) {
      const sum = sums[Math.min(n, i + half + 1)]! - sums[Math.max(0, i - half)]!;
      values[i] = sum > 0 ? (2 * half + 1) / sum : 0;
    }
  },
};
