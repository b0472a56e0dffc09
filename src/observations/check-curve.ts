import { InputError, type InputLocation } from "../errors.ts";
import type { DispersionKind } from "./station-data.ts";

export type DataKind = DispersionKind | "rf";

export interface Datum {
  x: number;
  value: number;
  sd: number;
}

/** Refuses what no measurement of this kind can be. */
export function checkDatum(kind: DataKind, { x, value, sd }: Datum, where: InputLocation): void {
  const refuse = (reason: string): never => {
    throw new InputError(reason, where);
  };
  if (!(sd > 0 && sd < Infinity)) refuse(`the standard deviation must be above 0, not ${sd}`);
  if (kind === "rf") {
    if (!(Math.abs(x) <= 500)) refuse(`time must be in seconds from the direct P wave, not ${x}`);
    if (!(Math.abs(value) <= 10)) refuse(`${value} is too large for a receiver function's amplitude`);
    return;
  }
  if (!(x > 0 && x <= 1000)) refuse(`the period must be above 0 and at most 1000 s, not ${x}`);
  if (kind === "hv") {
    if (!(value > 0)) refuse(`H/V must be a ratio above 0, with no sign and no logarithm, not ${value}`);
  } else if (!(value >= 0.05 && value <= 10)) {
    refuse(`${value} is no velocity in km/s. The columns are period, velocity, standard deviation`);
  }
}
