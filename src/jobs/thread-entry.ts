/** The far side of `runInThread`. */
import { Store } from "../store/store.ts";
import type { OnProgress } from "./progress.ts";
import { toFailure } from "./thread-failure.ts";
import { THREAD_TASKS } from "../workflows/thread-tasks.ts";
import type { ThreadMessage, ThreadRequest } from "./thread.ts";

const port = self as unknown as {
  onmessage(event: MessageEvent<ThreadRequest | "abort">): void;
  postMessage(message: ThreadMessage): void;
};
const aborter = new AbortController();

async function run({ directory, readOnly, task, input }: ThreadRequest): Promise<unknown> {
  const store = Store.open(directory, { readOnly });
  const onProgress: OnProgress = (...progress) => port.postMessage({ progress });
  try {
    return await THREAD_TASKS[task](store, input as never, onProgress, aborter.signal);
  } finally {
    store.close();
  }
}

port.onmessage = ({ data }) => {
  if (data === "abort") return aborter.abort();
  run(data).then(
    (result) => port.postMessage({ result }),
    (error) => port.postMessage({ failure: toFailure(error) }),
  );
};
