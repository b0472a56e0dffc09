/** Runs a plan's stations to their end from a command, with or without a server. */
import { setTimeout as sleep } from "node:timers/promises";
import { sum } from "d3-array";
import { hasEnded, type Log } from "../../jobs/job.ts";
import type { Progress } from "../../query/job-answer.ts";
import type { Store } from "../../store/store.ts";
import { KINDS_MODULE } from "../kinds.ts";
import type { RunPlan } from "./plan.ts";
import { submitInversions, type SubmitOptions, type Submitted } from "./queue.ts";
import { Ledger } from "../../jobs/ledger.ts";
import { startJobs } from "../../jobs/service.ts";
import { TIMING } from "../../jobs/timing.ts";

/** With no server there is no map to keep fresh, so the cores go to the stations. */
const BUILD_EVERY_MS = 15 * 60_000;

export interface RunOptions extends Omit<SubmitOptions, "labels"> {
  redisUrl?: string;
  threads?: number;
  /** Stops following the run. Its unfinished jobs stay in the queue. */
  signal?: AbortSignal;
  log?: Log;
  onSubmitted?(submitted: Submitted): void;
  onProgress?(progress: Progress): void;
}

/** Gives the stations whose jobs failed or were cancelled. */
export async function runInversions(
  store: Store,
  ref: string,
  { problems, labels }: RunPlan,
  { redisUrl, threads, signal, log, onSubmitted, onProgress, ...options }: RunOptions,
): Promise<RunPlan["failed"]> {
  const timing = { quietMs: BUILD_EVERY_MS, maxWaitMs: BUILD_EVERY_MS };
  const jobs = await startJobs(store, {
    kinds: KINDS_MODULE,
    redisUrl,
    needsRedis: true,
    threads,
    log,
    ...timing,
  });
  try {
    const submitted = submitInversions(store, jobs, ref, problems, { labels, ...options });
    onSubmitted?.(submitted);
    const [started, open, failed] = [Date.now(), new Map(submitted.jobs), [] as RunPlan["failed"]];
    for (let seen = -1; open.size > 0; await sleep(TIMING.pollMs)) {
      signal?.throwIfAborted();
      const ended = sum(submitted.batches, (id) => jobs.get(id).progress?.done ?? 0);
      if (ended === seen && !submitted.batches.every((id) => hasEnded(jobs.get(id)))) continue;
      seen = ended;
      for (const [station, id] of open) {
        const job = jobs.get(id);
        if (!hasEnded(job)) continue;
        open.delete(station);
        const error = job.error?.replace(`station ${station}: `, "") ?? "its job was cancelled";
        if (job.state !== "succeeded") failed.push({ id: station, error });
      }
      // A resumed batch's own estimate would count the time for which it lay still.
      const done = submitted.jobs.size - open.size;
      const remainingSeconds = done > 0 ? (Date.now() - started) / 1000 * open.size / done : undefined;
      onProgress?.({
        stage: "Inverting",
        done: problems.length - open.size,
        total: problems.length,
        remainingSeconds,
      });
    }
    return failed;
  } finally {
    await jobs.stop();
    // Builds that were put off are due again, for whichever process runs jobs next.
    const ledger = new Ledger(store.database);
    for (const { id, kind } of ledger.list({ state: "queued" })) {
      if (kind === "build") ledger.postpone(id, Date.now());
    }
  }
}
