import { setTimeout } from "node:timers";
import { IDLE_MS } from "./spool.ts";

/** An answer that is computed as its one client reads it. It is given up if that client stalls or never comes. */
export class Download {
  isTaken = false;
  readonly #idle = setTimeout(() => this.cancel(), IDLE_MS).unref();
  #isCancelled = false;

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  take(): ReadableStream<Uint8Array> {
    this.isTaken = true;
    return new ReadableStream({
      pull: async (stream) => {
        this.#idle.refresh();
        const { done, value } = await this.chunks.next();
        // A download that was cut short must not look complete.
        if (this.#isCancelled) return stream.error(new Error("the download was left unread for too long"));
        if (!done) return stream.enqueue(value);
        this.#idle.close();
        stream.close();
      },
      cancel: () => this.cancel(),
    }, { highWaterMark: 0 });
  }

  async cancel(): Promise<void> {
    this.#isCancelled = true;
    this.#idle.close();
    await this.chunks.return?.().catch(() => {});
  }
}
