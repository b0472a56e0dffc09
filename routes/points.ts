import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { InputError } from "../src/errors.ts";
import { pointCsv, pointsCsvPieces } from "../src/formats/export/csv-answers.ts";
import { queryPoint, queryPoints } from "../src/query/point.ts";
import type { Store } from "../src/store/store.ts";
import { checkInput } from "./check-input.ts";
import { TABLE_FORMATS } from "./encode-answer.ts";
import { readJsonBody } from "./json-body.ts";
import { jsonPieces } from "./json-pieces.ts";
import { addModelRoute } from "./model-route.ts";
import { depth, format, position, quantity } from "./parameters.ts";
import { json, represent } from "./representation.ts";
import { Point, Points } from "../src/query/answers.ts";
import { pointCost } from "./pool/cost.ts";

const PointsBody = z.object({
  points: z.array(z.unknown()).openapi({
    description:
      "`[lon, lat, depth]`, or `[lon, lat]` with the `depth` parameter or a variable that needs none.",
    items: { type: "array", items: { type: ["number", "string"] }, minItems: 2, maxItems: 3 },
  }),
}).openapi("PointsQuery", { example: { points: [[-110, 40, 30], [-100, 38, "moho-4"]] } });

/** A point holds all five statistics, so one that only maps have is refused and not passed over. */
const stat = z.string().refine(
  (name) => !/anomaly|probability/i.test(name),
  "a point has no anomaly or probability; ask for them on a map, such as slice.tif",
).describe("Not needed: the answer holds all five statistics. `anomaly` and `probability` are refused.")
  .optional();

export function addPointsRoutes(app: OpenAPIHono, store: Store): void {
  addModelRoute(app, store, {
    path: "/point",
    operationId: "getPoint",
    tag: "Queries",
    summary: "The value and its interval at one place",
    query: { ...position, depth, ...quantity, stat, format: format(TABLE_FORMATS) },
    schema: Point,
    cost: pointCost,
    formats: TABLE_FORMATS,
  }, ({ model, query: { format, ...query } }) => {
    const answer = queryPoint(model, query);
    return format === "csv" ? represent("csv", pointCsv(answer)) : json(answer);
  });

  addModelRoute(app, store, {
    method: "post",
    path: "/points",
    operationId: "getPoints",
    tag: "Queries",
    summary: "Many points at once, in the order given",
    query: { depth, ...quantity, stat, format: format(TABLE_FORMATS) },
    body: PointsBody,
    schema: Points,
    formats: TABLE_FORMATS,
  }, async ({ model, request, query: { format, ...query } }) => {
    const { points } = checkInput(PointsBody, await readJsonBody(request));
    const answer = queryPoints(model, { ...query, points: points.map(checkPoint) });
    return format === "csv"
      ? represent("csv", pointsCsvPieces(answer))
      : represent("json", jsonPieces(answer));
  });
}

/** Not a schema, which would describe every one of a million faults before the first is reported. */
function checkPoint(point: unknown, index: number): [lon: number, lat: number, depth?: number | string] {
  if (Array.isArray(point) && point.length <= 3) {
    const [lon, lat, depth] = point;
    if (typeof lon === "number" && typeof lat === "number") {
      if (depth === undefined || depth === null) return [lon, lat];
      if (typeof depth === "number" || typeof depth === "string") return [lon, lat, depth];
    }
  }
  throw new InputError(`points[${index}] must be [lon, lat] or [lon, lat, depth]`, { parameter: "points" });
}
