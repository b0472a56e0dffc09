import type { OpenAPIHono } from "@hono/zod-openapi";
import type { Context } from "hono";
import type { Store } from "../../src/store/store.ts";
import { documentStandard } from "../edr/document.ts";
import { pin, resolveModel } from "../model-route.ts";
import { model as modelParameter, text } from "../parameters.ts";
import { revalidated } from "../revalidated.ts";
import { capabilities, OPERATIONS } from "./capabilities.ts";
import { OwsError, reportError } from "./exception.ts";
import { KeyValues } from "./key-values.ts";
import { getFeatureInfo, getTile, type TileRequest } from "./tile-operations.ts";
import { XML_HEADERS } from "./xml.ts";

type Operation = (request: TileRequest, c: Context) => Response | Promise<Response>;

const TILE = "/1.0.0/:layer/:style/:depth/:tilematrixset/:tilematrix/:tilerow";
const FORMATS = new Map([["png", "image/png"], ["json", "application/json"], ["txt", "text/plain"]]);

/** WMTS 1.0.0 in its KVP and RESTful encodings, for all models and for each one. */
export function addWmtsRoutes(app: OpenAPIHono, store: Store, publicUrl?: string): void {
  const getCapabilities: Operation = ({ ref, values }, c) => {
    const models = (ref ? [ref] : store.modelIds()).map((id) => resolveModel(store, id, "model"));
    const service = {
      title: ref ? models[0]!.manifest.title : "Lithoscope",
      models,
      root: publicUrl ?? new URL(c.req.url).origin,
      path: ref ? `/v1/models/${ref}/wmts` : "/wmts",
    };
    return revalidated(
      c.req.raw,
      `${service.root} ${c.req.url} ${models.map(pin)}`,
      () => ({ body: capabilities(service, values), headers: XML_HEADERS }),
    );
  };

  const byKeyValues: Operation = (request, c) => {
    const { values } = request;
    // People paste the bare address into a client or a browser.
    if (!values.get("Service") && !values.get("Request")) return getCapabilities(request, c);
    values.oneOf("Service", ["WMTS"], values.required("Service").toUpperCase());
    const asked = values.required("Request");
    const name = OPERATIONS.find((known) => known.toLowerCase() === asked.toLowerCase());
    if (!name) {
      throw new OwsError("OperationNotSupported", asked, `the operations are ${OPERATIONS.join(", ")}`);
    }
    if (name === "GetCapabilities") return getCapabilities(request, c);
    values.oneOf("Version", ["1.0.0"]);
    return name === "GetTile" ? getTile(request) : getFeatureInfo(request);
  };

  /** `file` names what the last segment of the path gives: an index, and by its extension a format. */
  function add(path: string, operation: Operation, file?: [index: string, format: string]): void {
    app.get(path, async (c) => {
      try {
        const { model: ref, file: last = "", ...inPath } = c.req.param() as Record<string, string>;
        const [, stem = "", extension = ""] = /^([^.]*)\.?(.*)$/s.exec(last)!;
        const values = new KeyValues([
          ...new URL(c.req.url).searchParams,
          ...Object.entries(inPath),
          ...Object.entries(file ? { [file[0]]: stem, [file[1]]: FORMATS.get(extension) ?? extension } : {}),
        ]);
        return await operation({ app, store, ref, values, request: c.req.raw }, c);
      } catch (error) {
        return await reportError(error);
      }
    });
  }

  for (const base of ["/wmts", "/v1/models/:model/wmts"]) {
    add(base, byKeyValues);
    add(`${base}/1.0.0/WMTSCapabilities.xml`, getCapabilities);
    add(`${base}${TILE}/:file`, getTile, ["TileCol", "Format"]);
    add(`${base}${TILE}/:tilecol/:j/:file`, getFeatureInfo, ["I", "InfoFormat"]);
  }

  // The capabilities document describes the rest.
  const described = {
    mediaType: "application/xml",
    query: { depth: text("The default of the depth dimension.").optional() },
  };
  documentStandard(app, {
    ...described,
    path: "/wmts",
    operationId: "getWmts",
    summary: "WMTS 1.0.0 of all models",
  });
  documentStandard(app, {
    ...described,
    path: "/v1/models/{model}/wmts",
    operationId: "getModelWmts",
    summary: "WMTS 1.0.0 of one model",
    params: { model: modelParameter },
  });
}
