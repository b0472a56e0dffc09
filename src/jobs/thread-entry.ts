/** The far side of `Thread`. */
import type { OnProgress } from "./progress.ts";
import { toFailure } from "./thread-failure.ts";
import type { ThreadMessage, ThreadRequest } from "./thread.ts";

const port = self as unknown as {
  onmessage(event: MessageEvent<ThreadRequest | "abort">): void;
  postMessage(message: ThreadMessage): void;
};
const aborter = new AbortController();

async function run({ module, name, input, data }: ThreadRequest): Promise<unknown> {
  const store = data &&
    (await import("../store/store.ts")).Store.open(data.directory, { readOnly: data.readOnly });
  const progress: OnProgress = (...progress) => port.postMessage({ progress });
  try {
    return await (await import(module))[name](input, { progress, signal: aborter.signal, store });
  } finally {
    store?.close();
  }
}

port.onmessage = ({ data }) => {
  if (data === "abort") return aborter.abort();
  run(data).then(
    (result) => port.postMessage({ result }),
    (error) => port.postMessage({ failure: toFailure(error) }),
  );
};
