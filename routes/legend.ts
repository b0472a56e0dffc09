import type { OpenAPIHono } from "@hono/zod-openapi";
import { legendPng } from "../src/figures/legend-png.ts";
import type { Store } from "../src/store/store.ts";
import { Legend, legendJson } from "../tiles/legend.ts";
import { createAnswerCache } from "./answer-cache.ts";
import { addModelRoute } from "./model-route.ts";
import { styledSlice } from "./parameters.ts";
import { json, represent } from "./representation.ts";
import { openStyledSlice } from "./styled-slice.ts";
import { tileCost } from "./pool/cost.ts";

const CACHE_BYTES = 4 * 2 ** 20;

export function addLegendRoutes(app: OpenAPIHono, store: Store): void {
  addModelRoute(app, store, {
    path: "/legend.json",
    operationId: "getLegend",
    tag: "Maps",
    summary: "The colour scale of the tiles with the same parameters",
    query: styledSlice,
    schema: Legend,
    cost: tileCost,
  }, (request) => {
    const { view, style } = openStyledSlice(request);
    return json(legendJson(view, style));
  });

  addModelRoute(app, store, {
    path: "/legend.png",
    operationId: "drawLegend",
    tag: "Maps",
    summary: "That colour scale as a labelled bar",
    query: styledSlice,
    formats: ["png"],
    cost: tileCost,
    cache: createAnswerCache(CACHE_BYTES),
  }, async (request) => {
    const { view, style } = openStyledSlice(request);
    return represent("png", await legendPng(view, style));
  });
}
