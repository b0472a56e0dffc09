import { startInbox } from "../src/workflows/import/inbox.ts";
import { resolveRetention } from "../src/workflows/history/prune.ts";
import { readByWorker } from "../src/workflows/import/read-kind.ts";
import { type Job, startJobs } from "../src/jobs/service.ts";
import { InputError } from "../src/errors.ts";
import { log, logJobEvent } from "../src/log.ts";
import type { Store } from "../src/store/store.ts";
import { KINDS_MODULE } from "../src/workflows/kinds.ts";
import { type AppOptions, createApp } from "./app.ts";
import { ReadPool } from "./pool/read-pool.ts";
import { withRepeats } from "./repeats.ts";
import { RequestMeter } from "./request-meter.ts";
import { warmTiles } from "./warm-tiles.ts";

export interface ServiceOptions extends Pick<AppOptions, "publicUrl" | "token"> {
  redisUrl?: string;
  /** A folder to watch for station files. */
  inbox?: string;
  /** For station-sized jobs. */
  threads?: number;
  /** For costly reads. Default: 0, which leaves them on the caller's thread. */
  readThreads?: number;
}

export interface Service {
  fetch(request: Request): Response | Promise<Response>;
  /** Ends event streams and puts running jobs back in the queue. The store stays open. */
  stop(): Promise<void>;
}

/** The app, with its jobs, inbox, metrics and log. On a read-only store it only answers. */
export async function startService(store: Store, options: ServiceOptions = {}): Promise<Service> {
  const { publicUrl, token, redisUrl, threads, readThreads } = options;
  const { readOnly } = store.database;
  if (readOnly && options.inbox) {
    throw new InputError("a read-only server can have no inbox", { parameter: "inbox" });
  }
  // A retention that is none is reported now, and not after the first build.
  resolveRetention();
  const stopping = new AbortController();
  const warming = new Map<string, AbortController>();

  async function onSettled({ kind, model: id, result }: Job): Promise<void> {
    if (kind !== "build" || !result?.published) return;
    const model = store.model(`${id}@${result.version}`), own = new AbortController();
    warming.get(model.id)?.abort();
    warming.set(model.id, own);
    const tiles = await warmTiles(app, model, AbortSignal.any([own.signal, stopping.signal]));
    if (!stopping.signal.aborted) {
      log("info", "tiles warmed", { model: model.id, version: model.version, tiles });
    }
  }

  const jobs = readOnly
    ? undefined
    : await startJobs(store, { kinds: KINDS_MODULE, redisUrl, threads, onSettled, log: logJobEvent });
  const meter = new RequestMeter();
  const pool = readThreads ? new ReadPool(readThreads, { directory: store.directory, publicUrl }) : undefined;
  const app = createApp({ store, publicUrl, token, jobs, meter, pool, stopping: stopping.signal });
  let inbox: ReturnType<typeof startInbox> | undefined;
  try {
    if (jobs && options.inbox) {
      inbox = startInbox(store, jobs, options.inbox, {
        log,
        delegate: redisUrl ? readByWorker(jobs) : undefined,
      });
    }
  } catch (error) {
    await jobs?.stop();
    throw error;
  }
  return {
    fetch: meter.watch(
      app.routes.map(({ path }) => path),
      withRepeats(store, (request) => app.fetch(request)),
    ),
    async stop(): Promise<void> {
      stopping.abort();
      pool?.close();
      await Promise.all([inbox?.stop(), jobs?.stop()]);
    },
  };
}
