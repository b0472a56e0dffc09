/** The far side of `ReadThread`: the same routes, on a read-only connection of their own. */
import { AsyncLocalStorage } from "node:async_hooks";
import { checkpoint, onCheckpoint } from "../../src/checkpoint.ts";
import { toFailure } from "../../src/jobs/thread-failure.ts";
import { Store } from "../../src/store/store.ts";
import { limitPlanes } from "../../src/volume/plane-cache.ts";
import { createApp } from "../app.ts";
import { type CostlyReads, readsOf } from "./costly-reads.ts";
import { garbageCollector } from "./garbage.ts";
import type { Order, Reply } from "./messages.ts";

limitPlanes(96 << 20);
const tidy = garbageCollector();

const port = self as unknown as {
  onmessage(event: MessageEvent<Order>): void;
  postMessage(message: Reply, transfer?: ArrayBuffer[]): void;
};
const bodies = new Map<number, AsyncIterableIterator<Uint8Array>>();
/** The id of the read that is computing. Those that pause take turns. */
const current = new AsyncLocalStorage<number>();
let reads: CostlyReads;

async function obey(order: Extract<Order, { id: number }>): Promise<Reply> {
  const { id } = order;
  if ("read" in order) {
    const { headers, body, isLazy } = await current.run(id, () => (checkpoint(), reads.perform(order.read)));
    if (body instanceof Uint8Array) return { id, headers, bytes: body };
    bodies.set(id, body);
    return { id, headers, isLazy };
  }
  const body = bodies.get(id);
  const step = order.then === "next" ? await body?.next() : await body?.return?.();
  if (step && !step.done) return { id, bytes: step.value };
  bodies.delete(id);
  return { id };
}

port.onmessage = async ({ data: order }) => {
  if ("settings" in order) {
    const { directory, publicUrl } = order.settings;
    reads = readsOf(createApp({ store: Store.open(directory, { readOnly: true }), publicUrl }));
    return onCheckpoint(() => {
      tidy();
      if (Atomics.load(order.unwanted, 0) === current.getStore()) {
        throw new Error("the read is no longer wanted");
      }
    });
  }
  const reply = await obey(order).catch((error): Reply => {
    bodies.delete(order.id);
    return { id: order.id, failure: toFailure(error) };
  });
  // A copy, since the bytes may be a view of more, or be kept by the code that made them.
  const bytes = reply.bytes && new Uint8Array(reply.bytes);
  port.postMessage({ ...reply, bytes }, bytes && [bytes.buffer]);
  tidy();
};
