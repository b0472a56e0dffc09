import type { OpenAPIHono } from "@hono/zod-openapi";
import type { Store } from "../src/store/store.ts";
import { drawnTransect, encodeTransect, FIGURE_FORMATS, queryForFormat } from "./encode-answer.ts";
import { GeoJsonLine, lineFromGeoJson } from "./geojson-line.ts";
import { readJsonBody } from "./json-body.ts";
import { addModelRoute } from "./model-route.ts";
import { align, depths, format, line, quantity, spacing } from "./parameters.ts";
import { represent } from "./representation.ts";
import { Transect } from "../src/query/answers.ts";

const route = { path: "/transect", tag: "Queries", schema: Transect, formats: FIGURE_FORMATS } as const;
const sampling = {
  spacing,
  depths,
  align,
  ...quantity,
  format: format(FIGURE_FORMATS),
  ...drawnTransect,
};

export function addTransectRoutes(app: OpenAPIHono, store: Store): void {
  addModelRoute(
    app,
    store,
    {
      ...route,
      operationId: "getTransect",
      summary: "A vertical section along great-circle legs",
      query: { line, ...sampling },
    },
    async ({ model, query: { format = "json", ...query } }) =>
      represent(format, await encodeTransect(queryForFormat(model, query, format), format, query, model)),
  );

  addModelRoute(app, store, {
    ...route,
    method: "post",
    operationId: "getTransectAlongGeoJson",
    summary: "A vertical section along a GeoJSON line",
    query: sampling,
    body: GeoJsonLine,
  }, async ({ model, request, query: { format = "json", ...query } }) => {
    const line = lineFromGeoJson(await readJsonBody(request));
    return represent(
      format,
      await encodeTransect(queryForFormat(model, { ...query, line }, format), format, query, model),
    );
  });
}
