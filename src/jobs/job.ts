import type { Job, JobState } from "../query/job-answer.ts";

export interface JobFilter {
  model?: string;
  state?: JobState;
  /** Without it, the jobs that have no parent. */
  parent?: string;
  /** Default: 100. */
  limit?: number;
}

export type Log = (event: string, fields: object) => void;

export function hasEnded({ state }: Job): boolean {
  return state !== "queued" && state !== "running";
}
