/** The part of a record where surface waves may be, as a spectrum, and the noise that follows it. */
import { FOURIER } from "../../numerics/fourier.ts";
import { fourierSize, type Spectrum } from "../../numerics/plain-fourier.ts";
import { endOf, type Series } from "../rf/series.ts";
import { type Band, bandAt } from "./plain-filter-bank.ts";
import { indexAt, omegaAt, type Settings, TURN } from "./settings.ts";

export interface Filter extends Band {
  /** On the common grid. */
  index: number;
  omega: number;
  /** The root mean square of the filtered noise, in the unit of the filter's output. */
  noise: number;
}

export interface WaveTrain {
  spectrum: Spectrum;
  /** The time of the transform's first sample, and its length in seconds. */
  start: number;
  span: number;
  /** The times between which an arrival may be. */
  earliest: number;
  latest: number;
  /** Rising in frequency. */
  filters: Filter[];
  /** From a filter's output to the record's unit. */
  scale: number;
  /** The spectrum of another record with the same times, cut in the same way. */
  cut(values: Float64Array): Spectrum;
}

/** On a short path, a broader filter reaches periods that are within a wavelength or two of the source. */
const LEAST_ALPHA = 11;
/** Long periods have few cycles, so they settle the cycle even where they are not asked for. */
const ANCHOR_PERIOD = 64;
const NOISE_SAMPLES = 1024;
/** Single precision, against a peak of 1. */
const QUIETEST = 1e-6;

/** Or the reason why there is none. */
export function waveTrain(record: Series, km: number, settings: Settings): WaveTrain | string {
  const { periods, velocities: [slowest, fastest] } = settings,
    { step, values } = record,
    end = endOf(record);
  const longest = Math.min(km / Math.sqrt(slowest * fastest), Math.max(ANCHOR_PERIOD, 1.5 * periods.at(-1)!));
  const shortest = Math.max(2.5 * step, periods[0]! / 1.6);
  if (!(longest > 1.3 * shortest)) return "the path is too short for these periods and this sampling";
  const earliest = Math.max(km / fastest, record.start), latest = Math.min(km / slowest, end);
  if (!(latest > 1.2 * earliest)) return "the record does not span the waves' arrival";
  const sample = (time: number): number => Math.round((time - record.start) / step);
  const from = Math.max(0, sample(earliest - longest)),
    to = Math.min(values.length, sample(latest + longest));
  // The zeros after it keep the filters' ringing from wrapping round.
  const size = fourierSize(to - from + 4 * longest / step), span = size * step;
  const rise = sample(earliest) - from, fall = to - sample(latest);
  const signal = tapered(values, from, to, rise, fall);
  let peak = 0;
  for (let i = 0; i < signal.length; i++) peak = Math.max(peak, Math.abs(signal[i]!));
  if (peak === 0) return "the record is flat where the waves arrive";
  const transform = (samples: Float64Array, length: number): Spectrum => {
    for (let i = 0; i < samples.length; i++) samples[i]! /= peak;
    return FOURIER.real(samples, length);
  };

  // In a short record the last quarter stands for the noise, though it may hold waves.
  const quiet = Math.min(sample(latest + 2 * longest), Math.floor(0.75 * values.length));
  const count = Math.min(values.length - quiet, Math.max(NOISE_SAMPLES, size));
  const edge = Math.floor(count / 8), noiseSize = fourierSize(Math.max(count, size));
  const noise = transform(tapered(values, quiet, quiet + count, edge, edge), noiseSize);
  // A cosine taper keeps 3/8 of the power under it.
  const perPower = 2 / (noiseSize * (count - 1.25 * edge));

  const alpha = Math.max(LEAST_ALPHA, settings.alpha * Math.sqrt(km / 1000)), filters: Filter[] = [];
  for (let index = Math.ceil(indexAt(longest)); index <= indexAt(shortest); index++) {
    const omega = omegaAt(index), bin = omega * span / TURN;
    const { centre, first, count, size: times } = bandAt(bin, alpha, size / 2 + 1);
    const power = perPower * passedPower(noise, bandAt(bin * noiseSize / size, alpha, noiseSize / 2 + 1));
    const level = Math.max(QUIETEST, Math.sqrt(power)) * size / 2;
    filters.push({ centre, alpha, first, count, size: times, index, omega, noise: level });
  }
  return {
    spectrum: transform(signal, size),
    start: record.start + from * step,
    span,
    earliest,
    latest,
    filters,
    scale: 2 * peak / size,
    cut: (other) => transform(tapered(other, from, to, rise, fall), size),
  };
}

/** Less its mean, with half a cosine over `rise` samples at the start and `fall` at the end. */
function tapered(values: Float64Array, from: number, to: number, rise: number, fall: number): Float64Array {
  const part = values.slice(from, to), last = part.length - 1;
  let sum = 0;
  for (let i = 0; i <= last; i++) sum += part[i]!;
  for (let i = 0, mean = sum / part.length; i <= last; i++) part[i]! -= mean;
  for (let i = 0; i < rise; i++) part[i]! *= (1 - Math.cos(Math.PI * i / rise)) / 2;
  for (let i = 0; i < fall; i++) part[last - i]! *= (1 - Math.cos(Math.PI * i / fall)) / 2;
  return part;
}

function passedPower({ re, im }: Spectrum, { centre, alpha, first, count }: Band): number {
  const step = 1 / centre, x = first * step - 1, bend = Math.exp(-4 * alpha * step * step);
  let gain = Math.exp(-2 * alpha * x * x), ratio = Math.exp(-2 * alpha * step * (2 * x + step)), sum = 0;
  for (let k = first; k < first + count; k++, gain *= ratio, ratio *= bend) {
    sum += gain * (re[k]! * re[k]! + im[k]! * im[k]!);
  }
  return sum;
}
