/** Quality control, after Shen (2014), section 2.2.3.3. */
import { greatest, maxIndex, median } from "d3-array";
import { InputError } from "../../errors.ts";
import { gather } from "./gather.ts";
import { fitHarmonics } from "./harmonics.ts";
import { moveout } from "./moveout.ts";
import { endOf, resample, rms, type Series } from "./series.ts";
import type { Rejection, Trace } from "./trace.ts";

export interface QualityOptions {
  /** The least percent fit of a deconvolution. */
  minFit?: number;
  /** The most RMS difference from the harmonic fit, D of eq. 2.8. Without it, the other traces set the limit. */
  maxDifference?: number;
}

export const DEFAULT_MIN_FIT = 80;
const OUTLIER_RATIO = 2.5;
/** A smaller difference does no harm, however well the other traces agree. */
const HARMLESS_DIFFERENCE = 0.02;
const MOST_AMPLITUDE = 2.5;

/** The good traces of one station, as they were given. The others are added to `rejected`. */
export function controlQuality(traces: Trace[], options: QualityOptions, rejected: Rejection[]): Trace[] {
  const seen = new Map<string, string>();
  const sound = traces.filter((trace) => {
    const key = `${trace.backAzimuth} ${trace.rayParameter} ${trace.values.length} ${rms(trace.values)}`;
    const reason = fault(trace, options) ?? (seen.has(key) ? `it repeats ${seen.get(key)}` : undefined);
    if (reason) rejected.push({ name: trace.name, reason });
    else seen.set(key, trace.name);
    return !reason;
  });
  // A few traces without a back-azimuth would deny the others their harmonics.
  const placed = sound.filter(({ backAzimuth }) => backAzimuth !== undefined);
  const usable = placed.length > sound.length / 2 ? placed : sound;
  for (const { name } of sound.filter((trace) => !usable.includes(trace))) {
    rejected.push({ name, reason: "it has no back-azimuth" });
  }
  if (usable.length === 0) throw noTraces(rejected);
  const moved = gather(usable.map((trace) => moveout(trace, 0.06)), [-1, 10], rejected);
  const kept = new Set(withoutOutliers(moved, options, rejected).map(({ name }) => name));
  return usable.filter(({ name }) => kept.has(name));
}

export function noTraces(rejected: Rejection[]): InputError {
  const reasons = rejected.slice(-3).map(({ name, reason }) => `\n  ${name}: ${reason}`);
  return new InputError(`no radial receiver function can be used${reasons.join("")}`);
}

function fault(trace: Trace, { minFit = DEFAULT_MIN_FIT }: QualityOptions): string | undefined {
  if (!trace.values.every(Number.isFinite)) return "it has samples that are not numbers";
  if (trace.start > 1e-3 || endOf(trace) < 3) return "it does not span the direct P wave and the next 3 s";
  if (trace.fit !== undefined && trace.fit < minFit) {
    return `its fit of ${trace.fit.toFixed(1)}% is below ${minFit}% (--min-fit)`;
  }
  const largest = (end: number): number => greatest(resample(trace, [-1, end], 0.05).values, Math.abs)!;
  if (Math.abs(largest(10)) > MOST_AMPLITUDE) return "it is too large for a receiver function";
  if (Math.abs(largest(2)) < 0.01) return "it is flat";
  if (!beginsPositive(trace)) return "it does not begin with a positive pulse";
}

/** Sediment can delay the first large arrival and follow it with a deep trough, but it never turns it over. */
export function beginsPositive(series: Series): boolean {
  const half = Math.abs(greatest(resample(series, [-1, 2], 0.05).values, Math.abs)!) / 2;
  return resample(series, [-0.5, 2], 0.05).values.find((value) => Math.abs(value) >= half)! > 0;
}

/** One at a time, worst first, because a bad trace spoils the fit to good ones. */
function withoutOutliers(traces: Trace[], { maxDifference }: QualityOptions, rejected: Rejection[]): Trace[] {
  let kept = traces, own = differences(kept);
  while (kept.length >= 3) {
    const worst = maxIndex(own), others = kept.toSpliced(worst, 1), theirs = differences(others);
    const limit = maxDifference ?? Math.max(HARMLESS_DIFFERENCE, OUTLIER_RATIO * median(theirs)!);
    if (own[worst]! <= limit) break;
    rejected.push({
      name: kept[worst]!.name,
      reason: `it differs from the others by ${own[worst]!.toFixed(4)}, over ${
        limit.toFixed(4)
      } (--max-difference)`,
    });
    [kept, own] = [others, theirs];
  }
  return kept;
}

/** Eq. 2.8, scaled up for a trace that is so alone in azimuth that the fit follows it. */
function differences(traces: Trace[]): number[] {
  const { residuals, leverages } = fitHarmonics(traces);
  return residuals.map((residual, i) => rms(residual) / Math.sqrt(Math.max(1e-6, 1 - leverages[i]!)));
}
