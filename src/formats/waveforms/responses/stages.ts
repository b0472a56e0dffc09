/** Makes one response of the stages that RESP and StationXML both describe, by the rules of evalresp. */
import { InputError } from "../../../errors.ts";
import { RADIANS } from "../../../geo/sphere.ts";
import { responseAt, stageAt } from "../../../observations/records/evaluate-response.ts";
import type { ChannelEpoch } from "../../../observations/records/record.ts";
import type { Complex, InstrumentResponse, Motion, Stage } from "../../../observations/records/response.ts";

export type Domain = "radians" | "hertz" | "digital";

export type Filter =
  | { kind: "roots"; domain: Domain; factor: number; factorHz?: number; zeros: Complex[]; poles: Complex[] }
  | { kind: "coefficients"; domain: Domain; numerator: number[]; denominator: number[] }
  /** Rows of frequency, amplitude and degrees. */
  | { kind: "list"; rows: number[][] };

export interface Gain {
  value: number;
  hz?: number;
}

/** A stage as a file states it. */
export interface StatedStage {
  filter?: Filter;
  inputUnit?: string;
  inputRate?: number;
  decimation?: number;
  /** The seconds by which the recorder moved its times for the filter's delay. */
  correction?: number;
  gain?: Gain;
}

const METRES: Record<string, number> = { "": 1, C: 1e-2, M: 1e-3, U: 1e-6, N: 1e-9 };
export const MOST_ROOTS = 200;
const MOST_COEFFICIENTS = 20_000;

/** The motion that a unit measures, and the metres in its length. */
export function groundUnit(unit: string): { motion: Motion; metres: number } {
  const text = unit.toUpperCase().replace(/[\s()]/g, "").replace(/MET(ER|RE)S?/, "M").replace(
    /SEC(OND)?S?/g,
    "S",
  );
  const [whole, prefix = "", per, twice] = /^([CMUN]?)M(\/S(\*\*2|\^?2|\/S)?)?$/.exec(text) ?? [];
  if (!whole) throw new InputError(`its input is in "${unit.slice(0, 30)}", which is not ground motion`);
  return { motion: twice ? "acceleration" : per ? "velocity" : "displacement", metres: METRES[prefix]! };
}

/** A symmetric filter is listed up to its middle. */
export function unfold(half: number[], symmetry: "none" | "odd" | "even"): number[] {
  return symmetry === "none" ? half : half.concat(half.toReversed().slice(symmetry === "odd" ? 1 : 0));
}

/** A response that cannot be made is a fault of its epoch, and the rest of the file still serves. */
export function responseOrFault(make: () => InstrumentResponse): Pick<ChannelEpoch, "response" | "fault"> {
  try {
    const response = make(),
      size = Math.max(...[0.01, 0.11, 1.1].map((hz) => Math.hypot(...responseAt(response, hz))));
    if (!(size > 0 && size < Infinity)) throw new InputError("its gain is zero, or not a number");
    return { response };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { fault: error.message };
  }
}

/** The gain is the product of the stages'. The stated sensitivity checks it, and serves where they fail. */
export function combineStages(
  stated: StatedStage[],
  sensitivity: Gain | undefined,
  warn: (text: string) => void,
): InstrumentResponse {
  if (!stated.some(({ filter }) => filter)) {
    throw new InputError("it has no stages; ask the data centre for level=response");
  }
  const { motion, metres } = groundUnit(stated.find(({ inputUnit }) => inputUnit)?.inputUnit ?? "");
  const response: InstrumentResponse = { motion, gain: 1, stages: [] };
  let rate: number | undefined;
  for (const own of stated) {
    // A stage that keeps the rate may not state it.
    rate = own.inputRate || rate;
    const stage = toStage({ ...own, inputRate: rate });
    rate &&= rate / (own.decimation || 1);
    if (stage) response.stages.push(stage);
    response.gain *= (own.gain?.value ?? 1) * (stage ? normalisation(own, stage, sensitivity?.hz) : 1);
  }
  const ratio = sensitivity?.value && sensitivity.hz
    ? Math.hypot(...responseAt(response, sensitivity.hz, motion)) / Math.abs(sensitivity.value)
    : undefined;
  const lacksGain = stated.some(({ filter, gain }) => filter && !gain);
  if (lacksGain && !ratio) throw new InputError("a stage has no gain, and no sensitivity is given");
  // So large a difference comes of a missing stage or a wrong factor, and not of a calibration.
  const isFarOff = ratio! > 10 || ratio! > 0 && ratio! < 0.1;
  if (lacksGain || isFarOff) {
    response.gain = (sensitivity!.value < 0 ? -Math.abs(response.gain) : response.gain) / ratio!;
  }
  if (!lacksGain && Math.abs(ratio! - 1) > 0.05) {
    const believed = isFarOff ? "the sensitivity is" : "the stages are";
    warn(`its stages give ${ratio!.toPrecision(3)} times its stated sensitivity, and ${believed} believed`);
  }
  return { ...response, gain: response.gain / metres };
}

function toStage({ filter, inputRate, correction = 0 }: StatedStage): Stage | undefined {
  if (!filter) return undefined;
  const rate = (): number => {
    if (inputRate! > 0) return inputRate!;
    throw new InputError("a digital stage has no sample rate");
  };
  if (filter.kind === "list") return listStage(filter.rows);
  if (filter.kind === "roots") {
    const { domain, zeros, poles } = filter, scale = domain === "hertz" ? 2 * Math.PI : 1;
    if (zeros.length + poles.length > MOST_ROOTS) {
      throw new InputError(`it has over ${MOST_ROOTS} poles and zeros`);
    }
    const scaled = (roots: Complex[]): Complex[] => roots.map(([re, im]) => [re * scale, im * scale]);
    return {
      kind: "roots",
      zeros: scaled(zeros),
      poles: scaled(poles),
      ...domain === "digital" && { rate: rate() },
    };
  }
  const { numerator, denominator } = filter, taps = numerator.length;
  if (taps + denominator.length === 0 || taps === 1 && denominator.length === 0) return undefined;
  if (filter.domain !== "digital") throw new InputError("an analogue stage is given as coefficients");
  if (taps + denominator.length > MOST_COEFFICIENTS) {
    throw new InputError(`a filter has over ${MOST_COEFFICIENTS} coefficients`);
  }
  // A symmetric filter is taken to delay nothing, whatever correction is stated.
  const isSymmetric = numerator.every((value, i) => value === numerator[taps - 1 - i]);
  const advance = denominator.length > 0 ? 0 : isSymmetric ? (taps - 1) / 2 / rate() : correction;
  return { kind: "coefficients", numerator: taps ? numerator : [1], denominator, rate: rate(), advance };
}

function listStage(rows: number[][]): Stage {
  const sorted = rows.filter(([hz]) => hz! > 0).sort((a, b) => a[0]! - b[0]!), phases: number[] = [];
  if (sorted.length < 2) throw new InputError("its list has fewer than two frequencies");
  for (const [, , degrees] of sorted) {
    const phase = degrees! * RADIANS, turns = Math.round((phase - (phases.at(-1) ?? phase)) / (2 * Math.PI));
    phases.push(phase - 2 * Math.PI * turns);
  }
  return {
    kind: "list",
    frequencies: sorted.map(([hz]) => hz!),
    amplitudes: sorted.map(([, size]) => size!),
    phases,
  };
}

/** What makes a stage's size 1 where its gain is stated. The file's own factor holds if all its frequencies agree. */
function normalisation({ filter, gain }: StatedStage, stage: Stage, sensitivityHz?: number): number {
  if (filter!.kind === "list") return 1;
  const hz = gain?.hz ?? sensitivityHz, size = hz === undefined ? 0 : Math.hypot(...stageAt(stage, hz));
  const isAtSensitivity = hz === (sensitivityHz ?? hz);
  if (filter!.kind === "roots") {
    const { factor, factorHz, domain, zeros, poles } = filter!;
    if (size > 0 && !(isAtSensitivity && factorHz === hz)) return (factor < 0 ? -1 : 1) / size;
    return factor * (domain === "hertz" ? (2 * Math.PI) ** (poles.length - zeros.length) : 1);
  }
  if (size > 0 && !isAtSensitivity) return 1 / size;
  // Some files list a low-pass filter's taps as whole numbers.
  const sum = filter!.denominator.length > 0 ? 1 : stageAt(stage, 0)[0];
  return Math.abs(sum - 1) > 0.02 && Math.abs(sum) > size / 2 ? 1 / sum : 1;
}
