/** Flags that the analyses share. */
import type { z } from "@hono/zod-openapi";
import { number, text } from "../../../routes/plain-parameters.ts";
import { InputError } from "../../errors.ts";

export function storedAs(suffix: string): z.ZodOptional<z.ZodType<string, string>> {
  return text(`The model in which to store the maps. Default: <model>-${suffix}.`).optional();
}

export function numberWithin(
  name: string,
  least: number,
  most: number,
  description: string,
): z.ZodType<number, string> {
  return number(name, description).transform((value) => {
    if (value >= least && value <= most) return value;
    throw new InputError(`--${name} must be from ${least} to ${most}, not ${value}`, { parameter: name });
  }).describe(description);
}
