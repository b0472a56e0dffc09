import { InputError, type InputLocation } from "../errors.ts";
import type { Observations, ReceiverFunction } from "./station-data.ts";

export const AMPLITUDES = ["peak", "area"] as const;

export interface RfConvention {
  /** Seconds a kilometre. */
  rayParameter?: number;
  gaussian?: number;
  /** Whether the Gaussian pulse has unit peak or unit area. */
  amplitude?: typeof AMPLITUDES[number];
}

/** Gives the receiver function for a Gaussian of unit peak, and says in `warnings` what it had to assume. */
export function toUnitPeak(
  { x, value, sd }: Observations,
  stated: RfConvention,
  where: InputLocation,
  warnings: string[],
): ReceiverFunction {
  const { rayParameter = 0.06, gaussian = 2.5, amplitude = "peak" } = stated;
  if (!(gaussian >= 0.1 && gaussian <= 20)) {
    throw new InputError(`the Gaussian width must be from 0.1 to 20, not ${gaussian}`, where);
  }
  const assumed = [
    stated.rayParameter === undefined && `a ray parameter of ${rayParameter} s/km`,
    stated.gaussian === undefined && `a Gaussian width of ${gaussian}`,
    stated.amplitude === undefined && "amplitudes for a Gaussian of unit peak (EARS and CPS use unit area)",
  ].filter(Boolean);
  if (assumed.length > 0) warnings.push(`Assumed for the receiver function: ${assumed.join("; ")}.`);
  const peak = amplitude === "area" ? gaussian / Math.sqrt(Math.PI) : 1;
  return { x, value: value.map((v) => v / peak), sd: sd.map((v) => v / peak), rayParameter, gaussian };
}
