import type { OpenAPIHono, z } from "@hono/zod-openapi";
import { transectCsvPieces } from "../src/formats/export/csv-answers.ts";
import { queryTransectRows, type TransectQuery } from "../src/query/transect.ts";
import type { Store } from "../src/store/store.ts";
import { drawnTransect, encodeTransect, FIGURE_FORMATS, queryForFormat } from "./encode-answer.ts";
import { GeoJsonLine, lineFromGeoJson } from "./geojson-line.ts";
import { readJsonBody } from "./json-body.ts";
import { jsonPieces } from "./json-pieces.ts";
import { addModelRoute, type ModelRequest } from "./model-route.ts";
import { align, depths, format, line, quantity, spacing } from "./parameters.ts";
import { represent, type Representation } from "./representation.ts";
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
    ({ model, query }) => answer({ model, query }, query.line),
  );

  addModelRoute(app, store, {
    ...route,
    method: "post",
    operationId: "getTransectAlongGeoJson",
    summary: "A vertical section along a GeoJSON line",
    query: sampling,
    body: GeoJsonLine,
  }, async (asked) => answer(asked, lineFromGeoJson(await readJsonBody(asked.request))));
}

async function answer(
  { model, query: { format = "json", ...given } }: Pick<
    ModelRequest<typeof sampling, z.ZodRawShape>,
    "model" | "query"
  >,
  line: TransectQuery["line"],
): Promise<Representation> {
  const query = { ...given, line };
  if (format === "json") return represent(format, jsonPieces(queryTransectRows(model, query)));
  if (format === "csv") return represent(format, transectCsvPieces(queryTransectRows(model, query)));
  return represent(format, await encodeTransect(queryForFormat(model, query, format), format, query, model));
}
