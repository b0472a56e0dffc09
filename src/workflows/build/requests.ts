import type { Job } from "../../query/job-answer.ts";
import type { Store } from "../../store/store.ts";
import type { Ledger } from "../../jobs/ledger.ts";
import type { Timing } from "../../jobs/timing.ts";

/** Joins the model's waiting build, or queues one. A running build is never joined: it has taken its stations. */
export function requestBuild(store: Store, ledger: Ledger, ref: string, timing: Timing): Job {
  return store.database.transaction(() => {
    const { id: model } = store.models.get(ref);
    store.database.run("UPDATE models SET queued_revision = revision WHERE id = ?", model);
    const job = ledger.untriedBuild(model) ?? ledger.get(ledger.add({ kind: "build", sort: "local", model }));
    ledger.postpone(
      job.id,
      Math.min(Date.now() + timing.quietMs, Date.parse(job.createdAt) + timing.maxWaitMs),
    );
    return job;
  });
}

/** The models that are owed a build which no job has been given. */
export function unqueuedBuilds(store: Store): string[] {
  const sql = "SELECT 1 FROM models WHERE id = ? AND queued_revision < ?";
  return store.models.owedBuilds()
    .filter(({ id, revision }) => store.database.get(sql, id, revision))
    .map(({ id }) => id);
}
