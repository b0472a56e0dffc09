import { InputError, listNames } from "../../errors.ts";
import type { RollbackResult } from "../../query/history-answers.ts";
import { findVersion, previousVersion } from "../../store/find-version.ts";
import type { ModelVersion } from "../../store/model-version.ts";
import type { Store } from "../../store/store.ts";
import { cancelJobs, letRunnerNotice } from "../../jobs/cancel-jobs.ts";

export interface RollbackOptions {
  /** Default: the one before the current. */
  version?: string;
  /** Also makes its stations and settings those that the next build uses. */
  restore?: boolean;
  /** Lets `restore` delete posteriors that no version holds. */
  discard?: boolean;
}

/** Serves another published version. It waits for a build under way, and calls off any that has not begun. */
export async function rollBack(
  store: Store,
  ref: string,
  options: RollbackOptions = {},
): Promise<RollbackResult> {
  const { id } = store.models.get(ref);
  if (options.discard && !options.restore) {
    throw new InputError("discard has a meaning only with restore", { parameter: "discard" });
  }
  store.refresh();
  // Chosen before the wait, so that "the one before" is the one that the user saw.
  const { version } = options.version === undefined
    ? previousVersion(store, store.model(id))
    : findVersion(store, id, options.version);
  return await store.withLock(id, async () => {
    const [result, cancelled] = await store.database.whenFree(() => {
      const target = findVersion(store, id, version);
      const previous = store.version(store.history.current(id)!).version;
      const wasOwed = store.models.owedBuilds().some((owed) => owed.id === id);
      const discarded = options.restore ? restore(store, target, options) : [];
      store.history.makeCurrent(target.key);
      store.models.markBuilt(id, store.models.get(id).revision);
      const cancelled = cancelJobs(store, id, "build");
      const warnings = [
        ...wasOwed || cancelled.length > 0 ? ["A build was waiting, and has been called off."] : [],
        ...options.restore ? [] : nextBuildWarning(store, target),
      ];
      const cancelledJobs = cancelled.map((job) => job.id);
      const restored = Boolean(options.restore);
      return [
        { model: id, version, previous, restored, discarded, cancelledJobs, warnings },
        cancelled,
      ] as const;
    });
    store.refresh();
    await letRunnerNotice(cancelled);
    return result;
  });
}

function restore(store: Store, { id, key, manifest }: ModelVersion, { discard }: RollbackOptions): string[] {
  const lost = store.models.unpublishedStations(id);
  if (lost.length > 0 && !discard) {
    throw new InputError(
      `restoring would delete posteriors that no version holds: ${listNames(lost)}. ` +
        "Build first to keep them in a version, or ask to discard them",
      { parameter: "discard" },
    );
  }
  const { createdAt: _createdAt, software: _software, stationCount: _count, plan: _plan, ...facts } =
    manifest;
  store.models.setFacts(id, facts);
  store.models.restoreStations(id, key.row);
  return lost;
}

function nextBuildWarning(store: Store, target: ModelVersion): string[] {
  const { units, settings } = store.models.get(target.id).facts;
  const inputs = [[store.posteriors.ofModel(target.id, units), settings], [
    target.stations(),
    target.manifest.settings,
  ]];
  const [next, served] = inputs.map((each) => JSON.stringify(each));
  if (next === served) return [];
  return [
    `The next build, which any new station starts, will use the latest stations and settings, not those of ` +
    `${target.version}. Roll back with restore to go on from that version.`,
  ];
}
