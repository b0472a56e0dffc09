/** `lithoscope/observations`: from records and curves to the data that an inversion takes. See docs/library.md. */
import { InputError } from "../errors.ts";
import { blend } from "./blend.ts";
import { controlQuality, type QualityOptions } from "./rf/quality.ts";
import { timesOf } from "./rf/series.ts";
import { type StackOptions, stackTraces } from "./rf/stack.ts";
import type { Rejection, Trace } from "./rf/trace.ts";
import type { Observations, ReceiverFunction } from "./station-data.ts";

export { type Deconvolution, type DeconvolutionOptions, deconvolve, drawSpikes } from "./rf/deconvolve.ts";
export { moveout } from "./rf/moveout.ts";
export { measureResonance, removeResonance, type Resonance } from "./rf/resonance.ts";
export { alignAndRotate } from "./rf/rotate.ts";
export type { Series } from "./rf/series.ts";
export { firstArrival } from "./rf/travel-time.ts";
export { InputError };
export type { Observations, QualityOptions, ReceiverFunction, StackOptions, Trace };

/** One station's azimuth-independent receiver function, from the traces that pass quality control. */
export function stackReceiverFunctions(
  traces: Trace[],
  options: QualityOptions & StackOptions = {},
): { rf: ReceiverFunction; rejected: Rejection[]; warnings: string[] } {
  if (new Set(traces.map(({ name }) => name)).size < traces.length) {
    throw new InputError("each trace needs a name of its own");
  }
  const odd = traces.find(({ gaussian, rayParameter: p }) =>
    !(gaussian > 0 && gaussian === traces[0]!.gaussian && p > 0 && p < 0.12)
  );
  if (odd) {
    throw new InputError(`${odd.name}: traces need one Gaussian width, and ray parameters of 0 to 0.12 s/km`);
  }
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

/** Joins dispersion curves of one kind, with no step where they overlap. Their disagreement adds to the error. */
export function blendCurves(curves: readonly Observations[]): Observations {
  const isSound = ({ x, value, sd }: Observations): boolean =>
    x.length > 0 &&
    x.every((period, i) => period > (x[i - 1] ?? 0) && Number.isFinite(value[i]) && sd[i]! > 0);
  if (curves.length > 0 && curves.every(isSound)) return blend(curves);
  throw new InputError("each curve needs rising periods, with a value and a positive sd at each");
}
