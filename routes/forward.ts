import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { checkpoint } from "../src/checkpoint.ts";
import { LimitError } from "../src/errors.ts";
import { predict } from "../src/forward/index.ts";
import { checkInput } from "./check-input.ts";
import { parseJsonBody } from "./json-body.ts";
import { documentRoute } from "./openapi.ts";
import { readsOf } from "./pool/costly-reads.ts";
import { json } from "./representation.ts";
import { respond } from "./respond.ts";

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
  const read = readsOf(app).define("predict", (_: null, body) => {
    const { models, periods } = checkInput(ForwardBody, parseJsonBody(body));
    if (models.flat().length > MOST.layers) {
      throw new LimitError(`the limit is ${MOST.layers} layers in all`, { parameter: "models" });
    }
    return json({ results: models.map((rows) => (checkpoint(), predict(rows, { periods }))) });
  });
  app.post("/v1/forward", async (c) => {
    const { body, headers } = await read(null, { request: c.req.raw, key: "" });
    return respond(body, headers);
  });
}
