import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { describeModel } from "../src/query/model.ts";
import type { Store } from "../src/store/store.ts";
import { addModelRoute, pin } from "./model-route.ts";
import { documentRoute } from "./openapi.ts";
import { json, type Representation } from "./representation.ts";
import { revalidated } from "./revalidated.ts";
import { Model } from "../src/query/answers.ts";
import { MAIN } from "./pool/cost.ts";

export function addModelsRoutes(app: OpenAPIHono, store: Store): void {
  documentRoute(app, {
    path: "/v1/models",
    operationId: "listModels",
    tag: "Models",
    summary: "Every model, at its current version",
    schema: z.object({ models: z.array(Model) }),
  });
  app.get("/v1/models", (c) => {
    const models = store.modelIds().map((id) => store.model(id));
    const list = (): Representation => json({ models: models.map((model) => describeModel(model)) });
    return revalidated(c.req.raw, `models ${models.map(pin)}`, list);
  });

  addModelRoute(app, store, {
    path: "",
    operationId: "getModel",
    tag: "Models",
    summary: "A model's extent, variables and method",
    schema: Model,
    cost: () => MAIN,
  }, ({ model }) => json(describeModel(model)));
}
