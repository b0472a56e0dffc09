import { type OpenAPIHono, z } from "@hono/zod-openapi";
import type { MiddlewareHandler } from "hono";
import { JobRecords } from "../src/jobs/records.ts";
import type { Jobs } from "../src/jobs/service.ts";
import { Job, JOB_STATES } from "../src/query/job-answer.ts";
import type { Store } from "../src/store/store.ts";
import { checkInput, singleValues } from "./check-input.ts";
import { READ_HEADERS } from "./cors.ts";
import { documentRoute } from "./openapi.ts";
import { integer, text } from "./parameters.ts";
import { problem } from "./problem.ts";

export const jobFilter = {
  model: text("Only this model's jobs.").optional(),
  state: z.enum(JOB_STATES).describe("Only jobs in this state.").optional(),
  parent: text("The jobs of this batch, which are otherwise left out.").optional(),
  limit: integer("limit", "The most to list. Default: 100.")
    .refine((limit) => limit >= 1 && limit <= 10_000, "it must be from 1 to 10000").optional(),
};

export function addJobsRoutes(
  app: OpenAPIHono,
  { store, jobs, writeGuard }: { store: Store; jobs?: Jobs; writeGuard: MiddlewareHandler },
): void {
  const records = new JobRecords(store.database);
  const answer = (document: unknown): Response =>
    Response.json(document, { headers: { ...READ_HEADERS, "cache-control": "no-store" } });
  const one = {
    path: "/v1/jobs/{job}",
    tag: "Jobs",
    params: { job: z.string().describe("The job's id.") },
    schema: Job,
  } as const;

  documentRoute(app, {
    path: "/v1/jobs",
    operationId: "listJobs",
    tag: "Jobs",
    summary: "Jobs, newest first",
    query: jobFilter,
    schema: z.object({ jobs: z.array(Job) }),
  });
  app.get("/v1/jobs", (c) => {
    const filter = checkInput(z.object(jobFilter), singleValues(c.req.queries(), Object.keys(jobFilter)));
    return answer({ jobs: records.list(filter) });
  });

  documentRoute(app, { ...one, operationId: "getJob", summary: "A job's state, progress and error" });
  app.get("/v1/jobs/:job", (c) => answer(records.get(c.req.param("job"))));

  documentRoute(app, {
    ...one,
    method: "delete",
    writes: true,
    operationId: "cancelJob",
    summary: "Cancels a job",
  });
  app.delete(
    "/v1/jobs/:job",
    writeGuard,
    async (c) =>
      jobs
        ? answer(await jobs.whenFree(() => jobs.cancel(c.req.param("job"))))
        : problem(403, { detail: "This server runs no jobs." }),
  );
}
