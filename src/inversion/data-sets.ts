import { InputError } from "../errors.ts";
import {
  type ConversionTimes,
  DISPERSION_KINDS,
  type DispersionKind,
  type Observations,
  type ReceiverFunction,
  type StationData,
} from "../observations/station-data.ts";

export type DataSet =
  & Observations
  & { name: string }
  & ({ kind: DispersionKind } | { kind: "rf" } & ReceiverFunction | { kind: "hk" } & ConversionTimes);

export function isCurve({ kind }: Pick<DataSet, "kind">): boolean {
  return kind !== "rf" && kind !== "hk";
}

/** A station's data as one list, checked, and with each receiver function in order of time. */
export function listDataSets(data: StationData): DataSet[] {
  const known: string[] = [...DISPERSION_KINDS, "rf", "hk"],
    other = Object.keys(data).find((key) => !known.includes(key));
  if (other) {
    throw new InputError(`data may hold ${known.join(", ")}, but not ${other}`, { parameter: "data" });
  }
  const sets: DataSet[] = [
    ...DISPERSION_KINDS.flatMap((kind) => data[kind] ? [{ ...data[kind], name: kind, kind }] : []),
    ...(data.rf ?? []).map((rf, i) => ({ ...rf, name: i === 0 ? "rf" : `rf${i + 1}`, kind: "rf" as const })),
    ...data.hk ? [{ ...data.hk, name: "hk", kind: "hk" as const }] : [],
  ];
  if (sets.length === 0) throw new InputError("there are no data to invert", { parameter: "data" });
  sets.forEach(check);
  return sets.map((set) => set.kind === "rf" ? inOrder(set) : set);
}

export function inOrder(set: DataSet): DataSet {
  return pickSamples(set, [...set.x.keys()].sort((a, b) => set.x[a]! - set.x[b]!));
}

export function pickSamples(set: DataSet, indices: number[]): DataSet {
  const pick = (list: number[]): number[] => indices.map((i) => list[i]!);
  return { ...set, x: pick(set.x), value: pick(set.value), sd: pick(set.sd) };
}

function check(set: DataSet): void {
  const { name, x, value, sd } = set;
  const refuse = (reason: string): never => {
    throw new InputError(`${name}: ${reason}`, { parameter: name });
  };
  if (x.length === 0) refuse("there are no samples");
  if (value.length !== x.length || sd.length !== x.length) refuse("x, value and sd differ in length");
  x.forEach((at, i) => {
    if (![at, value[i], sd[i]].every(Number.isFinite)) refuse(`sample ${i + 1} is not a finite number`);
    if (sd[i]! <= 0) refuse(`the standard deviation at ${at} s is ${sd[i]}, and must be positive`);
    if (set.kind === "rf") return;
    if (set.kind === "hk") {
      if (at !== 1 && at !== 2) refuse(`x must be 1 for Ps or 2 for PpPs, not ${at}`);
      return void (value[i]! > 0 || refuse(`a delay of ${value[i]} s is not positive`));
    }
    if (at <= 0) refuse(`the period ${at} s is not positive`);
    if (value[i]! <= 0) refuse(`the value at ${at} s is ${value[i]}, and must be positive`);
    if (set.kind !== "hv" && value[i]! > 10) refuse(`the speed at ${at} s is ${value[i]}; give it in km/s`);
  });
  if ("rayParameter" in set && !(set.rayParameter > 0 && set.rayParameter < 0.12)) {
    refuse(`a P wave with ray parameter ${set.rayParameter} s/km does not come up through the mantle`);
  }
  if (set.kind !== "rf") return;
  if (!(set.gaussian > 0 && set.gaussian <= 50)) {
    refuse(`the Gaussian width ${set.gaussian} is not in 0 to 50`);
  }
  const { resonance, noise } = set;
  if (
    resonance && !(resonance.r0 >= 0 && resonance.r0 <= 1 && resonance.delay > 0 && resonance.delay <= 10)
  ) {
    refuse("the resonance filter needs an r0 from 0 to 1, and a delay above 0 and up to 10 s");
  }
  if (noise && !(noise.decay > 0 && noise.frequency >= 0 && Number.isFinite(noise.decay * noise.frequency))) {
    refuse("the noise needs a positive decay, and a frequency of 0 or more");
  }
  if (new Set(x).size < x.length) refuse("a time is given twice");
  if (x.some((time) => Math.abs(time) > 300)) refuse("times must count from the direct P wave, within 300 s");
}

/**
 * Filtered noise cannot change its size within one pulse, so a narrower dip in a receiver function's errors is an
 * accident of their estimate. It is raised to the RMS around it, or one sample would outweigh all the rest.
 */
export function withoutErrorDips(set: DataSet): DataSet {
  if (set.kind !== "rf") return set;
  const sd = set.x.map((time, i) => {
    let variance = 0, total = 0;
    set.x.forEach((other, j) => {
      const lag = set.gaussian * (time - other), weight = Math.abs(lag) < 3 ? Math.exp(-lag * lag) : 0;
      variance += weight * set.sd[j]! ** 2;
      total += weight;
    });
    return Math.max(set.sd[i]!, Math.sqrt(variance / total));
  });
  return { ...set, sd };
}

/** A receiver function holds next to nothing that samples 0.5 / a seconds apart would miss. */
export function thinned(set: DataSet): DataSet {
  if (set.kind !== "rf" || set.x.length < 2) return set;
  const gaps = set.x.slice(1).map((time, i) => time - set.x[i]!).sort((a, b) => a - b);
  const stride = Math.max(1, Math.floor(0.505 / set.gaussian / gaps[gaps.length >> 1]!));
  return pickSamples(set, [...set.x.keys()].filter((i) => i % stride === 0));
}

/**
 * How much of an independent datum each sample is. Noise that has been through the Gaussian filter has the
 * correlation ρ = exp(-a²t² / 2), and a sample counts as 1 / Σρ² of one: about one datum in √π / a seconds. That gives
 * χ² its right mean and variance, and gives a pulse's height its right variance.
 */
export function independence(set: DataSet): number[] {
  if (set.kind !== "rf") return set.x.map(() => 1);
  return set.x.map((time) => {
    return 1 / set.x.reduce((sum, other) => sum + Math.exp(-((set.gaussian * (time - other)) ** 2)), 0);
  });
}
