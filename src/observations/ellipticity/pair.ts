/**
 * Rayleigh H/V at both ends of one pair. Either component at the far station serves as a source, and the ratio of
 * radial to vertical motion that it causes at the near one is that station's own (Lin, Tsai and Schmandt 2014).
 */
import { maxIndex, mean, range } from "d3-array";
import { RADIANS } from "../../geo/sphere.ts";
import { endOf, type Series } from "../rf/series.ts";

export interface Rules {
  /** Peak over trailing noise: the root mean square of the two components'. Each alone needs half of it. */
  minSnr: number;
  /** The group velocities between which the wave is looked for, in km/s. */
  velocities: [low: number, high: number];
}

export interface Ratio {
  hv: number;
  /** Degrees by which the radial leads the vertical: 90 for retrograde motion. */
  lead: number;
}

/** For each end, the vertical and radial correlations of its two ratios. */
export const RATIOS = {
  first: [["ZZ", "RZ"], ["ZR", "RR"]],
  second: [["ZZ", "ZR"], ["RZ", "RR"]],
} as const;

export const DEFAULT_PERIODS = [6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 30];
export const DEFAULT_RULES: Rules = { minSnr: 8, velocities: [1.5, 4.5] };
/** The filter is exp(-ALPHA (f / f0 - 1)²). */
const ALPHA = 20;
const FEWEST_CYCLES = 3;
const MOST_PHASE_ERROR = 30;
/** Shen (2014), section 5.2.4. */
const LARGEST_RATIO = 10;
const MOST_PERIOD_SHIFT = 0.15;
/** The lengths of the noise window, in periods. */
const NOISE_CYCLES = { fewest: 4, most: 60 };

type Phasor = [re: number, im: number];

/** The ratio, or the rule that it breaks. Both series are folded, and R points from the first station to the second. */
export function measureRatio(
  vertical: Series,
  radial: Series,
  { km, period, end }: { km: number; period: number; end: keyof typeof RATIOS },
  { minSnr, velocities: [slowest, fastest] }: Rules,
): Ratio | string {
  const tooClose = `the stations are under ${FEWEST_CYCLES} wavelengths apart`;
  if (period < 3 * Math.max(vertical.step, radial.step)) return "the period is under three samples";
  if (km / slowest < FEWEST_CYCLES * period) return tooClose;
  const quiet = km / slowest + 2 * period, last = Math.min(endOf(vertical), endOf(radial)) - 2 * period;
  if (last - quiet < NOISE_CYCLES.fewest * period) {
    return "the lags end too soon after the wave to show the noise";
  }

  const filters = [vertical, radial].map((series) => narrowBand(series, period));
  const times = range(km / fastest - period / 2, km / slowest + period, period / 2);
  const peak = maxIndex(times, (time) => size(filters[0]!(time)) * size(filters[1]!(time))),
    time = times[peak]!;
  const noiseTimes = range(quiet, Math.min(last, quiet + NOISE_CYCLES.most * period), period);
  const [snrZ, snrR] = filters.map((at) =>
    size(at(time)) / Math.sqrt(mean(noiseTimes, (each) => size(at(each)) ** 2)! / 2)
  ) as Phasor;
  // A threshold on each would keep the weaker component when noise adds to it, and so pull the ratio towards 1.
  if (!(Math.hypot(snrZ, snrR) >= Math.SQRT2 * minSnr && Math.min(snrZ, snrR) >= minSnr / 2)) {
    return `the signal-to-noise ratio is under ${minSnr}`;
  }
  if (time < FEWEST_CYCLES * period) return tooClose;
  if (peak === 0 || peak === times.length - 1) return `no wave peaks between ${slowest} and ${fastest} km/s`;

  // A sloping spectrum moves the wave off the filter's period, so the filter is moved as far the other way.
  const observed = 45 * period / turn(filters[0]!(time - period / 16), filters[0]!(time + period / 16));
  if (!(Math.abs(observed / period - 1) <= MOST_PERIOD_SHIFT)) {
    return "the period is outside the correlation's band";
  }
  const [z, r] = [vertical, radial].map((series) => narrowBand(series, period ** 2 / observed)(time));
  // The first station's spectrum enters a correlation as its conjugate.
  const hv = size(r!) / size(z!), lead = end === "second" ? turn(z!, r!) : turn(r!, z!);
  if (Math.abs(Math.abs(lead) - 90) > MOST_PHASE_ERROR) {
    return `radial and vertical are not within ${MOST_PHASE_ERROR} degrees of a quarter cycle apart`;
  }
  return hv > LARGEST_RATIO ? `the ratio is above ${LARGEST_RATIO}` : { hv, lead };
}

/** The filtered analytic signal at the sample nearest a time. So few times are wanted that sums beat a transform. */
function narrowBand({ start, step, values }: Series, period: number): (time: number) => Phasor {
  const omega = 2 * Math.PI * step / period,
    width = Math.sqrt(2 * ALPHA) / omega,
    reach = Math.ceil(4 * width);
  const [cosines, sines] = [new Float64Array(2 * reach + 1), new Float64Array(2 * reach + 1)];
  for (let i = -reach; i <= reach; i++) {
    const weight = Math.exp(-0.5 * (i / width) ** 2) / width;
    cosines[i + reach] = weight * Math.cos(omega * i);
    sines[i + reach] = -weight * Math.sin(omega * i);
  }
  return (time) => {
    const exact = (time - start) / step, first = Math.round(exact) - reach;
    let re = 0, im = 0;
    for (let i = Math.max(0, -first), end = Math.min(sines.length, values.length - first); i < end; i++) {
      re += cosines[i]! * values[first + i]!;
      im += sines[i]! * values[first + i]!;
    }
    const rest = omega * (exact - Math.round(exact)), cos = Math.cos(rest), sin = Math.sin(rest);
    return [re * cos - im * sin, re * sin + im * cos];
  };
}

function size([re, im]: Phasor): number {
  return Math.sqrt(re * re + im * im);
}

/** Degrees from one phase to the other, from -180 to 180. */
function turn([a, b]: Phasor, [c, d]: Phasor): number {
  return Math.atan2(a * d - b * c, a * c + b * d) / RADIANS;
}
