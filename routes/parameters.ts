/** Every parameter, declared once for routes, OpenAPI and flags. The queries check ranges and meanings. */
import { z } from "@hono/zod-openapi";
import { SECTION_STYLES } from "../src/figures/section-layers.ts";
import { SECTION_STATS, SLICE_STATS } from "../src/query/slice-view.ts";
import { COLORMAP_NAMES } from "../tiles/colormaps.ts";
import { parseBounds, parseInteger, parseInterval, parseLine, parseNumber } from "./parse-numbers.ts";

type Parser<T> = (text: string, parameter: string) => T;

export function text(description: string, example?: string): z.ZodType<string, string> {
  return z.string().openapi({ example }).describe(description);
}

function list<T>(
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

const slice = {
  depth,
  ...quantity,
  reference: text(
    "What `anomaly` is a percentage of: a number, or a model such as a 1-D reference. Default: the slice's mean.",
  ).optional(),
  threshold: number("threshold", "The value that `probability` is the chance of exceeding.").optional(),
};

function colormapName(description: string): z.ZodType<string, string> {
  return z.string().openapi({ enum: COLORMAP_NAMES.flatMap((name) => [name, `${name}_r`]) }).describe(
    description,
  );
}

const colors = {
  rescale: list("rescale", parseInterval, "The ends of the colour scale: `low,high`.").optional(),
  colormap_name: colormapName("The colour map. `_r` after its name reverses it.").optional(),
};

/** A slice and its colours: the same for tiles, TileJSON and legends. */
export const styledSlice = {
  ...slice,
  stat: z.enum(SLICE_STATS)
    .describe("Default: `mean`. `width` is upper minus lower; `anomaly` is percent from `reference`.")
    .optional(),
  ...colors,
  fade: list(
    "fade",
    (value, name) =>
      value === "1" || value === "true" || value !== "0" && value !== "false" && parseInterval(value, name),
    "`1` fades the places whose sd is high for the slice. `low,high` gives the sd at which fading starts and ends.",
  ).optional(),
};

/** A slice as a GeoTIFF. */
export const rasterSlice = {
  ...slice,
  stat: z.string().transform((value) => value.split(",")).pipe(z.array(z.enum(SLICE_STATS)))
    .describe(`The bands, as a comma list of ${SLICE_STATS.join(", ")}. Default: the first five.`).optional(),
  bbox: list("bbox", parseBounds, "`west,south,east,north`. Default: the whole model.").optional(),
  resolution: number("resolution", "Degrees a pixel. Default: the model's step.").optional(),
  width: integer("width", "Pixels, in place of `resolution`.").optional(),
  height: integer("height", "Pixels, in place of `resolution`.").optional(),
};

/** How a transect is drawn. Other formats always hold all five statistics. */
export const transectFigure = {
  stat: z.enum(SECTION_STATS).describe("Figures: the statistic to draw. Default: `mean`.").optional(),
  style: z.enum(SECTION_STYLES)
    .describe(
      "Figures: `crust-mantle` draws values above the Moho and percentages below it, with `align=moho`.",
    ).optional(),
  reference: number(
    "reference",
    "Figures: the value that percentages are of. Default: a mean along the line.",
  )
    .optional(),
  ...colors,
  mantle_rescale: list("mantle_rescale", parseInterval, "Figures: `rescale` below the Moho.").optional(),
  mantle_colormap_name: colormapName("Figures: `colormap_name` below the Moho.").optional(),
  exaggeration: number("exaggeration", "Figures: the vertical exaggeration. Default: what fills the frame.")
    .optional(),
  name: text("Figures: the label of the line's ends. Default: `A`.").optional(),
};
