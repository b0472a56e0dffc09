import type { OpenAPIHono } from "@hono/zod-openapi";
import { validationReport } from "../src/workflows/build/validation.ts";
import type { Store } from "../src/store/store.ts";
import { addModelRoute } from "./model-route.ts";
import { variable } from "./parameters.ts";
import { json } from "./representation.ts";
import { Validation } from "../src/query/validation-answer.ts";
import { MAIN } from "./pool/cost.ts";

export function addValidationRoute(app: OpenAPIHono, store: Store): void {
  addModelRoute(app, store, {
    path: "/validation",
    operationId: "getValidation",
    tag: "Models",
    summary: "Cross-validation of the interpolation, not of the model against the Earth",
    query: { variable },
    schema: Validation,
    // It has a thread of its own, and its report is written to the store.
    cost: () => MAIN,
  }, async ({ model, query }) => json(await validationReport(store, model, { variable: query.variable })));
}
