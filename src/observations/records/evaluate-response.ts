/** A response's value at a frequency. Its sign suits a transform with exp(-iωt): the ground is the record over it. */
import { bisectRight } from "d3-array";
import { type Complex, type InstrumentResponse, type Motion, MOTIONS, type Stage } from "./response.ts";

export interface ResponseSpectrum {
  re: Float64Array;
  im: Float64Array;
}

/** Knots to a cycle of the fastest ripple that the filters could have. A cubic then errs by under 1 in 10,000. */
const KNOTS_A_CYCLE = 32;

/** In counts for a metre of `motion`. */
export function responseAt(response: InstrumentResponse, hz: number, motion: Motion = "velocity"): Complex {
  const { re, im } = evaluate(withMotion(response, motion), response.gain, hz, 0, 1);
  return [re[0]!, im[0]!];
}

export function stageAt(stage: Stage, hz: number): Complex {
  return responseAt({ motion: "velocity", gain: 1, stages: [stage] }, hz);
}

/** At `count` frequencies from 0. Filters of hundreds of taps are smooth, so they are interpolated between knots. */
export function responseSpectrum(
  response: InstrumentResponse,
  stepHz: number,
  count: number,
  motion: Motion = "velocity",
): ResponseSpectrum {
  const stages = withMotion(response, motion);
  const finite = stages.filter((stage) => stage.kind === "coefficients").filter((s) =>
    s.denominator.length === 0
  );
  const seconds = finite.reduce((sum, s) => sum + s.numerator.length / s.rate + Math.abs(s.advance), 0);
  const stride = Math.floor(1 / (KNOTS_A_CYCLE * seconds * stepHz));
  if (finite.length === 0 || !(stride >= 2)) return evaluate(stages, response.gain, 0, stepHz, count);

  const others = stages.filter((stage) => !(finite as Stage[]).includes(stage));
  const spectrum = evaluate(others, response.gain, 0, stepHz, count);
  const { re, im } = evaluate(finite, 1, -stride * stepHz, stride * stepHz, Math.ceil(count / stride) + 3);
  for (let i = 0; i < count; i++) {
    const k = Math.floor(i / stride), t = i / stride - k;
    multiply(spectrum, i, cubic(re, k, t), cubic(im, k, t));
  }
  return spectrum;
}

/** Lagrange's, through four values from `k`, at `t` past the second. */
function cubic(values: Float64Array, k: number, t: number): number {
  return t * (t - 1) * (values[k + 3]! * (t + 1) - values[k]! * (t - 2)) / 6 +
    (t + 1) * (t - 2) * (values[k + 1]! * (t - 1) - values[k + 2]! * t) / 2;
}

/** Each step from the response's own motion is a zero or a pole at the origin. */
function withMotion({ motion: own, stages }: InstrumentResponse, motion: Motion): Stage[] {
  const power = MOTIONS.indexOf(own) - MOTIONS.indexOf(motion);
  const origins = (count: number): Complex[] => Array.from({ length: count }, () => [0, 0]);
  return power === 0 ? stages : [...stages, { kind: "roots", zeros: origins(power), poles: origins(-power) }];
}

function multiply({ re, im }: ResponseSpectrum, i: number, byRe: number, byIm: number): void {
  const real = re[i]!;
  re[i] = real * byRe - im[i]! * byIm;
  im[i] = real * byIm + im[i]! * byRe;
}

/** On a pole it gives 0, which is no more usable than infinity, and does not spread. */
function divide(spectrum: ResponseSpectrum, i: number, byRe: number, byIm: number): void {
  const power = byRe * byRe + byIm * byIm || Infinity;
  multiply(spectrum, i, byRe / power, -byIm / power);
}

function evaluate(
  stages: Stage[],
  gain: number,
  firstHz: number,
  stepHz: number,
  count: number,
): ResponseSpectrum {
  const spectrum = { re: new Float64Array(count).fill(gain), im: new Float64Array(count) };
  for (const stage of stages) {
    if (stage.kind === "roots") applyRoots(spectrum, stage, firstHz, stepHz);
    else if (stage.kind === "coefficients") applyCoefficients(spectrum, stage, firstHz, stepHz);
    else applyList(spectrum, stage, firstHz, stepHz);
  }
  return spectrum;
}

type Of<Kind> = Extract<Stage, { kind: Kind }>;

function applyRoots(spectrum: ResponseSpectrum, stage: Of<"roots">, firstHz: number, stepHz: number): void {
  const roots = Float64Array.from([...stage.zeros, ...stage.poles].flat()), split = 2 * stage.zeros.length;
  const { rate } = stage;
  for (let i = 0; i < spectrum.re.length; i++) {
    const omega = 2 * Math.PI * (firstHz + i * stepHz);
    const x = rate ? Math.cos(omega / rate) : 0, y = rate ? Math.sin(omega / rate) : omega;
    for (let side = 0; side < 2; side++) {
      let re = 1, im = 0;
      for (let k = side ? split : 0, end = side ? roots.length : split; k < end; k += 2) {
        const a = x - roots[k]!, b = y - roots[k + 1]!, next = re * a - im * b;
        im = re * b + im * a;
        re = next;
      }
      if (side) divide(spectrum, i, re, im);
      else multiply(spectrum, i, re, im);
    }
  }
}

function applyCoefficients(
  spectrum: ResponseSpectrum,
  { numerator, denominator, rate, advance }: Of<"coefficients">,
  firstHz: number,
  stepHz: number,
): void {
  for (let i = 0; i < spectrum.re.length; i++) {
    const omega = 2 * Math.PI * (firstHz + i * stepHz),
      x = Math.cos(omega / rate),
      y = -Math.sin(omega / rate);
    multiply(spectrum, i, ...polynomial(numerator, x, y));
    if (denominator.length > 0) divide(spectrum, i, ...polynomial(denominator, x, y));
    multiply(spectrum, i, Math.cos(omega * advance), Math.sin(omega * advance));
  }
}

function polynomial(coefficients: number[], x: number, y: number): Complex {
  let re = 0, im = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) {
    const next = re * x - im * y + coefficients[k]!;
    im = re * y + im * x;
    re = next;
  }
  return [re, im];
}

/** Straight between the entries on logarithmic axes. It is 0 outside them, where nothing is known. */
function applyList(
  spectrum: ResponseSpectrum,
  { frequencies, amplitudes, phases }: Of<"list">,
  firstHz: number,
  stepHz: number,
): void {
  for (let i = 0; i < spectrum.re.length; i++) {
    const hz = firstHz + i * stepHz, k = Math.min(bisectRight(frequencies, hz), frequencies.length - 1) - 1;
    const t = Math.log(hz / frequencies[k]!) / Math.log(frequencies[k + 1]! / frequencies[k]!);
    if (t >= 0 && t <= 1) {
      const size = amplitudes[k]! ** (1 - t) * amplitudes[k + 1]! ** t;
      const phase = phases[k]! + t * (phases[k + 1]! - phases[k]!);
      multiply(spectrum, i, size * Math.cos(phase), size * Math.sin(phase));
    } else multiply(spectrum, i, 0, 0);
  }
}
