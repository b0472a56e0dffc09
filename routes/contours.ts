import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { runPaced } from "../src/pace.ts";
import { queryContours } from "../src/query/contours.ts";
import type { Store } from "../src/store/store.ts";
import { addModelRoute } from "./model-route.ts";
import { rasterSlice, styledSlice } from "./parameters.ts";
import { parseInterval, parseNumber } from "./parse-numbers.ts";
import { represent } from "./representation.ts";

const { resolution: _resolution, width: _width, height: _height, ...slice } = rasterSlice;

export const contourParameters = {
  ...slice,
  stat: styledSlice.stat,
  values: z.string().transform((list) => list.split(",").map((each) => parseNumber(each, "values")))
    .describe("The values to contour, as a comma list. Default: about ten round ones.").optional(),
  band: z.string().transform((pair) => parseInterval(pair, "band"))
    .describe("Two percentiles, such as `20,80`. Adds their contours, and the area between them.").optional(),
};

const Contours = z.looseObject({
  type: z.literal("FeatureCollection"),
  features: z.array(z.looseObject({
    type: z.literal("Feature"),
    properties: z.looseObject({
      kind: z.enum(["contour", "percentile", "band"]),
      value: z.number(),
      unit: z.string(),
    }),
    geometry: z.looseObject({ type: z.enum(["MultiLineString", "MultiPolygon"]) }),
  })),
});

export function addContoursRoute(app: OpenAPIHono, store: Store): void {
  addModelRoute(
    app,
    store,
    {
      path: "/contours.geojson",
      operationId: "getContours",
      tag: "Maps",
      summary: "Contours of a slice, and the band between two percentiles of each",
      query: contourParameters,
      schema: Contours,
      formats: ["geojson"],
    },
    async ({ model, query }) =>
      represent("geojson", JSON.stringify(await runPaced(queryContours(model, query)))),
  );
}
