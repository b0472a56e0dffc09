/** For OpenAPI, the answers that only HTTP gives. The rest are in `query/answers.ts`. */
import { z } from "@hono/zod-openapi";
import { bounds, depth, header, names, numbers } from "../src/query/answer-fields.ts";
import { SLICE_STATS } from "../src/query/slice-view.ts";

export const Problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  parameter: z.string().optional().describe("The parameter or body field at fault."),
  code: z.string().optional().describe("Under `/edr`, the kind of fault."),
  description: z.string().optional().describe("Under `/edr`, the same as `detail`."),
}).openapi("Problem");

export const TileJson = z.object({
  tilejson: z.literal("3.0.0"),
  name: z.string(),
  attribution: z.string().optional(),
  scheme: z.literal("xyz"),
  tiles: names.describe("The address names the version, so its tiles never change."),
  minzoom: z.int(),
  maxzoom: z.int(),
  bounds,
  center: numbers,
  ...header,
  version: z.string().describe("`modelVersion` as a semantic version: `3.0.0+a1b2c3d4` for `3-a1b2c3d4`."),
  modelVersion: z.string(),
  depth,
  stat: z.enum(SLICE_STATS),
  rescale: numbers,
  colormap_name: z.string(),
}).openapi("TileJson");
