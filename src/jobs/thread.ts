import type { Store } from "../store/store.ts";
import type { OnProgress } from "./progress.ts";
import { type Failure, fromFailure } from "./thread-failure.ts";
import type { THREAD_TASKS } from "../workflows/thread-tasks.ts";

type Tasks = typeof THREAD_TASKS;

export interface ThreadRequest {
  directory: string;
  readOnly: boolean;
  task: keyof Tasks;
  input: unknown;
}

export type ThreadMessage =
  | { progress: Parameters<OnProgress> }
  | { result: unknown }
  | { failure: Failure };

/** How long an aborted task has to clear up before its thread is ended. */
const GRACE_MS = 3000;

/** Runs a task in a new thread, with its own connection to the data directory. */
export function runInThread<Name extends keyof Tasks>(
  store: Store,
  task: Name,
  input: Parameters<Tasks[Name]>[1],
  { onProgress, signal }: { onProgress?: OnProgress; signal?: AbortSignal } = {},
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  const worker = new Worker(new URL("./thread-entry.ts", import.meta.url), { type: "module" });
  const ended = new AbortController();
  let grace: ReturnType<typeof setTimeout> | undefined;
  return new Promise<Awaited<ReturnType<Tasks[Name]>>>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<ThreadMessage>) => {
      if ("progress" in data) onProgress?.(...data.progress);
      else if ("result" in data) resolve(data.result as Awaited<ReturnType<Tasks[Name]>>);
      else reject(fromFailure(data.failure));
    };
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new Error(event.message));
    };
    const request: ThreadRequest = {
      directory: store.directory,
      readOnly: store.database.readOnly,
      task,
      input,
    };
    worker.postMessage(request);
    const abort = (): void => {
      worker.postMessage("abort");
      grace = setTimeout(() => reject(signal!.reason), GRACE_MS);
    };
    if (signal?.aborted) abort();
    else signal?.addEventListener("abort", abort, { signal: ended.signal });
  }).finally(() => {
    ended.abort();
    clearTimeout(grace);
    worker.terminate();
  });
}
