/** Fourier transforms in plain double precision: the twin of kernels/fourier.ts. */

export type Floats = Float32Array | Float64Array;

export interface Spectrum<Values extends Floats = Floats> {
  re: Values;
  im: Values;
}

/** Sizes are powers of two. Forward is exp(-iωt) and unscaled, and each inverse undoes its forward, as in NumPy. */
export interface Fourier<Values extends Floats = Floats> {
  /** In place. */
  forward(re: Floats, im: Floats): void;
  /** In place. */
  inverse(re: Floats, im: Floats): void;
  /** Pads the samples with zeros to `size`, and gives the `size` / 2 + 1 frequencies from 0 to Nyquist's. */
  real(samples: ArrayLike<number>, size: number): Spectrum<Values>;
  /** Gives `size` samples, in `into` if there is one. Frequencies past the end of a short spectrum are 0. */
  inverseReal(spectrum: Spectrum, size: number, into?: Values): Values;
}

/** The least power of two that holds `count` samples. */
export function fourierSize(count: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(2, count)));
}

export function checkFourierSize(size: number): void {
  if (size !== fourierSize(size)) throw new RangeError(`a transform's size is a power of two, not ${size}`);
}

const twiddles = new Map<number, Spectrum<Float64Array>>();

function twiddlesOf(size: number): Spectrum<Float64Array> {
  if (!twiddles.has(size)) {
    const angles = new Float64Array(size / 2).map((_, k) => -2 * Math.PI * k / size);
    twiddles.set(size, { re: angles.map(Math.cos), im: angles.map(Math.sin) });
  }
  return twiddles.get(size)!;
}

function forward(re: Floats, im: Floats): void {
  const size = re.length;
  checkFourierSize(size);
  for (let i = 1, j = 0; i < size; i++) {
    // j counts up in bit-reversed order.
    let bit = size >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i >= j) continue;
    const a = re[i]!, b = im[i]!;
    re[i] = re[j]!, im[i] = im[j]!, re[j] = a, im[j] = b;
  }
  const { re: cos, im: sin } = twiddlesOf(size);
  for (let half = 1; half < size; half *= 2) {
    for (let group = 0, step = size / half / 2; group < size; group += 2 * half) {
      for (let i = group, j = group + half, k = 0; i < group + half; i++, j++, k += step) {
        const a = re[j]! * cos[k]! - im[j]! * sin[k]!, b = re[j]! * sin[k]! + im[j]! * cos[k]!;
        re[j] = re[i]! - a, im[j] = im[i]! - b;
        re[i]! += a, im[i]! += b;
      }
    }
  }
}

function inverse(re: Floats, im: Floats): void {
  forward(im, re);
  for (let i = 0; i < re.length; i++) re[i]! /= re.length, im[i]! /= re.length;
}

export const PLAIN_FOURIER: Fourier<Float64Array> = {
  forward,
  inverse,
  real(samples, size) {
    const re = new Float64Array(size), im = new Float64Array(size);
    re.set(samples);
    forward(re, im);
    return { re: re.slice(0, size / 2 + 1), im: im.slice(0, size / 2 + 1) };
  },
  inverseReal(spectrum, size, into = new Float64Array(size)) {
    const re = into.fill(0), im = new Float64Array(size);
    re.set(spectrum.re);
    im.set(spectrum.im);
    for (let k = 1; k < size / 2; k++) re[size - k] = re[k]!, im[size - k] = -im[k]!;
    inverse(re, im);
    return re;
  },
};
