/** The peaks of a filter's envelope, and the ridge that joins them from filter to filter. */
import type { Filtered } from "./plain-filter-bank.ts";
import { TURN, wrapped } from "./settings.ts";
import type { Filter, WaveTrain } from "./wave-train.ts";

export interface Arrival {
  filter: Filter;
  /** The group time. */
  time: number;
  /** The instantaneous frequency, to which the times belong (Bensen et al. 2007, section 4). */
  omega: number;
  /** The phase lost on the way, in radians, but for whole turns. */
  delay: number;
  amplitude: number;
  snr: number;
  /** Standard errors. */
  delaySd: number;
  timeSd: number;
  /** Minus the second derivative in time of the envelope's logarithm. */
  sharpness: number;
  /** Another arrival is so near and so high that the phase may have slipped a cycle between them. */
  isContested: boolean;
}

const MOST_PEAKS = 4;
/** What a jump costs, where following a peak of 1/e the height costs 1 at each filter. */
const JUMP = 4;

/** The standard deviation in time of the filter's response to a pulse. */
export function widthOf({ alpha, omega }: Filter): number {
  return Math.sqrt(2 * alpha) / omega;
}

/** The highest peaks between two times. */
export function arrivalsIn(
  output: Filtered,
  filter: Filter,
  train: WaveTrain,
  from: number,
  to: number,
): Arrival[] {
  const { power } = output, step = train.span / filter.size, peaks: number[] = [];
  const last = Math.min(filter.size - 2, Math.ceil((to - train.start) / step));
  for (let j = Math.max(1, Math.floor((from - train.start) / step)); j <= last; j++) {
    if (power[j]! > power[j - 1]! && power[j]! >= power[j + 1]!) peaks.push(j);
  }
  if (peaks.length > 1) peaks.sort((a, b) => power[b]! - power[a]!);
  const arrivals: Arrival[] = [];
  for (
    let i = 0;
    i < Math.min(peaks.length, MOST_PEAKS) && power[peaks[i]!]! > power[peaks[0]!]! / 100;
    i++
  ) {
    const arrival = refined(output, filter, train, peaks[i]!);
    // Far from the centre, the filter is only ringing with what lies outside its band.
    const isInBand = Math.abs(arrival.omega - filter.omega) * widthOf(filter) < 2;
    if (isInBand && arrival.time >= from && arrival.time <= to) arrivals.push(arrival);
  }
  for (const arrival of arrivals) {
    arrival.isContested = arrivals.some((other) =>
      other !== arrival && other.amplitude > 0.7 * arrival.amplitude &&
      Math.abs(other.time - arrival.time) < 4 * widthOf(filter)
    );
  }
  return arrivals;
}

/** The logarithm of a Gaussian wave packet is a parabola, in its phase as in its envelope. */
function refined(
  { re, im, power }: Filtered,
  filter: Filter,
  { start, span }: WaveTrain,
  j: number,
): Arrival {
  const step = span / filter.size,
    shift = TURN * filter.first / span,
    carrier = (filter.omega - shift) * step;
  const before = Math.log(power[j - 1]! / power[j]!) / 2, after = Math.log(power[j + 1]! / power[j]!) / 2;
  const offset = (before - after) / (2 * (before + after)), here = Math.atan2(im[j]!, re[j]!);
  const into = carrier + wrapped(here - Math.atan2(im[j - 1]!, re[j - 1]!) - carrier);
  const onward = carrier + wrapped(Math.atan2(im[j + 1]!, re[j + 1]!) - here - carrier);
  const rate = (into + onward) / 2, bend = onward - into, elapsed = (j + offset) * step;
  const omega = shift + (rate + bend * offset) / step, time = start + elapsed;
  const phase = here + offset * (rate + bend * offset / 2) + shift * elapsed;
  const amplitude = Math.sqrt(power[j]!) * Math.exp(offset * (after - before) / 4);
  const snr = amplitude / filter.noise, sharpness = -(before + after) / (step * step);
  // Noise turns the phase by its share of the amplitude, and its slope moves the peak.
  const timeSd = Math.SQRT1_2 / (snr * widthOf(filter) * sharpness);
  return {
    filter,
    time,
    omega,
    delay: omega * time - phase,
    amplitude,
    snr,
    delaySd: 1 / snr,
    timeSd,
    sharpness,
    isContested: false,
  };
}

/** The step in group time between neighbouring filters, over what dispersion may make of it. */
function stepBetween(a: Arrival, b: Arrival): number {
  return Math.abs(a.time - b.time) / (0.35 * widthOf(a.filter) + 0.03 * a.time);
}

/** One arrival for each filter that has any: the highest line with the fewest jumps, by dynamic programming. */
export function ridgeOf(candidates: Arrival[][]): Arrival[] {
  interface Line {
    arrival: Arrival;
    cost: number;
    previous?: Line;
  }
  let lines: Line[] = [];
  for (const arrivals of candidates) {
    if (arrivals.length === 0) continue;
    const { amplitude, snr } = arrivals[0]!, weight = Math.min(1, snr / 10), earlier = lines;
    lines = arrivals.map((arrival) => {
      let previous: Line | undefined, least = earlier.length > 0 ? Infinity : 0;
      for (const line of earlier) {
        const cost = line.cost + weight * Math.min(JUMP, stepBetween(line.arrival, arrival) ** 2);
        if (cost < least) [previous, least] = [line, cost];
      }
      return { arrival, cost: least + weight * Math.log(amplitude / arrival.amplitude), previous };
    });
  }
  const ridge: Arrival[] = [];
  let line: Line | undefined = lines.sort((a, b) => a.cost - b.cost)[0];
  for (; line; line = line.previous) ridge.push(line.arrival);
  return ridge.reverse();
}

/** Fewer filters than this, half an octave, may be one lobe of noise. */
const SHORTEST_RUN = 6;

/**
 * Splits a ridge where its group time jumps or its phase does not follow from the group time. Within each run the
 * frequency rises, and the delays are changed by whole turns to be continuous.
 */
export function continuousRuns<A extends Arrival>(ridge: A[]): A[][] {
  const runs: A[][] = [];
  ridge.forEach((arrival, i) => {
    const before = ridge[i - 1], run = runs.at(-1), last = run?.at(-1);
    if (
      !before || !last || arrival.filter.index > before.filter.index + 1 || stepBetween(before, arrival) > 2
    ) {
      return runs.push([arrival]);
    }
    const expected = last.delay + (arrival.omega - last.omega) * (arrival.time + last.time) / 2;
    const slip = wrapped(arrival.delay - expected);
    if (Math.abs(slip) > 1) return runs.push([arrival]);
    arrival.delay = expected + slip;
    if (arrival.omega > last.omega) run!.push(arrival);
  });
  return runs.filter((run) => run.length >= SHORTEST_RUN && run.at(-1)!.omega > 1.15 * run[0]!.omega);
}
