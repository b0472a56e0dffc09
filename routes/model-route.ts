import { type OpenAPIHono, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { checkTakesPeriods, PERIOD_NAMES } from "../src/query/periods.ts";
import { resolveModel, resolveReference } from "../src/store/find-version.ts";
import type { Store } from "../src/store/store.ts";
import type { AnswerCache, ReadyAnswer } from "./answer-cache.ts";
import { rangeResponse } from "./byte-range.ts";
import { checkInput, singleValues } from "./check-input.ts";
import { READ_HEADERS, VERSION_HEADER } from "./cors.ts";
import { clientHas, entityTag, IMMUTABLE, REVALIDATE } from "./etag.ts";
import { documentRoute, type RouteDescription } from "./openapi.ts";
import { model as modelParameter } from "./parameters.ts";
import { problemFromError } from "./problem.ts";
import type { Representation } from "./representation.ts";

export { resolveModel };

const MODELS = "/v1/models/";

export type ModelVersion = ReturnType<Store["model"]>;

export interface ModelRoute<Q extends z.ZodRawShape, P extends z.ZodRawShape>
  extends Omit<RouteDescription, "query" | "params"> {
  query?: Q;
  params?: P;
  /** Keeps answers that are costly and asked for again. */
  cache?: AnswerCache;
  /** Whether to honour Range headers. */
  ranges?: boolean;
  /** A setting of the server that the answer also depends on. */
  setting?: string;
}

/** The other models that a query names. */
export interface Others {
  minus?: ModelVersion;
  referenceModel?: ModelVersion;
}

export interface ModelRequest<Q extends z.ZodRawShape, P extends z.ZodRawShape> {
  model: ModelVersion;
  query: Omit<z.output<z.ZodObject<Q>>, "minus"> & Others;
  params: z.output<z.ZodObject<P>>;
  request: Request;
}

/**
 * Adds a route under `/v1/models/{model}` whose answer depends only on the request and the versions it names.
 * They are resolved once, so a rebuild during the request cannot mix two. It is a single handler, not a chain of
 * validators, so that a cached answer or a 304 costs no parsing and no promise.
 */
export function addModelRoute<Q extends z.ZodRawShape, P extends z.ZodRawShape>(
  app: OpenAPIHono,
  store: Store,
  route: ModelRoute<Q, P>,
  answer: (request: ModelRequest<Q, P>) => Representation | Promise<Representation>,
): void {
  const { method = "get", cache, ranges, setting = "" } = route;
  const path = `/v1/models/{model}${route.path}`;
  const querySchema = z.object(route.query ?? {} as Q);
  const paramsSchema = z.object(route.params ?? {} as P);
  const queryNames = Object.keys(querySchema.shape);
  const takesMinus = queryNames.includes("minus");
  const takesReference = queryNames.includes("reference");
  documentRoute(app, { ...route, path, params: { model: modelParameter, ...route.params } });

  function send(
    request: Request,
    { body, headers: usual, pinnedHeaders }: ReadyAnswer,
    pinned: boolean,
  ): Response {
    const headers = pinned ? pinnedHeaders : usual;
    return ranges && body instanceof Uint8Array
      ? rangeResponse(request, body, headers)
      : new Response(body as BodyInit, { headers });
  }

  async function compute(c: Context, model: ModelVersion, others: Others): Promise<Representation> {
    const params = checkInput(paramsSchema, withoutExtension(c.req.param(), path));
    const given = singleValues(withPeriodsAsDepths(c.req.queries(), model), queryNames);
    const query = { ...checkInput(querySchema, given), ...others };
    return await answer({ model, query, params, request: c.req.raw });
  }

  app.on(method, routerPattern(path), (c) => {
    const request = c.req.raw;
    const ref = c.req.param("model")!;
    const model = resolveModel(store, ref, "model");
    const { url } = request;
    // Looking for the word is much cheaper than parsing the query, and only an escaped name could hide from it.
    const given = (name: string): string | undefined =>
      url.includes(name) || url.includes("%") ? c.req.query(name) : undefined;
    const minusRef = takesMinus ? given("minus") : undefined;
    const referenceRef = takesReference ? given("reference") : undefined;
    const referenceModel = resolveReference(store, referenceRef);
    const minus = minusRef === undefined ? undefined : resolveModel(store, minusRef, "minus");
    // Without the host and the spelling of the version, so that tiles warmed or fetched by one address serve all.
    const rest = url.slice(url.indexOf("/", url.indexOf(MODELS) + MODELS.length) >>> 0);
    const key = `${model.id}@${model.version} ${minus?.version} ${referenceModel?.version} ${setting} ${
      cache ? rest : url
    }`;
    const pinned = ref.length > model.id.length + 1 && ref === pin(model) &&
      (!minus || minusRef === pin(minus)) && (!referenceModel || referenceRef === pin(referenceModel));
    const hit = cache?.get(key);
    if (hit && !clientHas(request, hit.headers.etag)) return send(request, hit, pinned);

    const named = { ...READ_HEADERS, [VERSION_HEADER]: model.version };
    const fail = (error: unknown): Response => problemFromError(error, named);
    if (method === "post") {
      const headers = { ...named, "cache-control": "no-store" };
      return compute(c, model, { minus, referenceModel })
        .then(
          (found) => new Response(found.body as BodyInit, { headers: { ...headers, ...found.headers } }),
          fail,
        );
    }

    const headers = { ...named, etag: entityTag(key), "cache-control": pinned ? IMMUTABLE : REVALIDATE };
    if (clientHas(request, headers.etag)) return new Response(null, { status: 304, headers });
    return compute(c, model, { minus, referenceModel }).then((found) => {
      const withCaching = (rule: string): ReadyAnswer["headers"] => ({
        ...found.headers,
        ...headers,
        "cache-control": rule,
      });
      const ready = {
        body: found.body as ReadyAnswer["body"],
        headers: withCaching(REVALIDATE),
        pinnedHeaders: withCaching(IMMUTABLE),
      };
      cache?.set(key, ready);
      return send(request, ready, pinned);
    }, fail);
  });
}

function withPeriodsAsDepths(
  queries: Record<string, string[]>,
  model: ModelVersion,
): Record<string, string[]> {
  for (const [name, alias] of Object.entries(PERIOD_NAMES)) {
    if (!queries[alias]) continue;
    checkTakesPeriods(model.id, model.manifest.axis, alias);
    queries = { ...queries, [name]: [...queries[name] ?? [], ...queries[alias]] };
  }
  return queries;
}

/** The only reference that means the same for good: a bare number returns if a model is removed and made again. */
export function pin(model: ModelVersion): string {
  return `${model.id}@${model.version}`;
}

const LAST_PARAMETER_WITH_EXTENSION = /\{(\w+)\}\.(\w+)$/;

/** Hono's parameters take whole segments, so `{y}.png` is matched with its extension. */
function routerPattern(path: string): string {
  return path.replace(/\{(\w+)\}(?!\.)/g, ":$1").replace(LAST_PARAMETER_WITH_EXTENSION, ":$1{[^/]+\\.$2}");
}

function withoutExtension(params: Record<string, string>, path: string): Record<string, string> {
  const [, name, extension] = LAST_PARAMETER_WITH_EXTENSION.exec(path) ?? [];
  return name ? { ...params, [name]: params[name]!.slice(0, -`.${extension}`.length) } : params;
}
