import { InputError } from "../../errors.ts";
import type { PruneResult } from "../../query/history-answers.ts";
import type { Store } from "../../store/store.ts";

/** A version stays if either rule keeps it. The current one and the pinned ones always stay. */
export interface Retention {
  /** This many of the newest. */
  keepVersions: number;
  /** All that were built within this many days. */
  keepDays: number;
}

export const DEFAULT_RETENTION: Retention = { keepVersions: 10, keepDays: 90 };

const DAY_MS = 86_400_000;

/** What is given, else what the environment says, else the default. */
export function resolveRetention(given: Partial<Retention> = {}): Retention {
  const rule = (key: keyof Retention, parameter: string, variable: string, whole: boolean): number => {
    const stated = given[key] ?? (Deno.env.get(variable)?.trim() || DEFAULT_RETENTION[key]);
    const value = Number(stated);
    if (value >= 0 && (whole ? Number.isInteger(value) : Number.isFinite(value))) return value;
    const name = given[key] === undefined ? variable : parameter;
    throw new InputError(`${name} must be a ${whole ? "whole " : ""}number, 0 or more, not ${stated}`, {
      parameter: name,
    });
  };
  return {
    keepVersions: rule("keepVersions", "keep_versions", "LITHOSCOPE_KEEP_VERSIONS", true),
    keepDays: rule("keepDays", "keep_days", "LITHOSCOPE_KEEP_DAYS", false),
  };
}

/** Removes the versions that the retention does not keep. It takes the model's lock, so it waits for a build. */
export async function pruneVersions(
  store: Store,
  ref: string,
  { dryRun = false, ...given }: Partial<Retention> & { dryRun?: boolean } = {},
): Promise<PruneResult> {
  const { id } = store.models.get(ref);
  const retention = resolveRetention(given);
  const choose = (): PruneResult => ({ model: id, retention, dryRun, ...divide(store, id, retention) });
  if (dryRun) return choose();
  return await store.withLock(id, async () => {
    // Pinning takes no lock, so the choice and the removal are one transaction.
    const result = await store.database.whenFree(() => {
      const chosen = choose();
      store.history.drop(chosen.removed.map((version) => store.history.get(id, version)));
      return chosen;
    });
    store.refresh();
    await store.removeRemains(id);
    return result;
  });
}

function divide(store: Store, id: string, retention: Retention): Pick<PruneResult, "removed" | "kept"> {
  const since = Date.now() - retention.keepDays * DAY_MS;
  const [removed, kept]: [string[], string[]] = [[], []];
  store.versions(id).forEach(({ version, current, pinned, createdAt }, rank) => {
    const stays = current || pinned || rank < retention.keepVersions || Date.parse(createdAt) > since;
    (stays ? kept : removed).push(version);
  });
  return { removed, kept };
}
