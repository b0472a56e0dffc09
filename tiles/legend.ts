import { z } from "@hono/zod-openapi";
import { depth, header, names, numbers, value } from "../src/query/answer-fields.ts";
import { SLICE_STATS, type SliceView } from "../src/query/slice-view.ts";
import { categoriesOf, showsLabels } from "./categories.ts";
import { scaleTicks } from "./color-scale.ts";
import { colorAt, LEVELS } from "./colormaps.ts";
import { describeStat, quantityName, unitOf, withUnit } from "./labels.ts";
import type { Style } from "./style.ts";

/** `unit` is that of the colour scale: `%` for an anomaly. */
export const Legend = z.object({
  ...header,
  depth,
  stat: z.enum(SLICE_STATS),
  title: z.string(),
  /** The values of the first and last colours. Values beyond them take those colours. */
  min: z.number(),
  max: z.number(),
  colormap: z.string(),
  colors: names.describe("`#rrggbb`, evenly spaced from `min` to `max`."),
  ticks: numbers,
  reference: value.describe("What an anomaly is a percentage of."),
  empty: z.boolean().describe("Whether the slice has no data anywhere."),
  categories: z.array(z.object({ value: z.number(), color: z.string() })).optional().describe(
    "For a map of labels.",
  ),
}).openapi("Legend");
export type Legend = z.infer<typeof Legend>;

export function legendJson(view: SliceView, { stat, min, max, colormap }: Style): Legend {
  const { header, depth } = view;
  const unit = unitOf(header, stat);
  const reference = stat === "anomaly" ? view.reference() : null;
  const inUnit = (value: number): string => `${Number(value.toPrecision(5))} ${header.unit}`.trimEnd();
  const from = stat === "probability"
    ? ` above ${inUnit(view.threshold ?? NaN)}`
    : reference === null
    ? ""
    : ` from ${view.referenceModel?.split("@")[0] ?? inUnit(reference)}`;
  const title = `${quantityName(header)}${describeDepth(depth, header.axis?.unit ?? "km")}, ${
    describeStat(stat, header.level)
  }${from}`;
  return {
    ...header,
    unit,
    depth,
    stat,
    title: withUnit(title, unit),
    min,
    max,
    colormap: colormap.name,
    colors: Array.from({ length: LEVELS }, (_, level) => colorAt(colormap, level / (LEVELS - 1))),
    ticks: scaleTicks(min, max),
    reference,
    empty: view.range(stat) === null,
    ...showsLabels(header, stat) && {
      title: quantityName(header) + describeDepth(depth, header.axis?.unit ?? "km"),
      categories: categoriesOf(view),
    },
  };
}

function describeDepth(depth: Legend["depth"], unit: string): string {
  if (depth === null) return "";
  const [top, bottom] = String(depth).split(":").map((end) => /\d$/.test(end) ? `${end} ${unit}` : end);
  return bottom === undefined ? ` at ${top}` : ` averaged from ${top} to ${bottom}`;
}
