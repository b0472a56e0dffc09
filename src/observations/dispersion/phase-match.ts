/** The phase-matched filter of Herrin and Goforth, as Bensen et al. (2007) use it: undo the dispersion, and keep the pulse. */
import { FOURIER } from "../../numerics/fourier.ts";
import type { Arrival } from "./arrivals.ts";
import type { Spectrum } from "../../numerics/plain-fourier.ts";
import { TURN } from "./settings.ts";
import type { WaveTrain } from "./wave-train.ts";

export interface Matched {
  /** The wave as a pulse at `pulseTime`, without what lies far from it. */
  pulse: Spectrum;
  pulseTime: number;
  /** The pulse dispersed again. */
  cleaned: Spectrum;
  /** The delay and the group time that were taken out, at a frequency. */
  removed(omega: number): { delay: number; time: number };
}

/** Filters on each side over which the first pass's group times are averaged. */
const SMOOTHING = 3;

export function phaseMatch({ spectrum, start, span }: WaveTrain, runs: Arrival[][]): Matched {
  const guide = runs.flatMap((run) =>
    run.map(({ omega }, i) => {
      const reach = Math.min(SMOOTHING, i, run.length - 1 - i);
      let sum = 0;
      for (let j = i - reach; j <= i + reach; j++) sum += run[j]!.time;
      return { omega, time: sum / (2 * reach + 1) };
    })
  ).sort((a, b) => a.omega - b.omega);
  const bins = spectrum.re.length, size = 2 * (bins - 1), spacing = TURN / span, pulseTime = start + span / 2;
  const times = new Float64Array(bins), delays = new Float64Array(bins);
  const cos = new Float32Array(bins), sin = new Float32Array(bins);
  for (let k = 0, i = 0; k < bins; k++) {
    while (i < guide.length - 2 && guide[i + 1]!.omega < k * spacing) i++;
    const a = guide[i]!, b = guide[i + 1]!;
    const share = Math.max(0, Math.min(1, (k * spacing - a.omega) / (b.omega - a.omega) || 0));
    times[k] = a.time + share * (b.time - a.time) - pulseTime;
    if (k > 0) delays[k] = delays[k - 1]! + spacing * (times[k - 1]! + times[k]!) / 2;
    cos[k] = Math.cos(delays[k]!);
    sin[k] = Math.sin(delays[k]!);
  }
  const turned = ({ re, im }: Spectrum, sign: number): Spectrum => {
    const to = { re: new Float32Array(bins), im: new Float32Array(bins) };
    for (let k = 0; k < bins; k++) {
      to.re[k] = re[k]! * cos[k]! - sign * im[k]! * sin[k]!;
      to.im[k] = im[k]! * cos[k]! + sign * re[k]! * sin[k]!;
    }
    return to;
  };

  // The window is flat for the longest period on each side of the pulse, and falls over one more.
  const samples = FOURIER.inverseReal(turned(spectrum, 1), size), flat = TURN / guide[0]!.omega * size / span;
  for (let i = 0; i < size; i++) {
    const beyond = Math.abs(i - size / 2) / flat - 1;
    if (beyond > 0) samples[i]! *= beyond < 1 ? (1 + Math.cos(Math.PI * beyond)) / 2 : 0;
  }
  const pulse = FOURIER.real(samples, size);
  return {
    pulse,
    pulseTime,
    cleaned: turned(pulse, -1),
    removed(omega) {
      const k = Math.max(0, Math.min(bins - 2, Math.floor(omega / spacing))), past = omega - k * spacing;
      const time = times[k]! + past / spacing * (times[k + 1]! - times[k]!);
      return { time, delay: delays[k]! + past * (times[k]! + time) / 2 };
    },
  };
}
