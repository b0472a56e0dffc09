/** Frequency-time analysis of one record (Levshin and Ritzwoller 2001; Bensen et al. 2007), up to whole cycles. */
import type { Series } from "../rf/series.ts";
import { type Arrival, arrivalsIn, continuousRuns, ridgeOf, widthOf } from "./arrivals.ts";
import { FILTER_BANK } from "./filter-bank.ts";
import { phaseMatch } from "./phase-match.ts";
import type { FilterBank } from "./plain-filter-bank.ts";
import { indexAt, omegaAt, type Settings, TURN, wrapped } from "./settings.ts";
import { FEWEST_SUB_STACKS, widenBySubStacks } from "./sub-stacks.ts";
import { type WaveTrain, waveTrain } from "./wave-train.ts";

export type Reading = Pick<Arrival, "time" | "delay" | "amplitude" | "snr" | "delaySd" | "timeSd">;

/** A continuous piece of a curve. All its delays lack the same number of turns. */
export interface Segment {
  /** The grid's index for the first of the values below. */
  first: number;
  delays: Float32Array;
  times: Float32Array;
  delaySds: Float32Array;
  timeSds: Float32Array;
}

export interface Analysis {
  segments: Segment[];
  /** For each period that was asked for, its reading or the reason why there is none. */
  readings: ((Reading & { segment: Segment }) | string)[];
}

/** The highest peak of pure noise is about 3 times its root mean square. A curve is followed down to this. */
const FAINTEST = 4;

export const BROKEN = "the curve is not continuous through the period";
const lowSnr = ({ minSnr }: Settings): string => `the signal-to-noise ratio is under ${minSnr}`;
export const tooNear = ({ minWavelengths }: Settings): string =>
  `the path is shorter than ${minWavelengths} wavelength${minWavelengths === 1 ? "" : "s"}`;

/** `parts` are sub-stacks, with the record's times. */
export function analyse(
  record: Series,
  km: number,
  settings: Settings,
  parts: Float64Array[] = [],
  bank: FilterBank = FILTER_BANK,
): Analysis {
  const train = waveTrain(record, km, settings);
  if (typeof train === "string") return { segments: [], readings: settings.periods.map(() => train) };
  const filtered = bank(train.spectrum), { filters, earliest, latest } = train;
  const ridge = ridgeOf(
    filters.map((filter) => arrivalsIn(filtered(filter), filter, train, earliest, latest)),
  );
  const plain = continuousRuns(
    ridge.filter(({ snr, isContested }) => !isContested && snr >= Math.min(FAINTEST, settings.minSnr)),
  )
    .filter((run) => run.some(({ snr }) => snr >= settings.minSnr));
  if (parts.length >= FEWEST_SUB_STACKS) widenBySubStacks(plain.flat(), train, parts, bank);
  const runs = plain.length > 0 ? secondPass(train, plain, settings, bank) : [];
  const segments = runs.map(onGrid);

  const readings = settings.periods.map((period) => {
    const omega = TURN / period,
      at = runs.findIndex((run) => run[0]!.omega <= omega && omega <= run.at(-1)!.omega);
    if (at >= 0) {
      const reading = readAt(runs[at]!, omega), amplitude = train.scale * amplitudeAt(runs[at]!, omega);
      return reading.snr < settings.minSnr
        ? lowSnr(settings)
        : { ...reading, amplitude, segment: segments[at]! };
    }
    const index = Math.round(indexAt(period)), near = ridge.find(({ filter }) => filter.index === index);
    if (index > filters.at(-1)!.index) return "the period is too short for the sampling";
    if ((near?.time ?? earliest) < settings.minWavelengths * period) return tooNear(settings);
    if (!near) return "no wave arrives between the slowest and fastest velocity";
    if (near.snr < settings.minSnr) return lowSnr(settings);
    if (ridge.every((each) => each.omega < omega) || ridge.every((each) => each.omega > omega)) {
      return "the period is at the edge of the record's band, or beyond it";
    }
    return near.isContested ? "two arrivals interfere" : BROKEN;
  });
  return { segments, readings };
}

/**
 * Picks each arrival again in the cleaned wave, and in the pulse. Only the first has the filter's bias, so their
 * difference measures it, which joins the error, by half if it is removed. The signal-to-noise ratio stays the raw record's.
 */
function secondPass(
  train: WaveTrain,
  runs: Arrival[][],
  { filterBias }: Settings,
  bank: FilterBank,
): Arrival[][] {
  const { pulse, pulseTime, cleaned, removed } = phaseMatch(train, runs), plain = runs.flat();
  const repick = (spectrum: typeof pulse, timeOf: (arrival: Arrival) => number): (Arrival | undefined)[] => {
    const filtered = bank(spectrum);
    return plain.map((arrival) => {
      const { filter } = arrival, time = timeOf(arrival), reach = 1.5 * widthOf(filter);
      return arrivalsIn(filtered(filter), filter, train, time - reach, time + reach)[0];
    });
  };
  const compressed = repick(pulse, () => pulseTime), dispersed = repick(cleaned, ({ time }) => time);
  return continuousRuns(plain.flatMap(({ snr, delaySd, timeSd }, i) => {
    const sharp = compressed[i], arrival = dispersed[i];
    if (!sharp || !arrival) return [];
    const { delay, time } = removed(arrival.omega);
    const bias = wrapped(arrival.delay - sharp.delay - (arrival.omega - sharp.omega) * sharp.time - delay);
    // The pulse's group time has the less bias, and the wave's the less noise. Their mean is taken.
    const lag = arrival.time - sharp.time - time;
    arrival.time -= lag / 2;
    arrival.timeSd = Math.hypot(timeSd, lag);
    if (filterBias === "remove") arrival.delay -= bias;
    arrival.delaySd = Math.hypot(delaySd, filterBias === "remove" ? bias / 2 : bias);
    arrival.snr = snr;
    return arrival;
  }));
}

/** Between two arrivals. The group time is the slope of the delay, which is therefore a cubic. */
function readAt(run: Arrival[], omega: number): Omit<Reading, "amplitude"> {
  let i = 1;
  while (i < run.length - 1 && run[i]!.omega < omega) i++;
  const a = run[i - 1]!, b = run[i]!, gap = b.omega - a.omega, u = (omega - a.omega) / gap, v = 1 - u;
  return {
    delay: a.delay + u * u * (3 - 2 * u) * (b.delay - a.delay) + gap * u * v * (v * a.time - u * b.time),
    time: v * a.time + u * b.time,
    snr: v * a.snr + u * b.snr,
    delaySd: v * a.delaySd + u * b.delaySd,
    timeSd: v * a.timeSd + u * b.timeSd,
  };
}

/** By the filters' centres, so that every station's amplitude is through the same filter. */
function amplitudeAt(run: Arrival[], omega: number): number {
  const next = run.findIndex(({ filter }) => filter.omega >= omega);
  if (next <= 0) return run.at(next)!.amplitude;
  const a = run[next - 1]!, b = run[next]!;
  return a.amplitude *
    (b.amplitude / a.amplitude) ** ((omega - a.filter.omega) / (b.filter.omega - a.filter.omega));
}

function onGrid(run: Arrival[]): Segment {
  const first = Math.ceil(indexAt(TURN / run[0]!.omega));
  const count = Math.floor(indexAt(TURN / run.at(-1)!.omega)) - first + 1, all = new Float32Array(4 * count);
  const part = (k: number): Float32Array => all.subarray(k * count, (k + 1) * count);
  const delays = part(0), times = part(1), delaySds = part(2), timeSds = part(3);
  for (let i = 0; i < count; i++) {
    ({ delay: delays[i], time: times[i], delaySd: delaySds[i], timeSd: timeSds[i] } = readAt(
      run,
      omegaAt(first + i),
    ));
  }
  return { first, delays, times, delaySds, timeSds };
}
