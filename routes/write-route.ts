import { type OpenAPIHono, z } from "@hono/zod-openapi";
import type { MiddlewareHandler } from "hono";
import { InputError } from "../src/errors.ts";
import type { Jobs } from "../src/jobs/service.ts";
import type { Store } from "../src/store/store.ts";
import { checkInput, singleValues } from "./check-input.ts";
import { documentRoute, type RouteDescription } from "./openapi.ts";
import { text } from "./parameters.ts";
import { problem } from "./problem.ts";

export interface WriteParts {
  store: Store;
  /** Absent on a server that runs no jobs. */
  jobs?: Pick<Jobs, "request" | "checkRoom">;
  writeGuard: MiddlewareHandler;
}

interface WriteRoute<Q extends z.ZodRawShape> extends Omit<RouteDescription, "query" | "tag" | "writes"> {
  method: "put" | "post" | "delete";
  query?: Q;
}

interface WriteRequest<Q extends z.ZodRawShape> {
  model: string;
  params: Record<string, string>;
  query: z.output<z.ZodObject<Q>>;
  request: Request;
}

export function flag(description: string): z.ZodOptional<z.ZodType<boolean, string>> {
  return z.enum(["true", "false", "1", "0", ""]).transform((value) => value !== "false" && value !== "0")
    .describe(description).optional();
}

/** Adds a route under `/v1/models/{model}` that needs the token. An answer with a `job` links to it. */
export function addWriteRoute<Q extends z.ZodRawShape>(
  app: OpenAPIHono,
  { store, writeGuard }: WriteParts,
  route: WriteRoute<Q>,
  write: (request: WriteRequest<Q>) => object | Promise<object>,
): void {
  const path = `/v1/models/{model}${route.path}`;
  const schema = z.object(route.query ?? {} as Q);
  const names = Object.keys(schema.shape);
  const params = { model: text("The model's id, with no version.", "synthetic"), ...route.params };
  documentRoute(app, { ...route, path, params, tag: "Updates", writes: true });
  app.on(route.method, path.replace(/\{(\w+)\}/g, ":$1"), writeGuard, async (c) => {
    if (store.database.readOnly) return problem(403, { detail: "This server is read-only." });
    const model = c.req.param("model")!;
    if (model.includes("@")) {
      throw new InputError("a version never changes: name the model without @", { parameter: "model" });
    }
    // A misspelt dry_run must not become a real one.
    const unknown = Object.keys(c.req.queries()).find((name) => !names.includes(name));
    if (unknown !== undefined) {
      throw new InputError(`${unknown} is not a parameter here. There are: ${names.join(", ") || "none"}`, {
        parameter: unknown,
      });
    }
    if (!route.body && await hasBody(c.req.raw)) {
      throw new InputError("this route takes its parameters in the address, not in a body", {
        parameter: "body",
      });
    }
    const query = checkInput(schema, singleValues(c.req.queries(), names));
    const answer = await write({ model, params: c.req.param(), query, request: c.req.raw });
    const headers = {
      "cache-control": "no-store",
      ..."job" in answer && { location: `/v1/jobs/${answer.job}` },
    };
    return Response.json(answer, { status: route.status ?? 200, headers });
  });
}

/** Some clients send `{}` for none. */
async function hasBody(request: Request): Promise<boolean> {
  for await (const chunk of request.body ?? []) {
    if (/[^\s{}]/.test(new TextDecoder().decode(chunk))) return true;
  }
  return false;
}
