import type { OpenAPIHono } from "@hono/zod-openapi";
import type { Store } from "../src/store/store.ts";
import { renderTile } from "../tiles/tile.ts";
import { createAnswerCache } from "./answer-cache.ts";
import { addModelRoute } from "./model-route.ts";
import { integer, styledSlice } from "./parameters.ts";
import { represent } from "./representation.ts";
import { openStyledSlice } from "./styled-slice.ts";
import { tileCost } from "./pool/cost.ts";

const CACHE_BYTES = 64 * 2 ** 20;

export function addTilesRoute(app: OpenAPIHono, store: Store): void {
  addModelRoute(app, store, {
    path: "/tiles/{z}/{x}/{y}.png",
    operationId: "getTile",
    tag: "Maps",
    summary: "A 256-pixel Web Mercator tile",
    params: {
      z: integer("z", "The zoom level.", 3),
      x: integer("x", "The column, from the west.", 1),
      y: integer("y", "The row, from the north.", 3),
    },
    query: styledSlice,
    formats: ["png"],
    cost: tileCost,
    cache: createAnswerCache(CACHE_BYTES),
  }, (request) => {
    const { view, style } = openStyledSlice(request);
    const { z, x, y } = request.params;
    return represent("png", renderTile(view, style, z, x, y));
  });
}
