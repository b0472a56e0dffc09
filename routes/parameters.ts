/** Every parameter, declared once for routes, OpenAPI and flags. The queries check ranges and meanings. */
import { z } from "@hono/zod-openapi";
import { SECTION_STYLES } from "../src/figures/section-layers.ts";
import { SECTION_STATS, SLICE_STATS } from "../src/query/slice-view.ts";
import { COLORMAP_NAMES } from "../tiles/colormaps.ts";
import { parseBounds, parseInterval } from "./parse-numbers.ts";
import { depth, integer, list, number, quantity, text } from "./plain-parameters.ts";

export * from "./plain-parameters.ts";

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
