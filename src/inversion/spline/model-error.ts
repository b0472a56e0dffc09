/** A data set's errors, with an allowance for what a smooth, flat-layered model cannot predict. */
import { max } from "d3-array";
import { noiseCorrelation } from "../../observations/rf/noise.ts";
import type { DataSet } from "../data-sets.ts";

export interface Errors {
  sd: number[];
  /** Absent where the weights alone describe them. */
  correlation?(i: number, j: number): number;
}

/** Over bare rock, no short wave is slower than this, in km/s. What it lacks of that is the work of sediment. */
const OVER_ROCK = { rayleighPhase: 3, rayleighGroup: 2.7, lovePhase: 3.3, loveGroup: 3.1 };
/** Shares of a phase velocity and of the sediment's effect on it. Group velocity, a derivative, has twice as much. */
const OF_SPEED = 0.002, OF_SEDIMENT = 0.04, OF_HV = 0.04;
/** In the logarithm of period: waves less than a third apart feel the same rock, and share its error. */
const REACH = 0.3;
/** Shares of a receiver function's largest value, and of its RMS within a pulse or two. */
const OF_PEAK = 0.02, OF_ARRIVALS = 0.1;

/** `size` multiplies the allowance. */
export function errorsOf(set: DataSet, size: number, readsNoise: boolean): Errors {
  const allowance = allowanceOf(set).map((error) => size * error), { x } = set;
  const sd = set.sd.map((stated, i) => Math.hypot(stated, allowance[i]!));
  const noise = set.kind === "rf" && readsNoise ? set.noise : undefined;
  if (set.kind === "hk" || (set.kind === "rf" ? !noise : size === 0)) return { sd };
  return {
    sd,
    correlation(i, j) {
      if (i === j) return 1;
      const apart = set.kind === "rf" ? set.gaussian * (x[i]! - x[j]!) : Math.log(x[i]! / x[j]!) / REACH;
      const stated = noise ? set.sd[i]! * set.sd[j]! * noiseCorrelation(noise, x[i]! - x[j]!) : 0;
      return (stated + allowance[i]! * allowance[j]! * Math.exp(-0.5 * apart * apart)) / (sd[i]! * sd[j]!);
    },
  };
}

export function allowanceOf(set: DataSet): number[] {
  const { kind, x, value } = set;
  if (kind === "hk") return x.map(() => 0);
  if (kind === "hv") return value.map((ratio) => OF_HV * ratio);
  if (kind !== "rf") {
    const factor = kind.endsWith("Group") ? 2 : 1;
    return value.map((speed) =>
      factor * (OF_SPEED * speed + OF_SEDIMENT * Math.max(OVER_ROCK[kind] - speed, 0))
    );
  }
  const peak = max(value, Math.abs)!;
  return x.map((time) => {
    let [power, total] = [0, 0];
    x.forEach((other, j) => {
      const weight = Math.exp(-0.25 * (set.gaussian * (time - other)) ** 2);
      power += weight * value[j]! ** 2;
      total += weight;
    });
    return Math.hypot(OF_PEAK * peak, OF_ARRIVALS * Math.sqrt(power / total));
  });
}
