/** How a day of noise becomes a spectrum. The default's numbers are those of Bensen et al. (2007) as Colorado runs it. */
import { InputError } from "../../errors.ts";
import { fourierSize } from "../../numerics/plain-fourier.ts";
import { bandWeight } from "../../numerics/taper.ts";

export const RECIPES = ["bensen", "one-bit", "coherence"] as const;

export interface NoiseSettings {
  recipe: typeof RECIPES[number];
  /** The shortest and longest periods that pass whole, in seconds. */
  band: [number, number];
  maxLag: number;
}

/** The part of each UTC day that is correlated, in seconds. The margin at each end is read too, and tapered. */
export const WINDOW = { start: 1000, length: 83_000, margin: 500 };

const STEPS = [1, 0.5, 0.25, 0.2, 0.1, 0.05];
/** Decimation is flat up to 0.4 of the sampling rate. */
const SAMPLES_A_PERIOD = 2.5;
const LONGEST = { period: 1000, lag: 20_000 };
const EARTHQUAKE_BAND = [15, 50] as const;

/** The samples and frequencies that settings lead to. */
export interface Layout {
  step: number;
  /** Samples in the window, and in each margin. */
  count: number;
  margin: number;
  /** Of the transform, which is long enough that no lag wraps around. */
  size: number;
  /** Only the band is kept: `bins` frequencies from `firstBin`, a multiple of 16 that may pass Nyquist's. */
  firstBin: number;
  bins: number;
  /** Samples on each side of lag 0. */
  lags: number;
}

export function layoutOf({ band: [shortest, longest], maxLag }: NoiseSettings): Layout {
  const step = STEPS.find((step) => SAMPLES_A_PERIOD * step <= shortest);
  if (!step || !(longest > shortest && longest <= LONGEST.period)) {
    const least = SAMPLES_A_PERIOD * STEPS.at(-1)!;
    throw new InputError(
      `the band must be two rising periods from ${least} to ${LONGEST.period} s, not ${shortest},${longest}`,
    );
  }
  if (!(maxLag >= 10 * step && maxLag <= LONGEST.lag)) {
    throw new InputError(`the longest lag must be from ${10 * step} to ${LONGEST.lag} s, not ${maxLag}`);
  }
  const count = Math.round(WINDOW.length / step), margin = Math.round(WINDOW.margin / step);
  const lags = Math.round(maxLag / step), size = fourierSize(count + Math.max(lags, 2 * margin));
  const firstBin = Math.floor(size * step / (longest * 4 / 3)), end = size * step / (0.8 * shortest);
  return { step, count, margin, size, firstBin, bins: 16 * Math.ceil((end - firstBin) / 16), lags };
}

/** The gains are at each frequency of the band. */
export interface Recipe extends Layout {
  /** Before the response is divided out. */
  prefilter: Float32Array;
  /** After whitening. */
  taper: Float32Array;
  /** Gives the copy whose running mean divides the samples. Without it, each sample is divided by its own size. */
  earthquakes?: Float32Array;
  /** Half the widths of the running means, in samples and in frequencies. */
  halfSamples: number;
  halfBins?: number;
  /** Samples in each window that is whitened by itself, in place of both running means. */
  coherenceWindow?: number;
}

export function recipeOf(settings: NoiseSettings): Recipe {
  const layout = layoutOf(settings),
    { step, size, firstBin, bins } = layout,
    [shortest, longest] = settings.band;
  const gains = (at: (hz: number) => number): Float32Array => {
    const values = new Float32Array(bins);
    for (let k = 0; k < bins; k++) values[k] = at((firstBin + k) / (size * step));
    return values;
  };
  const cosines = (hz: number, stop: number): number =>
    bandWeight(hz, [1 / stop, 1 / longest, 1 / shortest, 1 / (0.8 * shortest)]);
  const taper = gains((hz) => cosines(hz, longest * 4 / 3));
  const prefilter = gains((hz) => cosines(hz, longest * 4 / 3) * cosines(hz, longest * 17 / 15));
  const shared = { ...layout, taper, prefilter, halfSamples: 0 };
  if (settings.recipe === "coherence") return { ...shared, coherenceWindow: fourierSize(3600 / step) };
  const halfBins = Math.round(20 * size * step / 131_072);
  if (settings.recipe === "one-bit") return { ...shared, halfBins };

  // A band that holds less than an octave of the earthquakes' is its own measure of loudness.
  const common = [Math.max(shortest, EARTHQUAKE_BAND[0]), Math.min(longest, EARTHQUAKE_BAND[1])] as const;
  const [short, long] = common[1] >= 2 * common[0] ? common : settings.band;
  // Butterworth's band-pass of four poles, run both ways.
  const earthquakes = gains((hz) => {
    const detuning = (hz * hz - 1 / (short * long)) / (hz * (1 / short - 1 / long)),
      square = detuning * detuning;
    return 1 / (1 + square * square * square * square);
  });
  return {
    ...shared,
    earthquakes,
    halfBins,
    halfSamples: Math.round(0.8 * long / step),
  };
}
