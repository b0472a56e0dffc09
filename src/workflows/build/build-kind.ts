import type { LocalKind } from "../../jobs/kind.ts";
import { runInThread, type TaskContext } from "../../jobs/thread.ts";
import { pruneVersions } from "../history/prune.ts";
import { buildModel, type BuildResult } from "./build.ts";

export const build: LocalKind = {
  sort: "local",
  claim(store, ref) {
    const { id } = store.models.get(ref);
    store.database.run("UPDATE models SET queued_revision = revision WHERE id = ?", id);
    return id;
  },
  unclaimed(store) {
    const sql = "SELECT 1 FROM models WHERE id = ? AND queued_revision < ?";
    return store.models.owedBuilds().filter(({ id, revision }) => store.database.get(sql, id, revision))
      .map(({ id }) => id);
  },
  run: (store, { model }, context) => runInThread(import.meta.url, runBuild, model!, { ...context, store }),
};

/** Inside the job's thread. One core is left for requests. */
export async function runBuild(
  model: string,
  { store, progress: onProgress, signal }: TaskContext,
): Promise<BuildResult> {
  const threads = Math.max(1, navigator.hardwareConcurrency - 1);
  const result = await buildModel(store, model, { onlyIfChanged: true, threads, onProgress, signal });
  if (!result.published) return result;
  try {
    await pruneVersions(store, result.model);
  } catch (error) {
    result.warnings.push(`Old versions could not be removed (${(error as Error).name}).`);
  }
  return result;
}
