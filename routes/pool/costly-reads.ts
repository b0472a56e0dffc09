/**
 * Reads that could hold up other requests. Every thread of the pool builds the same routes, so a read goes to one
 * by its name, with plain data as its input. An app with no pool does the same work on its own thread.
 */
import { Buffer } from "node:buffer";
import type { OpenAPIHono } from "@hono/zod-openapi";
import { LIMITS } from "../../src/limits.ts";
import { acceptsGzip } from "../compression.ts";
import { readBody } from "../read-body.ts";
import type { Representation } from "../representation.ts";
import { type Cost, LONG } from "./cost.ts";
import { Download } from "./download.ts";
import { Flights } from "./flights.ts";
import type { Read } from "./messages.ts";
import { type Output, toOutput } from "./output.ts";
import type { ReadPool } from "./read-pool.ts";
import { type Spool, Spools } from "./spool.ts";

/** What a read gives, ready to be sent. */
export interface Answer {
  body: string | Uint8Array | Spool | ReadableStream<Uint8Array>;
  headers: Record<string, string>;
}

export interface Asking {
  request: Request;
  /** Requests with the same key and body have the same answer. */
  key: string;
  cost?: Cost;
  /** Whether the answer is never JSON or CSV. */
  isBinary?: boolean;
}

type Work<Input> = (input: Input, body?: Uint8Array<ArrayBuffer>) => Representation | Promise<Representation>;
type Shared = { body: Uint8Array | Spool | Download; headers: Record<string, string> };

const byApp = new WeakMap<OpenAPIHono, CostlyReads>();

/** The first call for an app says which pool it has. */
export function readsOf(app: OpenAPIHono, pool?: ReadPool): CostlyReads {
  if (!byApp.has(app)) byApp.set(app, new CostlyReads(pool));
  return byApp.get(app)!;
}

export class CostlyReads {
  readonly #works = new Map<string, Work<never>>();
  readonly #flights = new Flights<Shared>();
  readonly #spools = new Spools();

  constructor(readonly pool?: ReadPool) {}

  /** `work` may use the store and its input, but nothing else that differs between threads. */
  define<Input>(name: string, work: Work<Input>): (input: Input, asking: Asking) => Promise<Answer> {
    if (this.#works.has(name)) throw new Error(`two reads are named ${name}`);
    this.#works.set(name, work);
    return async (input, { request, key, cost = LONG, isBinary }) => {
      const signal = cost.lane === "long" ? this.signalOf(request) : undefined;
      const body = request.method === "POST" ? await readBody(request, LIMITS.queryBodyBytes) : undefined;
      const digest = body && Buffer.from(await crypto.subtle.digest("SHA-256", body)).toString("hex");
      const gzip = !isBinary && acceptsGzip(request);
      return await this.#share(`${name} ${gzip} ${digest} ${key}`, { name, input, body, gzip }, cost, signal);
    };
  }

  /** Says when the client has left. Without a pool nothing could be done about that. */
  signalOf(request: Request): AbortSignal | undefined {
    return this.pool && request.signal;
  }

  /** On this thread. */
  async perform({ name, input, body, gzip }: Read): Promise<Output> {
    return toOutput(await this.#works.get(name)!(input as never, body), gzip);
  }

  async #share(key: string, read: Read, cost: Cost, signal?: AbortSignal): Promise<Answer> {
    const kept = this.#spools.find(key);
    if (kept) return { body: kept, headers: kept.headers };
    const start = (abandoned?: AbortSignal): Promise<Shared> => {
      const take = (output: Output): Shared | Promise<Shared> => this.#take(key, output, abandoned);
      return this.pool?.run(read, cost, take, abandoned) ?? this.perform(read).then(take);
    };
    const { body, headers } = await this.#flights.join(key, start, signal);
    if (!(body instanceof Download)) return { body, headers };
    // Each client of a download has its own pace, so only one can have it.
    return body.isTaken ? await this.#share(key, read, cost, signal) : { body: body.take(), headers };
  }

  #take(key: string, { body, headers, isLazy }: Output, abandoned?: AbortSignal): Shared | Promise<Shared> {
    if (body instanceof Uint8Array) return { body, headers };
    if (!isLazy) return this.#spools.fill(key, headers, body, abandoned).then((body) => ({ body, headers }));
    const download = new Download(body);
    if (abandoned?.aborted) download.cancel();
    return { body: download, headers };
  }
}
