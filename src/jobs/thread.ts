import type { Store } from "../store/store.ts";
import type { RunContext } from "./kind.ts";
import type { OnProgress } from "./progress.ts";
import { type Failure, fromFailure } from "./thread-failure.ts";

/** Has a store, which is the thread's own connection, only under `runInThread`. */
export type TaskContext = RunContext & { store: Store };

/** A function that its module exports under its own name. Its input and result are plain data. */
type Task<Input, Result> = (input: Input, context: TaskContext) => Result | Promise<Result>;

export interface ThreadRequest {
  module: string;
  name: string;
  input: unknown;
  data?: { directory: string; readOnly: boolean };
}

export type ThreadMessage = { progress: Parameters<OnProgress> } | { result: unknown } | { failure: Failure };

/** How long an aborted task that holds a store has to clear up. Any other has nothing to clear up. */
const GRACE_MS = 3000;

/** Runs one task at a time. Threads cannot be handed functions, so a task goes by the address of its module. */
export class Thread {
  readonly #worker = new Worker(new URL("./thread-entry.ts", import.meta.url), { type: "module" });
  hasEnded = false;

  /** An abort or a crash ends the thread. */
  run<Input, Result>(
    module: string,
    { name }: Task<Input, Result>,
    input: Input,
    { progress, signal, store }: Partial<TaskContext> = {},
  ): Promise<Result> {
    const answered = new AbortController();
    let grace: ReturnType<typeof setTimeout> | undefined;
    return new Promise<Result>((resolve, reject) => {
      const giveUp = (reason: unknown): void => (this.end(), reject(reason));
      this.#worker.onmessage = ({ data }: MessageEvent<ThreadMessage>) => {
        if ("progress" in data) progress?.(...data.progress);
        else if ("result" in data) resolve(data.result as Result);
        else reject(fromFailure(data.failure));
      };
      this.#worker.onerror = (event) => {
        event.preventDefault();
        giveUp(new Error(event.message));
      };
      const data = store && { directory: store.directory, readOnly: store.database.readOnly };
      this.#worker.postMessage({ module, name, input, data } satisfies ThreadRequest);
      const abort = (): void => {
        if (!store) return giveUp(signal!.reason);
        this.#worker.postMessage("abort");
        grace = setTimeout(() => giveUp(signal!.reason), GRACE_MS);
      };
      if (signal?.aborted) abort();
      else signal?.addEventListener("abort", abort, { signal: answered.signal });
    }).finally(() => {
      answered.abort();
      clearTimeout(grace);
    });
  }

  end(): void {
    this.hasEnded = true;
    this.#worker.terminate();
  }
}

/** Runs a task in a new thread, with its own connection to the data directory. */
export function runInThread<Input, Result>(
  module: string,
  task: Task<Input, Result>,
  input: Input,
  context: Partial<RunContext> & { store: Store },
): Promise<Result> {
  const thread = new Thread();
  return thread.run(module, task, input, context).finally(() => thread.end());
}
