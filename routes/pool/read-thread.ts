import { fromFailure } from "../../src/jobs/thread-failure.ts";
import type { Order, Read, Reply, ThreadSettings } from "./messages.ts";
import type { Output } from "./output.ts";

/** A thread that computes reads. Unlike a job's, it keeps its store and caches, and has many answers open. */
export class ReadThread {
  hasEnded = false;
  /** Answers whose chunks have not all been taken. */
  readonly bodies = new Set<number>();
  readonly #worker = new Worker(new URL("./thread-entry.ts", import.meta.url), { type: "module" });
  readonly #awaited = new Map<number, PromiseWithResolvers<Reply>>();
  readonly #unwanted = new Int32Array(new SharedArrayBuffer(4));
  #lastId = 0;

  /** `onBodyEnd` is told when an answer in chunks is over. */
  constructor(settings: ThreadSettings, private readonly onBodyEnd: () => void) {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const awaited = this.#awaited.get(data.id);
      this.#awaited.delete(data.id);
      if (data.failure) awaited?.reject(fromFailure(data.failure));
      else awaited?.resolve(data);
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.end(new Error(`a reading thread failed: ${event.message}`));
    };
    this.#worker.postMessage({ settings, unwanted: this.#unwanted } satisfies Order);
  }

  /** Only one read at a time may have a `signal`, which stops it at its next checkpoint. */
  async run(read: Read, signal?: AbortSignal): Promise<Output> {
    const id = this.#lastId = this.#lastId % 2 ** 30 + 1;
    signal?.addEventListener("abort", () => this.#awaited.has(id) && Atomics.store(this.#unwanted, 0, id));
    const { headers, bytes, isLazy } = await this.#ask({ id, read });
    return { headers: headers!, body: bytes ?? this.#chunks(id), isLazy };
  }

  /** Whatever is under way fails with `reason`. */
  end(reason: unknown = new Error("the reading thread has ended")): void {
    this.hasEnded = true;
    this.#worker.terminate();
    for (const { reject } of this.#awaited.values()) reject(reason);
    this.#awaited.clear();
  }

  #ask(order: Extract<Order, { id: number }>): Promise<Reply> {
    if (this.hasEnded) return Promise.reject(new Error("the reading thread has ended"));
    const awaited = Promise.withResolvers<Reply>();
    this.#awaited.set(order.id, awaited);
    this.#worker.postMessage(order);
    return awaited.promise;
  }

  /** The thread makes a chunk only when it is asked for one. */
  #chunks(id: number): AsyncIterableIterator<Uint8Array> {
    let last: Promise<unknown> = Promise.resolve();
    const step = (then: "next" | "cancel"): Promise<IteratorResult<Uint8Array>> => {
      const result = last.then(async (): Promise<IteratorResult<Uint8Array>> => {
        let bytes: Uint8Array | undefined;
        try {
          if (this.bodies.has(id)) ({ bytes } = await this.#ask({ id, then }));
          return bytes ? { value: bytes } : { done: true, value: undefined };
        } finally {
          if (!bytes && this.bodies.delete(id)) this.onBodyEnd();
        }
      });
      last = result.catch(() => {});
      return result;
    };
    this.bodies.add(id);
    const chunks: AsyncIterableIterator<Uint8Array> = {
      next: () => step("next"),
      return: () => step("cancel"),
      [Symbol.asyncIterator]: () => chunks,
    };
    return chunks;
  }
}
