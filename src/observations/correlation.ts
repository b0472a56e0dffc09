import type { Series } from "./rf/series.ts";

/** A station, or an earthquake. */
export interface Site {
  /** `NET.STA` where the network is known. */
  id: string;
  lon: number;
  lat: number;
}

/** A stacked noise correlation. Positive lag is travel from `first` to `second`. */
export interface Correlation extends Series {
  /** Its file. */
  name: string;
  first: Site;
  second: Site;
  /** A letter for each station, as `ZZ` or `ZR`. R points from `first` to `second` at both. */
  component: string;
  /** The file's own distance, or else on the ellipsoid. */
  km: number;
  days?: number;
}

/** Whether lag 0 is at the middle. */
export function isTwoSided({ start, step, values }: Series): boolean {
  return Math.abs(-start / step - (values.length - 1) / 2) <= Math.max(1, values.length / 100);
}

/** The mean of the two sides, from lag 0. A one-sided correlation is taken to be that mean already. */
export function folded({ start, step, values }: Series): Series {
  const zero = -start / step, middle = Math.round(zero);
  // Lags are mirror images of each other only if 0 is on a sample, or half-way between two.
  const mirror = Math.round(2 * zero), from = Math.max(0, Math.ceil(mirror / 2));
  const hasBoth = middle >= values.length / 4;
  const kept = values.slice(from, hasBoth ? mirror + 1 : undefined);
  if (hasBoth) {
    for (let i = 0; i < kept.length; i++) {
      kept[i] = (kept[i]! + values[mirror - from - i]!) / 2;
    }
  }
  return { start: (hasBoth ? from - mirror / 2 : from - zero) * step, step, values: kept };
}
