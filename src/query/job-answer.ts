/** A job as the HTTP interface and the command line show it. */
import { z } from "@hono/zod-openapi";

export const JOB_STATES = ["queued", "running", "succeeded", "failed", "cancelled"] as const;

export type JobState = typeof JOB_STATES[number];

export type JobCounts = Record<JobState, number>;

export const Job = z.object({
  id: z.string(),
  kind: z.string(),
  model: z.string().nullable(),
  parent: z.string().nullable(),
  state: z.enum(JOB_STATES),
  progress: z.object({
    stage: z.string(),
    done: z.number(),
    total: z.number(),
    /** Of a batch, from its pace so far. */
    remainingSeconds: z.number().optional(),
  }).nullable(),
  children: z.record(z.string(), z.number()).nullable().describe("A batch's jobs, counted by state."),
  attempts: z.number(),
  /** Why the last attempt failed. */
  error: z.string().nullable(),
  result: z.record(z.string(), z.unknown()).nullable().describe("A build's has `version`."),
  createdAt: z.string(),
  startedAt: z.string().nullable(),
  finishedAt: z.string().nullable(),
}).openapi("Job");

export type Job = z.infer<typeof Job> & { children: JobCounts | null };
export type Progress = NonNullable<Job["progress"]>;
