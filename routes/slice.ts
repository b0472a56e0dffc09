import type { OpenAPIHono } from "@hono/zod-openapi";
import { runPaced } from "../src/pace.ts";
import { querySlice } from "../src/query/slice.ts";
import type { Store } from "../src/store/store.ts";
import { geoTiffTask } from "../tiles/geotiff.ts";
import { queryStack, stackTask } from "../tiles/stack.ts";
import { createAnswerCache } from "./answer-cache.ts";
import { addModelRoute, pin } from "./model-route.ts";
import { rasterSlice, text } from "./parameters.ts";
import { represent } from "./representation.ts";

/** GDAL reads one file in many ranges. This keeps the small files, and large ones are spooled. */
const CACHE_BYTES = 16 * 2 ** 20;

export const sliceParameters = {
  ...rasterSlice,
  depths: text(
    "In place of `depth`, a stack with a band for each: `start:stop:step` or a comma list. " +
      "`stat` is then `mean` by default.",
  ).optional(),
};

export function addSliceRoute(app: OpenAPIHono, store: Store): void {
  addModelRoute(app, store, {
    path: "/slice.tif",
    operationId: "getSlice",
    tag: "Maps",
    summary: "A float32 GeoTIFF in EPSG:4326, with a band for each statistic or depth",
    query: sliceParameters,
    formats: ["tif"],
    cache: createAnswerCache(CACHE_BYTES),
    ranges: true,
  }, async ({ model, query: { stat: stats, bbox, resolution, width, height, ...query } }) => {
    const options = { stats, bbox, resolution, width, height };
    const stack = query.depths === undefined ? undefined : queryStack(model, query);
    const view = stack?.[0] ?? querySlice(model, query);
    const task = stack
      ? stackTask(stack, options, model.manifest)
      : geoTiffTask(view, options, model.manifest);
    const file = represent("tif", await runPaced(task));
    const name = [pin(model), view.header.variable, stack ? "stack" : view.depth].filter((part) =>
      part !== null
    ).join("_");
    file.headers["content-disposition"] = `attachment; filename="${name.replace(/[^\w@.+-]/g, "_")}.tif"`;
    return file;
  });
}
