/** A job as the HTTP interface and the command line show it. */

export const JOB_STATES = ["queued", "running", "succeeded", "failed", "cancelled"] as const;

export type JobState = typeof JOB_STATES[number];

export type JobCounts = Record<JobState, number>;

export interface Progress {
  stage: string;
  done: number;
  total: number;
  /** Of a batch, from its pace so far. */
  remainingSeconds?: number;
}

export interface Job {
  id: string;
  kind: string;
  model: string | null;
  parent: string | null;
  state: JobState;
  progress: Progress | null;
  /** Of a batch. */
  children: JobCounts | null;
  attempts: number;
  /** Why the last attempt failed. */
  error: string | null;
  /** A build's has `version`. */
  result: Record<string, unknown> | null;
  createdAt: string;
  startedAt: string | null;
  finishedAt: string | null;
}
