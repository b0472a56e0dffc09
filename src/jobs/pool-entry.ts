/** The far side of `Pool`. */
import { deserialize, serialize } from "node:v8";
import type { OnProgress } from "./progress.ts";
import { toFailure } from "./thread-failure.ts";
import { loadKinds } from "./kind.ts";
import type { PoolMessage, PoolRequest } from "./pool.ts";

const PROGRESS_MS = 100;

const port = self as unknown as {
  onmessage(event: MessageEvent<PoolRequest>): void;
  postMessage(message: PoolMessage): void;
};

async function run({ kinds, kind: name, input }: PoolRequest): Promise<Uint8Array> {
  const kind = (await loadKinds(kinds))[name];
  if (kind?.sort !== "portable") throw new Error(`this worker cannot run a job of kind ${name}`);
  let reportedAt = -Infinity;
  const progress: OnProgress = (...progress) => {
    if (performance.now() - reportedAt < PROGRESS_MS) return;
    reportedAt = performance.now();
    port.postMessage({ progress });
  };
  // The pool aborts a job by ending its thread.
  const { signal } = new AbortController();
  return serialize(await kind.run(deserialize(input) as never, { progress, signal }));
}

port.onmessage = ({ data }) =>
  run(data).then(
    (result) => port.postMessage({ result }),
    (error) => port.postMessage({ failure: toFailure(error) }),
  );
