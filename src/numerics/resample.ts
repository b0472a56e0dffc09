/** Band-limited resampling, by a sinc under a Kaiser window. It is symmetric, so it delays nothing. */

/** As shares of the lower of the two rates: what is kept to 1 part in 10,000, and what is cut by as much. */
export const PASS_EDGE = 0.4;
const STOP_EDGE = 0.5;
const ATTENUATION_DB = 90;
const KAISER_BETA = 0.1102 * (ATTENUATION_DB - 8.7);
/** Between two samples, the weights are tabulated at so many places. */
const PHASES = 256;

/**
 * `count` values, at `first + i * step` counted in samples. What the new step could not hold is filtered out first.
 * Beyond its ends the input is taken as constant.
 */
export function resampleEvenly(
  samples: Float64Array,
  first: number,
  step: number,
  count: number,
): Float64Array {
  const factor = firstFactor(step), wider = Math.max(1, step);
  if (factor === 1) return lowPassAt(samples, first, step, count, PASS_EDGE / wider, STOP_EDGE / wider);
  // A short filter does most of a large step. It need only stop what would fold into the final band.
  const lead = Math.floor(first / factor), origin = Math.round(first) - lead * factor;
  const length = Math.ceil((samples.length - origin) / factor);
  const coarse = lowPassAt(samples, origin, factor, length, PASS_EDGE / step, 1 / factor - STOP_EDGE / step);
  const rest = step / factor;
  return lowPassAt(coarse, (first - origin) / factor, rest, count, PASS_EDGE / rest, STOP_EDGE / rest);
}

/** A divisor of the step is best, since then the second filter has one set of weights. */
function firstFactor(step: number): number {
  const most = Math.floor(step / 3);
  for (let factor = most; factor > 1 && factor > most / 3; factor--) if (step % factor === 0) return factor;
  return Math.max(1, most);
}

/** The edges are in cycles a sample. */
function lowPassAt(
  samples: Float64Array,
  first: number,
  step: number,
  count: number,
  pass: number,
  stop: number,
): Float64Array {
  // Kaiser's estimate of the length.
  const half = Math.ceil((ATTENUATION_DB - 8) / (2.285 * 2 * Math.PI * (stop - pass)) / 2) + 1;
  const weightsAt = (fraction: number): Float64Array => sincWeights(half, pass + stop, fraction);
  const result = new Float64Array(count);
  if (Number.isInteger(step)) {
    const whole = Math.floor(first), weights = weightsAt(first - whole);
    for (let i = 0; i < count; i++) result[i] = weigh(samples, whole + i * step - half + 1, weights);
    return result;
  }
  const table: Float64Array[] = [];
  for (let i = 0; i < count; i++) {
    const at = first + i * step, whole = Math.floor(at), place = (at - whole) * PHASES;
    const phase = Math.floor(place), from = whole - half + 1;
    const before = weigh(samples, from, table[phase] ??= weightsAt(phase / PHASES));
    const after = weigh(samples, from, table[phase + 1] ??= weightsAt((phase + 1) / PHASES));
    result[i] = before + (place - phase) * (after - before);
  }
  return result;
}

/** They sum to 1, so that a large offset leaves no ripple. */
function sincWeights(half: number, bandwidth: number, fraction: number): Float64Array {
  const weights = new Float64Array(2 * half).map((_, k) => {
    const x = k - half + 1 - fraction, angle = Math.PI * bandwidth * x;
    return (angle === 0 ? 1 : Math.sin(angle) / angle) *
      besselI0(KAISER_BETA * Math.sqrt(1 - (x / half) ** 2));
  });
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** The weights are even in number. */
function weigh(samples: Float64Array, from: number, weights: Float64Array): number {
  const last = samples.length - 1, n = weights.length;
  let even = 0, odd = 0;
  if (from < 0 || from + n > samples.length) {
    for (let k = 0; k < n; k++) even += weights[k]! * samples[Math.max(0, Math.min(last, from + k))]!;
    return even;
  }
  for (let k = 0; k < n; k += 2) {
    even += weights[k]! * samples[from + k]!;
    odd += weights[k + 1]! * samples[from + k + 1]!;
  }
  return even + odd;
}
