import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { HTTPException } from "hono/http-exception";
import { storeStations } from "../src/workflows/import/stations.ts";
import { readArrival } from "../src/workflows/import/read-stations.ts";
import { removeStations } from "../src/workflows/history/remove.ts";
import { LIMITS } from "../src/limits.ts";
import type { StationSet } from "../src/posterior/posterior.ts";
import { checkModelId } from "../src/store/models.ts";
import { number, text } from "./parameters.ts";
import { readBody } from "./read-body.ts";
import { addWriteRoute, type WriteParts } from "./write-route.ts";

const params = { id: text("The station's id, percent-encoded.") };

const accepted = {
  job: z.string().describe("The build that will publish the change. `Location` is its address."),
  model: z.string(),
  station: z.string(),
  stationCount: z.int(),
};

const numbers = z.array(z.number().nullable());
const StationBody = z.union([
  z.looseObject({
    lon: z.number(),
    lat: z.number(),
    depth: numbers,
    vs: z.union([numbers, z.array(numbers)]).describe("By depth, or by draw and then by depth."),
    vs_sd: numbers,
    moho: z.union([z.number(), numbers]),
    weights: numbers,
  }).partial().describe("Columns of the plain table, or a station as GET gives it."),
  z.array(z.record(z.string(), z.union([z.number(), z.string(), z.null()]))).describe(
    "Rows of the plain table.",
  ),
]);

export function addStationWriteRoutes(app: OpenAPIHono, parts: WriteParts): void {
  const { store } = parts;
  const queue = (): NonNullable<WriteParts["jobs"]> => {
    if (!parts.jobs) {
      throw new HTTPException(403, { message: "This server runs no jobs, so it takes no stations." });
    }
    parts.jobs.checkRoom(1);
    return parts.jobs;
  };

  addWriteRoute(app, parts, {
    method: "put",
    path: "/stations/{id}",
    operationId: "putStation",
    summary: "Add or replace a station, and queue a build",
    params,
    query: {
      lon: number("lon", "With `lat`, places a table that has no position.").optional(),
      lat: number("lat", "Degrees north.").optional(),
    },
    body: StationBody,
    bodyFormats: ["csv"],
    status: 202,
    schema: z.object({ ...accepted, replaced: z.boolean(), warnings: z.array(z.string()) }),
  }, async ({ model, params: { id }, query, request }) => {
    checkModelId(model);
    const jobs = queue();
    const bytes = await readBody(request, LIMITS.uploadBytes);
    const set = await readArrival(store, {
      bytes,
      options: { ...query, station: id!, maxBytes: LIMITS.uploadUnpackedBytes },
    }) as StationSet;
    return await store.database.whenFree(() => {
      const { replaced, stationCount, warnings, ...stored } = storeStations(store, model, set);
      const job = jobs.request("build", stored.model).id;
      return { job, model: stored.model, station: id, replaced: replaced > 0, stationCount, warnings };
    });
  });

  addWriteRoute(app, parts, {
    method: "delete",
    path: "/stations/{id}",
    operationId: "deleteStation",
    summary: "Remove a station, and queue a build",
    params,
    status: 202,
    schema: z.object(accepted),
  }, ({ model: ref, params: { id } }) => {
    const jobs = queue();
    return store.database.whenFree(() => {
      const { model, stationCount } = removeStations(store, ref, [id!]);
      return { job: jobs.request("build", model).id, model, station: id, stationCount };
    });
  });
}
