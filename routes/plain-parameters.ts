/** The parameters that need no colour map or figure, apart from the rest so that a small command loads neither. */
import { z } from "@hono/zod-openapi";
import { parseInteger, parseLine, parseNumber } from "./parse-numbers.ts";

type Parser<T> = (text: string, parameter: string) => T;

export function text(description: string, example?: string): z.ZodType<string, string> {
  return z.string().openapi({ example }).describe(description);
}

export function list<T>(
  name: string,
  parse: Parser<T>,
  description: string,
  example?: string,
): z.ZodType<T, string> {
  return z.string().transform((value) => parse(value, name)).openapi({ example }).describe(description);
}

export function number(name: string, description: string, example?: number): z.ZodType<number, string> {
  return z.string().transform((value) => parseNumber(value, name))
    .openapi({ type: "number", example: example as never }).describe(description);
}

export function integer(name: string, description: string, example?: number): z.ZodType<number, string> {
  return z.string().transform((value) => parseInteger(value, name))
    .openapi({ type: "integer", example: example as never }).describe(description);
}

export function format<F extends string>(formats: readonly F[]): z.ZodOptional<z.ZodType<F>> {
  return z.enum(formats).describe("The form of the answer. Default: `json`.").optional();
}

export const TABLE_FORMATS = ["json", "csv"] as const;

export const model = text("`id` for the current version, or `id@version`.", "synthetic");

export const variable = text(
  "A variable, surface or derived map of the model, in any letter case. Default: `vs`, or the only one.",
).optional();

/** What a station's own posterior takes. */
export const ownQuantity = {
  variable,
  level: number("level", "The probability inside the equal-tailed interval. Default: 0.9.").optional(),
  pick: text("A rule for the Moho where the source gives none: `vs:4.2` or `gradient`.").optional(),
};

/** What every query of the volume takes. */
export const quantity = {
  ...ownQuantity,
  minus: text("A model to subtract, as `id` or `id@version`.").optional(),
};

export const position = {
  lon: number("lon", "Degrees east, -180..180 or 0..360.", -110),
  lat: number("lat", "Degrees north.", 40),
};

export const depth = text(
  "Kilometres (`30`), a range to average (`18:22`), or relative to a surface (`moho-4`, `moho-4:moho`). " +
    "A surface or derived map needs none. A model of periods takes seconds, also as `period`.",
  "30",
).optional();

export const depths = text(
  "Kilometres, as `start:stop:step` or a comma list. A model of periods takes seconds, also as `periods`.",
).optional();

export const align = z.enum(["moho"]).describe(
  "Reads each side of the median Moho from the draws' own crust or mantle, so that the jump stays a jump. " +
    "Far from the Moho the answer is the plain one.",
).optional();

export const quantiles = list(
  "quantiles",
  (value, name) => value.split(",").map((each) => parseNumber(each, name)),
  "Probabilities at which to add quantiles to the JSON, as a comma list.",
).optional();

export const bins = integer("bins", "Adds the posterior to the JSON as histograms with this many bins.")
  .optional();

export const line = list("line", parseLine, "The vertices: `lon,lat,lon,lat,...`.", "-122,38,-105,40");

export const spacing = number("spacing", "Kilometres between samples along the line.").optional();
