/** The documents about a model's versions: their list, their differences, rolling back and pruning. */
import { z } from "@hono/zod-openapi";
import { names, origin, value } from "./answer-fields.ts";

export const Version = z.object({
  version: z.string(),
  createdAt: z.string(),
  current: z.boolean(),
  pinned: z.boolean().describe("Whether pruning must keep it."),
  stationCount: z.int(),
  settings: z.object({
    method: z.string(),
    step: z.number().optional(),
    pick: z.string().optional(),
    unconverged: z.literal("include").optional(),
  }),
  software: z.string(),
}).openapi("Version");

const setting = z.union([z.string(), z.number(), z.null()]);
const Change = z.object({
  changed: z.int().describe("How many values, one a node and depth, differ."),
  /** 0 when none differ. */
  rms: value.describe("Of the values that differ."),
  /** `to` minus `from`. */
  largest: z.object({ change: value, from: value, to: value, lon: z.number(), lat: z.number(), depth: value })
    .nullable(),
});

/** The change of the mean, with that of the standard deviation beside it. */
const VariableChange = Change.extend({
  unit: z.string(),
  sd: Change,
  /** Values that only `to`, or only `from`, has. */
  gained: z.int(),
  lost: z.int(),
  /** Blocks of nodes that the versions share, and that were not read. */
  sharedBlocks: z.int(),
});

export const Diff = z.object({
  model: z.string(),
  from: z.string(),
  to: z.string(),
  stations: z.object({ added: names, removed: names, changed: names }),
  /** Only those that differ. */
  settings: z.record(z.string(), z.object({ from: setting, to: setting })),
  variables: z.record(z.string(), VariableChange),
  variablesAdded: names,
  variablesRemoved: names,
  /** What limits the comparison. */
  warnings: names,
}).openapi("VersionDiff");

export const Rollback = z.object({
  ...origin,
  /** What was served before. */
  previous: z.string(),
  restored: z.boolean(),
  /** Stations whose posterior was deleted. */
  discarded: names,
  cancelledJobs: names,
  warnings: names,
});

export const Pruning = z.object({
  model: z.string(),
  retention: z.object({ keepVersions: z.int(), keepDays: z.number() }),
  dryRun: z.boolean(),
  /** Newest first. In a dry run, those that would go. */
  removed: names,
  kept: names,
});

export type VersionSummary = z.infer<typeof Version>;
export type Change = z.infer<typeof Change>;
export type VariableDiff = z.infer<typeof VariableChange>;
export type VersionDiff = z.infer<typeof Diff>;
export type RollbackResult = z.infer<typeof Rollback>;
export type PruneResult = z.infer<typeof Pruning>;
