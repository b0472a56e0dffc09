import type { OpenAPIHono } from "@hono/zod-openapi";
import { queryProfile } from "../src/query/profile.ts";
import type { Store } from "../src/store/store.ts";
import { encodeProfile, FIGURE_FORMATS } from "./encode-answer.ts";
import { addModelRoute } from "./model-route.ts";
import { align, depths, format, position, quantiles, quantity } from "./parameters.ts";
import { represent } from "./representation.ts";
import { Profile } from "../src/query/answers.ts";
import { profileCost } from "./pool/cost.ts";

export function addProfileRoute(app: OpenAPIHono, store: Store): void {
  addModelRoute(
    app,
    store,
    {
      path: "/profile",
      operationId: "getProfile",
      tag: "Queries",
      summary: "The column under one place",
      query: { ...position, depths, align, quantiles, ...quantity, format: format(FIGURE_FORMATS) },
      schema: Profile,
      cost: profileCost,
      formats: FIGURE_FORMATS,
    },
    async ({ model, query: { format = "json", ...query } }) =>
      represent(format, await encodeProfile(queryProfile(model, query), format)),
  );
}
