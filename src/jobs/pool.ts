import { deserialize, serialize } from "node:v8";
import type { Attempt, Executor, Outcome } from "./executor.ts";
import { loadKinds, type RunContext } from "./kind.ts";
import type { OnProgress } from "./progress.ts";
import { toFailure } from "./thread-failure.ts";
import { Thread } from "./thread.ts";

const PROGRESS_MS = 100;

/** Long-lived threads for portable jobs, started as they are needed. */
export class Pool implements Executor {
  readonly #idle: Thread[] = [];
  #busy = 0;

  constructor(private readonly size: number, private readonly kinds: string) {}

  room(): number {
    return this.size - this.#busy;
  }

  async run({ kind }: { kind: string }, input: Uint8Array, attempt: Attempt): Promise<Outcome<Uint8Array>> {
    if (attempt.signal.aborted) return { interrupted: true };
    const idle = this.#idle.shift(), thread = idle && !idle.hasEnded ? idle : new Thread();
    this.#busy++;
    try {
      const result = thread.run(import.meta.url, runPortable, { kinds: this.kinds, kind, input }, attempt);
      attempt.started();
      return { result: await result };
    } catch (error) {
      return attempt.signal.aborted ? { interrupted: true } : { failure: toFailure(error) };
    } finally {
      this.#busy--;
      if (!thread.hasEnded) this.#idle.push(thread);
    }
  }

  close(): void {
    for (const thread of this.#idle.splice(0)) thread.end();
  }
}

/** A job, inside its thread. */
export async function runPortable(
  { kinds, kind: name, input }: { kinds: string; kind: string; input: Uint8Array },
  context: RunContext,
): Promise<Uint8Array> {
  const kind = (await loadKinds(kinds))[name];
  if (kind?.sort !== "portable") throw new Error(`this worker cannot run a job of kind ${name}`);
  let reportedAt = -Infinity;
  const progress: OnProgress = (...progress) => {
    if (performance.now() - reportedAt < PROGRESS_MS) return;
    reportedAt = performance.now();
    context.progress(...progress);
  };
  return serialize(await kind.run(deserialize(input) as never, { ...context, progress }));
}
