/** `lithoscope/observations`: from records and curves to the data that an inversion takes. See docs/library.md. */
import { InputError } from "../errors.ts";
import { Random } from "../numerics/random.ts";
import { blend } from "./blend.ts";
import { checkStack, isPositive } from "./rf/checks.ts";
import { type HkOptions, type HkStack, stackHk } from "./rf/hk.ts";
import { controlQuality, type QualityOptions } from "./rf/quality.ts";
import { timesOf } from "./rf/series.ts";
import { type StackOptions, stackTraces } from "./rf/stack.ts";
import type { Rejection, Trace } from "./rf/trace.ts";
import type { Observations, ReceiverFunction } from "./station-data.ts";

export type { Series } from "./rf/series.ts";
export * from "./rf/checked-steps.ts";
export type { Deconvolution, DeconvolutionOptions } from "./rf/deconvolve.ts";
export type { Resonance } from "./rf/resonance.ts";
export { conversionTimes, type HkPick } from "./hk-pick.ts";
export { InputError };
export type { HkOptions, HkStack, Observations, QualityOptions, ReceiverFunction, StackOptions, Trace };

/** One station's azimuth-independent receiver function, from the traces that pass quality control. */
export function stackReceiverFunctions(
  traces: Trace[],
  options: QualityOptions & StackOptions = {},
): { rf: ReceiverFunction; rejected: Rejection[]; warnings: string[] } {
  checkStack(traces, options);
  const rejected: Rejection[] = [], warnings: string[] = [];
  const { curve, noise } = stackTraces(
    controlQuality(traces, options, rejected),
    options,
    rejected,
    warnings,
  );
  const { values, sd, rayParameter, gaussian } = curve;
  const rf = { x: timesOf(curve), value: [...values], sd: [...sd], rayParameter, gaussian };
  return {
    rf: noise ? { ...rf, noise: { decay: noise.decay, frequency: noise.frequency } } : rf,
    rejected,
    warnings,
  };
}

/** H-kappa stacking of the traces that pass quality control. `conversionTimes(pick)` goes into `data.hk`. */
export function stackHKappa(
  traces: Trace[],
  options: QualityOptions & HkOptions & { seed?: number } = {},
): HkStack & { rejected: Rejection[]; warnings: string[] } {
  checkStack(traces, options);
  const rejected: Rejection[] = [], warnings: string[] = [], random = new Random(options.seed ?? 1, "hk");
  return {
    ...stackHk(controlQuality(traces, options, rejected), options, random, warnings),
    rejected,
    warnings,
  };
}

/** Joins dispersion curves of one kind, with no step where they overlap. Their disagreement adds to the error. */
export function blendCurves(curves: readonly Observations[]): Observations {
  const isSound = ({ x, value, sd }: Observations): boolean =>
    x.length > 0 &&
    x.every((period, i) => period > (x[i - 1] ?? 0) && Number.isFinite(value[i]) && isPositive(sd[i]!));
  if (curves.length > 0 && curves.every(isSound)) return blend(curves);
  throw new InputError("each curve needs rising periods, with a value and a positive sd at each");
}
