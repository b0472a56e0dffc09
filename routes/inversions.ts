import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { HTTPException } from "hono/http-exception";
import { NotFoundError } from "../src/errors.ts";
import type { Page } from "../src/figures/page.ts";
import { submitInversions } from "../src/workflows/invert/queue.ts";
import type { Jobs } from "../src/jobs/service.ts";
import { queryStation } from "../src/query/stations.ts";
import { checkInput } from "./check-input.ts";
import { encodeFigure } from "./encode-answer.ts";
import { InversionsBody, toProblems } from "./inversion-body.ts";
import { readJsonBody } from "./json-body.ts";
import { addModelRoute } from "./model-route.ts";
import { format } from "./parameters.ts";
import { represent } from "./representation.ts";
import { Station } from "../src/query/answers.ts";
import { addWriteRoute, type WriteParts } from "./write-route.ts";

const FORMATS = ["json", "svg", "png"] as const;

export function addInversionRoutes(app: OpenAPIHono, parts: WriteParts & { jobs?: Jobs }): void {
  const { store, jobs } = parts;
  addWriteRoute(app, parts, {
    method: "post",
    path: "/inversions",
    operationId: "startInversions",
    summary: "Queue an inversion for each station, and rebuild as they end",
    body: InversionsBody,
    status: 202,
    schema: z.object({
      job: z.string().describe(
        "The batch, or the build if every station is stored. `Location` is its address.",
      ),
      model: z.string(),
      batches: z.array(z.string()).describe("Every batch that holds one of these stations."),
      queued: z.int(),
      attached: z.int().describe("Stations that were in the queue already."),
      skipped: z.int().describe("Stations whose stored posterior came from the same data and options."),
      warnings: z.array(z.string()),
    }),
  }, async ({ model, request }) => {
    if (!jobs) throw new HTTPException(403, { message: "This server runs no jobs, so it inverts nothing." });
    const body = checkInput(InversionsBody, await readJsonBody(request));
    const { title, credit, caveats, synthetic, force } = body;
    const warnings: string[] = [];
    const problems = toProblems(body, store, warnings);
    const options = { labels: { title, credit, caveats, synthetic }, build: true, force };
    return await store.database.whenFree(() => {
      const { jobs: _, ...submitted } = submitInversions(store, jobs, model, problems, options);
      const job = submitted.batches[0] ?? jobs.request("build", submitted.model).id;
      return { job, ...submitted, warnings: [...new Set(warnings)] };
    });
  });

  addModelRoute(app, store, {
    path: "/stations/{id}/inversion",
    operationId: "getStationInversion",
    tag: "Models",
    summary: "A station's data against predictions, prior against posterior, and diagnostics",
    params: { id: z.string().describe("The station's id, percent-encoded.") },
    query: { format: format(FORMATS) },
    schema: Station,
    formats: FORMATS,
  }, async ({ model, params: { id }, query: { format = "json" } }) => {
    const answer = queryStation(model, { id });
    if (!answer.inversion) {
      throw new NotFoundError(`station ${JSON.stringify(id)} was imported, so it has no inversion`, {
        parameter: "id",
      });
    }
    if (format === "json") return represent(format, JSON.stringify(answer));
    const { inversionFigure } = await import("../src/figures/fit-figure.ts");
    const station = { ...answer, inversion: answer.inversion };
    const draw = (page: Page): Element => inversionFigure(page, station, undefined, { withInterfaces: true });
    return represent(format, await encodeFigure(draw, format));
  });
}
