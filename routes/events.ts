import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { BusyError } from "../src/errors.ts";
import { followEvents } from "../src/jobs/event-feed.ts";
import type { Jobs } from "../src/jobs/service.ts";
import type { Store } from "../src/store/store.ts";
import { checkInput, singleValues } from "./check-input.ts";
import { READ_HEADERS } from "./cors.ts";
import { text } from "./parameters.ts";
import { respond } from "./respond.ts";

export const EVENT_LIMITS = { listeners: 1000, unreadBytes: 256 * 1024 } as const;
const POLL_MS = 200;
const HEARTBEAT_MS = 15_000;

const HEADERS = {
  ...READ_HEADERS,
  "content-type": "text/event-stream",
  "cache-control": "no-store, no-transform",
  // Or nginx would hold events back.
  "x-accel-buffering": "no",
};

const Query = z.object({ model: text("Only this model's events.").optional() });
const encoder = new TextEncoder();

interface Listener {
  model?: string;
  stream: ReadableStreamDefaultController<Uint8Array>;
}

/** Events come from the store, so they are the same with `jobs` and without. */
export function addEventsRoute(
  app: OpenAPIHono,
  { store, stopping }: { store: Store; jobs?: Jobs; stopping?: AbortSignal },
): void {
  const audience = new Audience(store);
  stopping?.addEventListener("abort", () => audience.dismiss());

  const summary = "Server-sent `job` and `version` events";
  app.openAPIRegistry.registerPath({
    method: "get",
    path: "/v1/events",
    operationId: "getEvents",
    tags: ["Jobs"],
    summary,
    request: { query: Query },
    responses: { 200: { description: summary, content: { "text/event-stream": { schema: z.string() } } } },
  });
  app.get("/v1/events", (c) => {
    const { model } = checkInput(Query, singleValues(c.req.queries(), ["model"]));
    const isOver = c.req.method === "HEAD" || stopping?.aborted;
    return respond(isOver ? "" : audience.admit(model?.toLowerCase()), HEADERS);
  });
}

/** Polls the store while anyone listens. */
class Audience {
  readonly #listeners = new Set<Listener>();
  #timers: ReturnType<typeof setInterval>[] = [];

  constructor(private readonly store: Store) {}

  admit(model?: string): ReadableStream<Uint8Array> {
    if (this.#listeners.size >= EVENT_LIMITS.listeners) {
      throw new BusyError(`the event stream has its limit of ${EVENT_LIMITS.listeners} listeners`);
    }
    if (this.#listeners.size === 0) this.#watch();
    let listener: Listener;
    return new ReadableStream<Uint8Array>({
      start: (stream) => {
        this.#listeners.add(listener = { model, stream });
        stream.enqueue(encoder.encode(": listening\n\n"));
      },
      cancel: () => this.#forget(listener),
    }, new ByteLengthQueuingStrategy({ highWaterMark: EVENT_LIMITS.unreadBytes }));
  }

  dismiss(): void {
    for (const listener of this.#listeners) {
      listener.stream.close();
      this.#forget(listener);
    }
  }

  #watch(): void {
    const news = followEvents(this.store);
    const poll = (): void => {
      try {
        for (const { event, data } of news()) {
          this.#send(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`, data.model?.toLowerCase() ?? null);
        }
      } catch (error) {
        console.error(error);
        this.dismiss();
      }
    };
    this.#timers = [setInterval(poll, POLL_MS), setInterval(() => this.#send(":\n\n"), HEARTBEAT_MS)];
  }

  /** With no `model`, to everyone. */
  #send(message: string, model?: string | null): void {
    const bytes = encoder.encode(message);
    for (const listener of this.#listeners) {
      if (model !== undefined && listener.model !== undefined && listener.model !== model) continue;
      if (listener.stream.desiredSize! > 0) listener.stream.enqueue(bytes);
      else {
        listener.stream.error(new Error("a listener fell too far behind the event stream"));
        this.#forget(listener);
      }
    }
  }

  #forget(listener: Listener): void {
    this.#listeners.delete(listener);
    if (this.#listeners.size === 0) this.#timers.forEach((timer) => clearInterval(timer));
  }
}
