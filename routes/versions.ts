import { setImmediate } from "node:timers/promises";
import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { Diff, Version } from "../src/query/history-answers.ts";
import { diffVersions } from "../src/query/version-diff.ts";
import { findVersion, previousVersion } from "../src/store/find-version.ts";
import type { Store } from "../src/store/store.ts";
import { singleValues } from "./check-input.ts";
import { VERSION_HEADER } from "./cors.ts";
import { pin, resolveModel } from "./model-route.ts";
import { documentRoute } from "./openapi.ts";
import { model, text } from "./parameters.ts";
import { readsOf } from "./pool/costly-reads.ts";
import { json, represent } from "./representation.ts";
import { revalidated, revalidatedRead } from "./revalidated.ts";

export function addVersionsRoute(app: OpenAPIHono, store: Store): void {
  addDiffRoute(app, store);
  documentRoute(app, {
    path: "/v1/models/{model}/versions",
    operationId: "listVersions",
    tag: "Models",
    summary: "A model's history",
    params: { model },
    schema: z.object({ model: z.string(), version: z.string(), versions: z.array(Version) }),
  });
  // The history changes under a pinned version too, so this answer is never immutable.
  app.get("/v1/models/:model/versions", (c) => {
    const { id, version } = resolveModel(store, c.req.param("model"), "model");
    const history = JSON.stringify({ model: id, version, versions: store.versions(id) });
    return revalidated(c.req.raw, history, () => represent("json", history), { [VERSION_HEADER]: version });
  });
}

function addDiffRoute(app: OpenAPIHono, store: Store): void {
  documentRoute(app, {
    path: "/v1/models/{model}/diff",
    operationId: "diffVersions",
    tag: "Models",
    summary: "What changed between two versions",
    params: { model },
    query: {
      from: text("A version. Default: the one before `to`.").optional(),
      to: text("A version. Default: the one that `model` names.").optional(),
    },
    schema: Diff,
  });
  const read = readsOf(app).define(
    "diffVersions",
    async ([from, to]: string[]) =>
      json(await diffVersions(store.model(from!), store.model(to!), setImmediate)),
  );
  app.get("/v1/models/:model/diff", (c) => {
    const query = singleValues(c.req.queries(), ["from", "to"]);
    const named = resolveModel(store, c.req.param("model"), "model");
    const to = query.to === undefined ? named : findVersion(store, named.id, query.to);
    const from = query.from === undefined
      ? previousVersion(store, to)
      : findVersion(store, to.id, query.from);
    const state = `diff ${to.id} ${from.version} ${to.version}`;
    return revalidatedRead(c.req.raw, state, [read, [pin(from), pin(to)]], { [VERSION_HEADER]: to.version });
  });
}
