import type { Job } from "../query/job-answer.ts";
import type { Store } from "../store/store.ts";
import { versionName } from "../store/history.ts";
import { JobRecords } from "./records.ts";

export type StoreEvent =
  | { event: "job"; data: Job }
  /** The version now in service, or null if the model was removed. */
  | { event: "version"; data: { model: string; version: string | null } };

/** Gives a function that returns what any process has changed since it was last called. */
export function followEvents(store: Store): () => StoreEvent[] {
  const changedJobs = new JobRecords(store.database).follow();
  let served = servedVersions(store);
  return () => {
    // Jobs are read first, so that a build's success is never announced before its version.
    const jobs = changedJobs().map((data): StoreEvent => ({ event: "job", data }));
    const before = served;
    served = servedVersions(store);
    const versions = [...new Set([...before.keys(), ...served.keys()])]
      .filter((model) => before.get(model) !== served.get(model))
      .map((model): StoreEvent => ({
        event: "version",
        data: { model, version: served.get(model) ?? null },
      }));
    if (versions.length > 0) store.refresh();
    return [...versions, ...jobs];
  };
}

function servedVersions(store: Store): Map<string, string> {
  return new Map(
    store.modelIds().flatMap((id) => {
      const key = store.history.current(id);
      return key ? [[id, versionName(key)]] : [];
    }),
  );
}
