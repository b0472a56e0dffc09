import { setTimeout as sleep } from "node:timers/promises";
import type { Job } from "../query/job-answer.ts";
import type { Store } from "../store/store.ts";
import { hasEnded } from "./job.ts";
import { Ledger } from "./ledger.ts";
import { TIMING } from "./timing.ts";

/** Cancels a model's jobs, or those of one kind, in whichever process they run. Gives them as they were. */
export function cancelJobs(store: Store, model: string, kind?: string): Job[] {
  const ledger = new Ledger(store.database);
  return store.database.transaction(() => {
    const jobs = (["queued", "running"] as const)
      .flatMap((state) => ledger.list({ model, state, limit: -1 }))
      .filter((job) => kind === undefined || job.kind === kind);
    for (const { id } of jobs) {
      const job = ledger.find(id);
      if (job && !hasEnded(job)) ledger.cancel(id);
    }
    return jobs;
  });
}

/** A build that waits for the model's lock hears of its cancellation by polling. Keep the lock until it has. */
export async function letRunnerNotice(cancelled: Job[]): Promise<void> {
  if (cancelled.some(({ state }) => state === "running")) await sleep(4 * TIMING.pollMs);
}
