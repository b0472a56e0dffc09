import { type OpenAPIHono, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { checkTakesPeriods, PERIOD_NAMES } from "../src/query/periods.ts";
import { resolveModel, resolveReference } from "../src/store/find-version.ts";
import type { Store } from "../src/store/store.ts";
import type { AnswerCache, ReadyAnswer } from "./answer-cache.ts";
import { rangeResponse } from "./byte-range.ts";
import { checkInput, singleValues } from "./check-input.ts";
import { isCompressible, VARY } from "./compression.ts";
import { READ_HEADERS, VERSION_HEADER } from "./cors.ts";
import { clientHas, entityTag, IMMUTABLE, notModified, REVALIDATE, tagged } from "./etag.ts";
import { documentRoute, type RouteDescription } from "./openapi.ts";
import { model as modelParameter } from "./parameters.ts";
import { type CostRule, LONG } from "./pool/cost.ts";
import { type Answer, readsOf } from "./pool/costly-reads.ts";
import { Spool } from "./pool/spool.ts";
import { problemFromError } from "./problem.ts";
import { MEDIA_TYPES, type Representation } from "./representation.ts";
import { respond, wholeAnswer } from "./respond.ts";

export { resolveModel };

const MODELS = "/v1/models/";

export type ModelVersion = ReturnType<Store["model"]>;

export interface ModelRoute<Q extends z.ZodRawShape, P extends z.ZodRawShape>
  extends Omit<RouteDescription, "query" | "params"> {
  query?: Q;
  params?: P;
  /** Keeps answers that are costly and asked for again. */
  cache?: AnswerCache;
  /** For a route that is not always long. Unless it says `MAIN`, the answer may be computed on another thread. */
  cost?: CostRule;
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

/** A request as plain data. Its models are named in full, so that another thread reads the same versions. */
interface Asked {
  url: string;
  params: Record<string, string>;
  queries: Record<string, string[]>;
  refs: [model: string, minus?: string, reference?: string];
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

  const isBinary = !(route.formats ?? ["json"]).some((format) => isCompressible(MEDIA_TYPES[format]));

  function send(request: Request, body: Answer["body"], headers: Record<string, string>): Response {
    return ranges && (body instanceof Uint8Array || body instanceof Spool)
      ? rangeResponse(request, body, headers)
      : respond(body, headers);
  }

  function answerHere(
    asked: Omit<Asked, "refs">,
    model: ModelVersion,
    others: Others,
    body?: BodyInit,
  ): Representation | Promise<Representation> {
    const params = checkInput(paramsSchema, withoutExtension(asked.params, path));
    const given = singleValues(withPeriodsAsDepths(asked.queries, model), queryNames);
    return answer({
      model,
      query: { ...checkInput(querySchema, given), ...others },
      params,
      get request(): Request {
        return new Request(asked.url, { method, body });
      },
    });
  }

  const read = readsOf(app).define(route.operationId, (asked: Asked, body) => {
    const [model, minus, referenceModel] = asked.refs.map((ref) => ref ? store.model(ref) : undefined);
    return answerHere(asked, model!, { minus, referenceModel }, body);
  });

  async function compute(c: Context, key: string, model: ModelVersion, others: Others): Promise<Answer> {
    const request = c.req.raw, { minus, referenceModel } = others;
    const asked = { url: request.url, params: c.req.param(), queries: c.req.queries() };
    const models = [model, minus, referenceModel].filter((each) => each !== undefined);
    const cost = route.cost?.(costQuery(asked.queries), models) ?? LONG;
    if (cost.lane === "main") return wholeAnswer(request, await answerHere(asked, model, others));
    const refs: Asked["refs"] = [pin(model), minus && pin(minus), referenceModel && pin(referenceModel)];
    return await read({ ...asked, refs }, { request, key, cost, isBinary });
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
    if (hit && !clientHas(request, hit.headers.etag)) {
      return send(request, hit.body, pinned ? hit.pinnedHeaders : hit.headers);
    }

    const named = { ...READ_HEADERS, [VERSION_HEADER]: model.version };
    const fail = (error: unknown): Response => problemFromError(error, named);
    if (method === "post") {
      const headers = { ...named, "cache-control": "no-store" };
      return compute(c, key, model, { minus, referenceModel })
        .then((found) => respond(found.body, { ...headers, ...found.headers }), fail);
    }

    const headers = { ...named, etag: entityTag(key), "cache-control": pinned ? IMMUTABLE : REVALIDATE };
    if (clientHas(request, headers.etag)) return notModified(request, { ...headers, ...!isBinary && VARY });
    return compute(c, key, model, { minus, referenceModel }).then(({ body, headers: own }) => {
      const sent = tagged(own, headers);
      if (cache && body instanceof Uint8Array) {
        const withCaching = (rule: string): ReadyAnswer["headers"] => ({ ...sent, "cache-control": rule });
        cache.set(key, { body, headers: withCaching(REVALIDATE), pinnedHeaders: withCaching(IMMUTABLE) });
      }
      return send(request, body, sent);
    }, fail);
  });
}

/** The first value of each parameter, with a period as a depth. It is checked later, where it is answered. */
function costQuery(queries: Record<string, string[]>): Record<string, string> {
  const query: Record<string, string> = {};
  for (const name in queries) query[name] = queries[name]![0]!;
  for (const [name, alias] of Object.entries(PERIOD_NAMES)) if (query[alias]) query[name] ??= query[alias];
  return query;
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
