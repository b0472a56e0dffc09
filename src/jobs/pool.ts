import type { OnProgress } from "./progress.ts";
import { toFailure } from "./thread-failure.ts";
import type { Attempt, Executor, Outcome } from "./executor.ts";

export interface PoolRequest {
  kinds: string;
  kind: string;
  input: Uint8Array;
}

export type PoolMessage = { progress: Parameters<OnProgress> } | Outcome<Uint8Array>;

/** Long-lived threads for portable jobs, started as they are needed. */
export class Pool implements Executor {
  readonly #idle = new Set<Worker>();
  #busy = 0;

  constructor(private readonly size: number, private readonly kinds: string) {}

  room(): number {
    return this.size - this.#busy;
  }

  run({ kind }: { kind: string }, input: Uint8Array, attempt: Attempt): Promise<Outcome<Uint8Array>> {
    if (attempt.signal.aborted) return Promise.resolve({ interrupted: true });
    const [thread = new Worker(new URL("./pool-entry.ts", import.meta.url), { type: "module" })] = this.#idle;
    this.#idle.delete(thread);
    this.#busy++;
    return new Promise((resolve) => {
      let isOver = false;
      const end = (outcome: Outcome<Uint8Array>, isSound: boolean): void => {
        if (!isSound) {
          this.#idle.delete(thread);
          thread.terminate();
        }
        if (isOver) return;
        isOver = true;
        attempt.signal.removeEventListener("abort", abort);
        this.#busy--;
        if (isSound) this.#idle.add(thread);
        resolve(outcome);
      };
      // A computation that never yields would not hear a message, and a pure one has nothing to clear up.
      const abort = (): void => end({ interrupted: true }, false);
      attempt.signal.addEventListener("abort", abort);
      thread.onmessage = ({ data }: MessageEvent<PoolMessage>) =>
        "progress" in data ? attempt.progress(...data.progress) : end(data, true);
      thread.onerror = (event) => {
        event.preventDefault();
        end({ failure: toFailure(event.message) }, false);
      };
      thread.postMessage({ kinds: this.kinds, kind, input } satisfies PoolRequest);
      attempt.started();
    });
  }

  close(): void {
    for (const thread of this.#idle) thread.terminate();
    this.#idle.clear();
  }
}
