import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { names } from "../src/query/answer-fields.ts";
import { Pruning, Rollback } from "../src/query/history-answers.ts";
import { DEFAULT_RETENTION, pruneVersions } from "../src/workflows/history/prune.ts";
import { removeModel } from "../src/workflows/history/remove.ts";
import { rollBack } from "../src/workflows/history/rollback.ts";
import { pinVersion } from "../src/store/find-version.ts";
import { integer, number, text } from "./parameters.ts";
import { addWriteRoute, flag, type WriteParts } from "./write-route.ts";

export const retention = {
  keep_versions: integer(
    "keep_versions",
    `Keeps this many of the newest. Default: LITHOSCOPE_KEEP_VERSIONS, else ${DEFAULT_RETENTION.keepVersions}.`,
  ).optional(),
  keep_days: number(
    "keep_days",
    `Keeps all built within this many days. Default: LITHOSCOPE_KEEP_DAYS, else ${DEFAULT_RETENTION.keepDays}.`,
  ).optional(),
};

export function addModelWriteRoutes(app: OpenAPIHono, parts: WriteParts): void {
  const { store } = parts;
  addWriteRoute(app, parts, {
    method: "delete",
    path: "",
    operationId: "deleteModel",
    summary: "Remove a model with its stations and all its versions",
    schema: z.object({ model: z.string(), versions: names, cancelledJobs: names }),
  }, ({ model }) => removeModel(store, model));

  addWriteRoute(app, parts, {
    method: "post",
    path: "/rollback",
    operationId: "rollBack",
    summary: "Serve an earlier version",
    query: {
      version: text("Default: the one before the current.").optional(),
      restore: flag("Also makes its stations and settings those that the next build uses."),
      discard: flag("Lets `restore` delete posteriors that no version holds."),
    },
    schema: Rollback,
  }, ({ model, query }) => rollBack(store, model, query));

  for (const pinned of [true, false]) {
    addWriteRoute(
      app,
      parts,
      {
        method: pinned ? "put" : "delete",
        path: "/versions/{version}/pin",
        operationId: pinned ? "pinVersion" : "unpinVersion",
        summary: pinned ? "Keep a version from being pruned" : "Let a version be pruned",
        params: { version: text("As `3` or `3-a1b2c3d4`.") },
        schema: z.object({ model: z.string(), version: z.string(), pinned: z.boolean() }),
      },
      ({ model, params }) => store.database.whenFree(() => pinVersion(store, model, params.version!, pinned)),
    );
  }

  addWriteRoute(
    app,
    parts,
    {
      method: "post",
      path: "/prune",
      operationId: "pruneVersions",
      summary: "Remove the versions that the retention does not keep",
      query: { ...retention, dry_run: flag("Only says what would go.") },
      schema: Pruning,
    },
    ({ model, query }) =>
      pruneVersions(store, model, {
        keepVersions: query.keep_versions,
        keepDays: query.keep_days,
        dryRun: query.dry_run,
      }),
  );
}
