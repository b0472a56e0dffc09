import type { Store } from "../../store/store.ts";
import { buildModel, type BuildResult } from "./build.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import { pruneVersions } from "../history/prune.ts";

/** A build job, inside its thread. One core is left for requests. */
export async function runBuild(
  store: Store,
  { model }: { model: string },
  onProgress: OnProgress,
  signal: AbortSignal,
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
