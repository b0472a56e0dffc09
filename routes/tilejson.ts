import type { OpenAPIHono } from "@hono/zod-openapi";
import { describeModel } from "../src/query/model.ts";
import type { Store } from "../src/store/store.ts";
import { tiledBounds, tileJson } from "../tiles/tilejson.ts";
import { addModelRoute, pin } from "./model-route.ts";
import { styledSlice } from "./parameters.ts";
import { json } from "./representation.ts";
import { TileJson } from "./schemas.ts";
import { openStyledSlice } from "./styled-slice.ts";
import { tileCost } from "./pool/cost.ts";

const MAX_ZOOM = 22;

export function addTileJsonRoute(app: OpenAPIHono, store: Store, publicUrl?: string): void {
  addModelRoute(app, store, {
    path: "/tilejson.json",
    operationId: "getTileJson",
    tag: "Maps",
    summary: "TileJSON 3.0.0 for the same parameters as a tile",
    query: styledSlice,
    schema: TileJson,
    cost: tileCost,
    setting: publicUrl,
  }, ({ model, query, request }) => {
    const { view, style } = openStyledSlice({ model, query });
    const { title, credit } = describeModel(model);
    const { origin, searchParams } = new URL(request.url);
    const search = new URLSearchParams(
      [...searchParams].filter(([name]) => Object.hasOwn(styledSlice, name)),
    );
    // Pinned, so that a map that is open during a rebuild does not show tiles of two versions.
    if (query.minus) search.set("minus", pin(query.minus));
    if (query.referenceModel) search.set("reference", pin(query.referenceModel));
    const base = `${publicUrl ?? origin}/v1/models/${pin(model)}`;
    const suffix = search.size > 0 ? `?${search}` : "";
    const bounds = tiledBounds(view), [west, south, east, north] = bounds;
    const fitting = Math.floor(Math.log2(720 / Math.max(east - west, north - south)));
    const zooms = { minzoom: 0, maxzoom: MAX_ZOOM, zoom: Math.max(0, Math.min(MAX_ZOOM, fitting)) };
    const url = `${base}/tiles/{z}/{x}/{y}.png${suffix}`;
    return json(tileJson(view, style, { title, credit, url, bounds, ...zooms }));
  });
}
