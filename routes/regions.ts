import { type OpenAPIHono, z } from "@hono/zod-openapi";
import type { RegionsAnswer } from "../src/analysis/region-profiles.ts";
import { regionsCsv } from "../src/formats/export/regions-csv.ts";
import { regionsFromGeoJson } from "../src/formats/places/regions.ts";
import type { Store } from "../src/store/store.ts";
import { encodeFigure, FIGURE_FORMATS, type FigureFormat } from "./encode-answer.ts";
import { readJsonBody } from "./json-body.ts";
import { addModelRoute } from "./model-route.ts";
import { depths, format, number, quantity, text } from "./parameters.ts";
import { represent } from "./representation.ts";

export const by = text(
  "The property that names the regions; features that share a value are one. Default: `name`.",
).optional();
export const nodeStep = number("step", "Degrees between the nodes that are read. Default: the model's own.")
  .optional();
export const regionsQuery = {
  by,
  depths,
  step: nodeStep,
  ...quantity,
  level: number("level", "The share of a region's area between `low` and `high`. Default: 0.9.").optional(),
};

const values = z.array(z.number().nullable());
const Regions = z.looseObject({
  model: z.string(),
  version: z.string(),
  variable: z.string(),
  unit: z.string(),
  level: z.number(),
  depth: values.describe("`[null]` for a surface."),
  regions: z.array(z.object({
    name: z.string(),
    count: z.array(z.number()).describe("The nodes that have data."),
    mean: values.describe("Weighted by area."),
    spread: values.describe("The standard deviation over the region."),
    low: values,
    high: values,
    sd: values.describe("The mean of the nodes' own standard deviations."),
  })),
}).openapi("Regions");

const GeoJsonRegions = z.looseObject({
  type: z.enum(["Polygon", "MultiPolygon", "Feature", "FeatureCollection"]),
})
  .openapi("GeoJsonRegions", {
    example: { type: "Polygon", coordinates: [[[-112, 35], [-108, 35], [-108, 39], [-112, 39], [-112, 35]]] },
  });

export function addRegionsRoute(app: OpenAPIHono, store: Store): void {
  addModelRoute(app, store, {
    path: "/regions",
    method: "post",
    tag: "Queries",
    operationId: "getRegions",
    summary: "The mean profile of each GeoJSON polygon, with its spread",
    query: { ...regionsQuery, format: format(FIGURE_FORMATS) },
    body: GeoJsonRegions,
    schema: Regions,
    formats: FIGURE_FORMATS,
  }, async ({ model, request, query: { format = "json", by, ...query } }) => {
    const regions = regionsFromGeoJson(await readJsonBody(request), by, { parameter: "body" });
    // A server that is never asked for regions does not load the geometry library.
    const { queryRegions } = await import("../src/analysis/region-profiles.ts");
    return represent(format, await encodeRegions(queryRegions(model, regions, query), format));
  });
}

export async function encodeRegions(
  answer: RegionsAnswer,
  format: FigureFormat,
): Promise<string | Uint8Array> {
  if (format === "json") return JSON.stringify(answer);
  if (format === "csv") return regionsCsv(answer);
  const { regionsFigure } = await import("../src/figures/region-profiles.ts");
  return await encodeFigure((page) => regionsFigure(page, answer), format);
}
