import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { InputError } from "../src/errors.ts";
import { Station, Stations } from "../src/query/answers.ts";
import { queryStation, queryStations } from "../src/query/stations.ts";
import type { Store } from "../src/store/store.ts";
import { encodeProfile, FIGURE_FORMATS } from "./encode-answer.ts";
import { addModelRoute } from "./model-route.ts";
import { bins, depths, format, ownQuantity, quantiles } from "./parameters.ts";
import { represent } from "./representation.ts";
import { SHORT, stationCost } from "./pool/cost.ts";

export function addStationsRoutes(app: OpenAPIHono, store: Store): void {
  addModelRoute(app, store, {
    path: "/stations",
    operationId: "listStations",
    tag: "Models",
    summary: "The stations, as GeoJSON",
    schema: Stations,
    cost: () => SHORT,
    formats: ["geojson"],
  }, ({ model }) => represent("geojson", JSON.stringify(queryStations(model))));

  addModelRoute(app, store, {
    path: "/stations/{id}",
    operationId: "getStation",
    tag: "Models",
    summary: "A station's own posterior, with no interpolation",
    params: { id: z.string().describe("The station's id, percent-encoded.") },
    query: { depths, quantiles, bins, ...ownQuantity, format: format(FIGURE_FORMATS) },
    schema: Station,
    cost: stationCost,
    formats: FIGURE_FORMATS,
  }, async ({ model, params: { id }, query: { format = "json", ...query }, request }) => {
    // Ignoring it would pass a speed off as a difference.
    if (new URL(request.url).searchParams.has("minus")) {
      throw new InputError("a station's own posterior takes no minus: ask /profile", { parameter: "minus" });
    }
    return represent(format, await encodeProfile(queryStation(model, { id, ...query }), format));
  });
}
