import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { LimitError } from "../src/errors.ts";
import { predict } from "../src/forward/index.ts";
import { checkInput } from "./check-input.ts";
import { readJsonBody } from "./json-body.ts";
import { documentRoute } from "./openapi.ts";

/** Small, because the solvers run on the thread that answers every other request. */
const MOST = { models: 100, layers: 2000, periods: 100 };

const ForwardBody = z.strictObject({
  models: z.array(z.array(z.array(z.number()).length(4))).min(1).max(MOST.models)
    .describe("Each is rows of thickness, Vp, Vs and density, the half-space last."),
  periods: z.array(z.number()).max(MOST.periods).optional(),
}).openapi("ForwardQuery", {
  example: { models: [[[35, 6.3, 3.6, 2.8], [0, 8.1, 4.5, 3.3]]], periods: [20] },
});

export function addForwardRoute(app: OpenAPIHono): void {
  documentRoute(app, {
    method: "post",
    path: "/v1/forward",
    operationId: "predict",
    tag: "Queries",
    summary: "The data that layered models predict",
    body: ForwardBody,
    schema: z.object({
      results: z.array(z.looseObject({})).describe("Each is the `forward` command's JSON."),
    }),
  });
  app.post("/v1/forward", async (c) => {
    const { models, periods } = checkInput(ForwardBody, await readJsonBody(c.req.raw));
    if (models.flat().length > MOST.layers) {
      throw new LimitError(`the limit is ${MOST.layers} layers in all`, { parameter: "models" });
    }
    return c.json({ results: models.map((rows) => predict(rows, { periods })) });
  });
}
