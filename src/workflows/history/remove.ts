import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import { cancelJobs, letRunnerNotice } from "../../jobs/cancel-jobs.ts";

export interface RemovedStations {
  model: string;
  removed: string[];
  stationCount: number;
}

export interface RemovedModel {
  model: string;
  versions: string[];
  cancelledJobs: string[];
}

/** All or none. Published versions keep them. When it returns, the wish for a build is durable too. */
export function removeStations(
  store: Store,
  ref: string,
  stations: readonly string[],
  { build = true }: { build?: boolean } = {},
): RemovedStations {
  return store.database.transaction(() => {
    const { id } = store.models.get(ref);
    const removed = [...new Set(stations)];
    for (const station of removed) store.models.removeStation(id, station);
    const stationCount = store.models.stationCount(id);
    if (stationCount === 0) {
      throw new InputError(`${id} would have no station left. Remove the model instead`, { parameter: "id" });
    }
    if (build) store.models.wantBuild(id);
    return { model: id, removed, stationCount };
  });
}

/** With its stations, its jobs and every version, pinned or not. */
export async function removeModel(store: Store, ref: string): Promise<RemovedModel> {
  const { id } = store.models.get(ref);
  // A running build gives up the lock when it is cancelled.
  const early = await store.database.whenFree(() => cancelJobs(store, id));
  const result = await store.withLock(id, async () => {
    const [versions, late] = await store.database.whenFree(() => {
      const versions = store.versions(store.models.get(id).id).map(({ version }) => version);
      const late = cancelJobs(store, id);
      store.models.remove(id);
      return [versions, late] as const;
    });
    store.refresh();
    await store.removeRemains(id);
    await letRunnerNotice(late);
    return { model: id, versions, cancelledJobs: [...early, ...late].map((job) => job.id) };
  });
  await removeOrphans(store);
  return result;
}

/** The files of models whose removal was cut short. Taking a model's lock removes what it does not own. */
async function removeOrphans(store: Store): Promise<void> {
  for (const id of await readdir(join(store.directory, "volumes")).catch(() => [])) {
    if (!id.startsWith(".") && !store.models.find(id)) await store.withLock(id, () => {});
  }
}
