import { z } from "@hono/zod-openapi";
import { integer, text } from "../../../routes/parameters.ts";
import { InputError } from "../../errors.ts";
import { log, LOG_LEVELS, setLogLevel } from "../../log.ts";
import type { Store } from "../../store/store.ts";
import { exitSoon } from "./exit.ts";
import type { Flags, GlobalFlags } from "./flags.ts";
import { print, printJson } from "./terminal.ts";

/** How long requests and jobs under way may take to finish once a stop is asked for. */
const GRACE_MS = 10_000;

export const listenFlags = {
  host: text("The address to listen on. Default: 127.0.0.1.").optional(),
  port: integer("port", "The port, or 0 for any free one. Default: 8080.")
    .refine((port) => port >= 0 && port <= 65535, "it must be from 0 to 65535").optional(),
  "public-url": text("The address that clients use, where a proxy makes it differ.")
    .refine(
      (url) => /^https?:\/\/[^?#]+$/.test(url) && URL.canParse(url),
      "it must be an http or https address",
    )
    .optional(),
  inbox: text("A folder to watch for <model>/<file>. Default: $LITHOSCOPE_INBOX.").optional(),
  "log-level": z.enum(LOG_LEVELS).describe("Default: `info`. `debug` logs every request.").optional(),
  threads: integer(
    "threads",
    "For station-sized jobs. Default: one a core. With Redis, 0 leaves them to workers.",
  )
    .refine((threads) => threads >= 0 && threads <= 1024, "it must be from 0 to 1024").optional(),
  "read-threads": integer("read-threads", "For costly reads. Default: one a core, from 2 to 8.")
    .refine((threads) => threads >= 0 && threads <= 256, "it must be from 0 to 256").optional(),
};

/** Work that goes on beside the requests, until it is done or the server stops. */
type Meanwhile = (signal: AbortSignal) => Promise<void>;

/** Serves the store until the process is told to stop. */
export async function listen(
  store: Store,
  flags: Flags<typeof listenFlags>,
  meanwhile?: Meanwhile,
): Promise<void> {
  const { startService } = await import("../../../routes/service.ts");
  setLogLevel(flags["log-level"] ?? "info");
  const service = await startService(store, {
    publicUrl: flags["public-url"]?.replace(/\/+$/, ""),
    token: Deno.env.get("LITHOSCOPE_TOKEN"),
    redisUrl: Deno.env.get("LITHOSCOPE_REDIS_URL") || undefined,
    inbox: flags.inbox || Deno.env.get("LITHOSCOPE_INBOX") || undefined,
    threads: flags.threads,
    readThreads: flags["read-threads"] ?? Math.min(8, Math.max(2, navigator.hardwareConcurrency)),
  });
  try {
    // An empty host would mean every interface.
    const server = bind(flags.host || "127.0.0.1", flags.port ?? 8080, service.fetch);
    const stopAsked = untilStopAsked(), stopping = new AbortController();
    const announced = announce(server, store, flags, stopping.signal, meanwhile);
    await Promise.race([stopAsked, announced.then(() => stopAsked)]);
    stopping.abort();
    log("info", "stopping");
    Deno.unrefTimer(setTimeout(() => {
      log("warn", "stopped", { waitedMs: GRACE_MS });
      Deno.exit(0);
    }, GRACE_MS));
    await Promise.all([service.stop(), server.shutdown(), announced]);
    log("info", "stopped");
    exitSoon();
  } finally {
    await service.stop();
  }
}

function untilStopAsked(): Promise<void> {
  // They stay for good: a terminal and the launcher each send the same interrupt.
  return new Promise((stop) => {
    for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, () => stop());
  });
}

/** A person is given the address at once. A program takes its line of JSON to mean that every model is there. */
async function announce(
  { addr: { hostname, port } }: Deno.HttpServer<Deno.NetAddr>,
  store: Store,
  flags: GlobalFlags,
  signal: AbortSignal,
  meanwhile?: Meanwhile,
): Promise<void> {
  const url = `http://${hostname.includes(":") ? `[${hostname}]` : hostname}:${port}`;
  if (!flags.json) print(`Serving ${store.modelIds().join(", ") || "no models yet"} at ${url}`);
  await meanwhile?.(signal).catch((error) => {
    if (!signal.aborted) log("error", "background work failed", { error: (error as Error).message });
  });
  if (flags.json && !signal.aborted) printJson({ url, host: hostname, port, models: store.modelIds() });
}

function bind(
  hostname: string,
  port: number,
  handler: Deno.ServeHandler<Deno.NetAddr>,
): Deno.HttpServer<Deno.NetAddr> {
  try {
    return Deno.serve({ hostname, port, onListen: () => {} }, handler);
  } catch (error) {
    const cause = error instanceof Deno.errors.AddrInUse
      ? "it is in use. Choose another with --port, or --port 0 for any"
      : (error as Error).message;
    throw new InputError(`cannot listen on ${hostname} port ${port}: ${cause}`);
  }
}
