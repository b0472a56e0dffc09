/** Narrow Gaussian filters. Each passes few frequencies, so a short transform of those alone gives its envelope. */
import { type Floats, fourierSize, PLAIN_FOURIER, type Spectrum } from "../../numerics/plain-fourier.ts";

/** The filter exp(-alpha ((f - centre) / centre)²). Frequencies are counted in bins of the spectrum. */
export interface Band {
  centre: number;
  alpha: number;
  /** The bins that it passes. */
  first: number;
  count: number;
  /** How many times, evenly spread over the transform's length, its output has. */
  size: number;
}

/** The analytic signal, unscaled, with the bin `first` shifted to zero frequency. The arrays may be longer than `size`. */
export interface Filtered {
  re: Floats;
  im: Floats;
  power: Floats;
}

/** What the filter returns holds until the bank, or any filter of it, is next called. */
export type FilterBank = (spectrum: Spectrum) => (band: Band) => Filtered;

/** In standard deviations of the Gaussian. */
const REACH = 4;

export function bandAt(centre: number, alpha: number, bins: number): Band {
  const reach = REACH * centre / Math.sqrt(2 * alpha), first = Math.max(1, Math.ceil(centre - reach));
  const count = Math.max(0, Math.min(bins - 1, Math.floor(centre + reach) + 1) - first);
  // Twice the samples that the band needs, so that a parabola through three of them follows a peak.
  return { centre, alpha, first, count, size: Math.max(16, fourierSize(4 * reach)) };
}

export const PLAIN_FILTER_BANK: FilterBank = (spectrum) => ({ centre, alpha, first, count, size }) => {
  const re = new Float64Array(size), im = new Float64Array(size);
  for (let i = 0; i < count; i++) {
    const gain = size * Math.exp(-alpha * ((first + i) / centre - 1) ** 2);
    re[i] = gain * spectrum.re[first + i]!;
    im[i] = gain * spectrum.im[first + i]!;
  }
  PLAIN_FOURIER.inverse(re, im);
  return { re, im, power: re.map((real, i) => real ** 2 + im[i]! ** 2) };
};
