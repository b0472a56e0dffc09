/** Stacks by ray parameter, with bootstrap errors: Gao (2019), section 4.2.1. */
import { mean, range, sort } from "d3-array";
import { InputError } from "../../errors.ts";
import { addScaled } from "../../numerics/matrix.ts";
import type { Random } from "../../numerics/random.ts";
import { fitNoise, type Noise } from "./noise.ts";
import { steadySd } from "./scatter.ts";
import { average, type Window } from "./series.ts";
import type { Curve, Trace } from "./trace.ts";

export const BIN_WINDOW: Window = [-2, 25];
const FEWEST_TRACES = 3;
const RESAMPLES = 500;

export interface Bin extends Curve {
  /** The least and greatest ray parameter. */
  span: [number, number];
}

/** Bins of equal size, from traces that share their times. There is no moveout, so multiples keep their place. */
export function binTraces(
  traces: Trace[],
  wanted: number | undefined,
  random: Random,
): { bins: Bin[]; noise?: Noise } {
  const total = traces.length;
  const count = wanted ?? (total < 20 ? 1 : Math.min(6, Math.max(2, Math.round(total / 50))));
  if (count * FEWEST_TRACES > total) {
    throw new InputError(`each bin needs ${FEWEST_TRACES} traces, and there are ${total} for ${count}`);
  }
  const ordered = sort(traces, ({ rayParameter }) => rayParameter);
  const residuals: Float64Array[] = [];
  const bins = range(count).map((b): Bin => {
    const members = ordered.slice(Math.round(b * total / count), Math.round((b + 1) * total / count));
    const { start, step, gaussian, rayParameter: least } = members[0]!;
    const values = average(members.map((trace) => trace.values));
    const own = members.map((trace) => trace.values.map((value, t) => value - values[t]!));
    residuals.push(...own);
    return {
      start,
      step,
      values,
      sd: bootstrapSd(own, random),
      gaussian,
      // Amplitudes are nearly linear in it, so the mean trace belongs to the mean ray parameter.
      rayParameter: mean(members, ({ rayParameter }) => rayParameter)!,
      count: members.length,
      span: [least, members.at(-1)!.rayParameter],
    };
  });
  return { bins, noise: fitNoise(residuals, traces[0]!.step, count) };
}

/** Of the mean. Drawing n - 1 of n traces removes the bootstrap's bias in small samples. */
function bootstrapSd(residuals: Float64Array[], random: Random): Float64Array {
  const draws = residuals.length - 1;
  const variance = new Float64Array(residuals[0]!.length), resampled = variance.slice();
  for (let r = 0; r < RESAMPLES; r++) {
    resampled.fill(0);
    for (let i = 0; i < draws; i++) {
      addScaled(resampled, residuals[Math.floor(random.uniform(0, residuals.length))]!, 1 / draws);
    }
    resampled.forEach((value, t) => variance[t]! += value * value / RESAMPLES);
  }
  return steadySd(variance, draws);
}
