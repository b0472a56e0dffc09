/** GetTile and GetFeatureInfo. The XYZ and point routes answer them, so they share one cache and one set of tags. */
import type { OpenAPIHono } from "@hono/zod-openapi";
import { InputError } from "../../src/errors.ts";
import type { Store } from "../../src/store/store.ts";
import { pixelCentres, TILE_SIZE } from "../../tiles/web-mercator.ts";
import { parseInteger } from "../parse-numbers.ts";
import { readsOf } from "../pool/costly-reads.ts";
import { OwsError, reportProblem } from "./exception.ts";
import { featureInfo, INFO_FORMATS } from "./feature-info.ts";
import { EXTRAS, type KeyValues } from "./key-values.ts";
import { isOutOfDepth, type Layer, openLayer } from "./layer.ts";
import { MATRICES, MATRIX_SET } from "./matrix-set.ts";

export interface TileRequest {
  app: OpenAPIHono;
  store: Store;
  /** The model in the path, for a service of one model. */
  ref?: string;
  values: KeyValues;
  request: Request;
}

export async function getTile(request: TileRequest): Promise<Response> {
  const { values } = request;
  const { ref, layer, tile } = locate(request);
  values.oneOf("Format", ["image/png"]);
  const style = values.get("Style") ?? "default";
  const stat = values.oneOf("Style", layer.styles, style === "default" ? "mean" : style);
  const query = { ...quantity(layer), stat, ...values.some(EXTRAS) };
  return await ask(request, `${ref}/tiles/${tile.join("/")}.png`, query);
}

export async function getFeatureInfo(request: TileRequest): Promise<Response> {
  const { values } = request;
  const { ref, layer, tile } = locate(request);
  const format = values.oneOf("InfoFormat", INFO_FORMATS);
  const { lons, lats } = pixelCentres(...tile);
  const response = await ask(request, `${ref}/point`, {
    lon: String(lons[index(values, "I", TILE_SIZE, "PointIJOutOfRange")]),
    lat: String(lats[index(values, "J", TILE_SIZE, "PointIJOutOfRange")]),
    ...quantity(layer),
    ...values.some(["level", "pick"]),
  });
  if (response.status !== 200) return response;
  const headers = new Headers(response.headers);
  headers.set("content-type", format === "text/plain" ? "text/plain; charset=utf-8" : format);
  return new Response(featureInfo(await response.json(), format), { headers });
}

function quantity({ header, depth }: Layer): Record<string, string> {
  return { variable: header.variable, ...depth && { depth } };
}

/** A call within the process. */
async function ask(
  { app, request }: TileRequest,
  path: string,
  query: Record<string, string>,
): Promise<Response> {
  const response = await app.request(`/v1/models/${path}?${new URLSearchParams(query)}`, {
    headers: { "if-none-match": request.headers.get("if-none-match") ?? "" },
    signal: readsOf(app).signalOf(request),
  });
  return response.status < 400 ? response : await reportProblem(response);
}

function locate(
  request: TileRequest,
): { ref: string; layer: Layer; tile: [z: number, x: number, y: number] } {
  const { values } = request;
  const { ref, layer } = findLayer(request);
  if (isOutOfDepth(layer)) {
    const reason = `depth must be from ${layer.levels[0]} to ${layer.levels.at(-1)}, not ${layer.depth}`;
    throw new OwsError("InvalidParameterValue", "depth", reason);
  }
  values.oneOf("TileMatrixSet", [MATRIX_SET]);
  const zoom = Number(values.oneOf("TileMatrix", MATRICES));
  const along = (name: string): number => index(values, name, 2 ** zoom, "TileOutOfRange");
  return { ref, layer, tile: [zoom, along("TileCol"), along("TileRow")] };
}

function findLayer({ store, ref: own, values }: TileRequest): { ref: string; layer: Layer } {
  const name = values.required("Layer");
  const colon = name.indexOf(":");
  const named = colon < 0 ? undefined : name.slice(0, colon);
  try {
    const ref = own ?? named;
    if (ref === undefined) {
      throw new InputError(`a layer is named model:variable, not ${JSON.stringify(name)}`);
    }
    const model = store.model(ref);
    if (own && named !== undefined && named !== model.id) {
      throw new InputError(`this service has only the layers of ${model.id}`);
    }
    return { ref, layer: openLayer(model, name.slice(colon + 1), values) };
  } catch (error) {
    if (!(error instanceof InputError) || ["depth", "level", "pick"].includes(error.parameter!)) throw error;
    throw new OwsError("InvalidParameterValue", "Layer", error.reason);
  }
}

function index(values: KeyValues, name: string, count: number, code: OwsError["code"]): number {
  const value = parseInteger(values.required(name), name);
  if (value >= 0 && value < count) return value;
  throw new OwsError(code, name, `${name} must be from 0 to ${count - 1}, not ${value}`);
}
