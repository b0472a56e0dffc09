import { setImmediate } from "node:timers/promises";
import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { Diff, Version } from "../src/query/answers.ts";
import { diffVersions } from "../src/query/version-diff.ts";
import { findVersion, previousVersion } from "../src/store/find-version.ts";
import type { Store } from "../src/store/store.ts";
import { singleValues } from "./check-input.ts";
import { VERSION_HEADER } from "./cors.ts";
import { clientHas, entityTag } from "./etag.ts";
import { resolveModel } from "./model-route.ts";
import { documentRoute } from "./openapi.ts";
import { model, text } from "./parameters.ts";
import { json, represent } from "./representation.ts";
import { revalidated } from "./revalidated.ts";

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
  app.get("/v1/models/:model/diff", async (c) => {
    const query = singleValues(c.req.queries(), ["from", "to"]);
    const named = resolveModel(store, c.req.param("model"), "model");
    const to = query.to === undefined ? named : findVersion(store, named.id, query.to);
    const from = query.from === undefined
      ? previousVersion(store, to)
      : findVersion(store, to.id, query.from);
    const state = `diff ${to.id} ${from.version} ${to.version}`;
    const diff = clientHas(c.req.raw, entityTag(state)) ? null : await diffVersions(from, to, setImmediate);
    return revalidated(c.req.raw, state, () => json(diff), { [VERSION_HEADER]: to.version });
  });
}
