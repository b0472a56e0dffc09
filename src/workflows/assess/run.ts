/** Runs an analysis to its end from a command, with or without a server. */
import { InputError } from "../../errors.ts";
import type { Job } from "../../query/job-answer.ts";
import type { Store } from "../../store/store.ts";
import type { Log } from "../../jobs/job.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import { startJobs } from "../../jobs/service.ts";
import { KINDS_MODULE } from "../kinds.ts";

export interface AnalysisOptions {
  redisUrl?: string;
  log?: Log;
  /** Cancels the job. */
  signal?: AbortSignal;
  onProgress?: OnProgress;
}

/** Gives the job's result, and `id@version` of the model that holds its maps. */
export async function runAnalysis<Result>(
  store: Store,
  kind: "assess" | "composition",
  model: string,
  input: unknown,
  { redisUrl, log, signal, onProgress }: AnalysisOptions = {},
): Promise<Result & { stored: string }> {
  const jobs = await startJobs(store, { kinds: KINDS_MODULE, redisUrl, needsRedis: true, log, quietMs: 0 });
  const follow = async ({ id }: Job): Promise<Record<string, unknown>> => {
    const ended = await jobs.wait(id, ({ progress, state }) => {
      if (signal?.aborted && (state === "queued" || state === "running")) jobs.cancel(id);
      if (progress) onProgress?.(progress.stage, progress.done, progress.total);
    });
    if (ended.state === "succeeded") return ended.result!;
    throw new InputError(ended.error ?? `job ${id} was cancelled`);
  };
  try {
    const result = await follow(jobs.submit(kind, input, { model })) as Result;
    const { version } = await follow(jobs.request("build", model));
    return { ...result, stored: `${model}@${version}` };
  } finally {
    await jobs.stop();
  }
}
