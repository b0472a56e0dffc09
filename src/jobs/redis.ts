/** What the server and its workers agree on. */
import { Redis } from "ioredis";
import software from "../../package.json" with { type: "json" };
import { InputError } from "../errors.ts";
import type { Log } from "./job.ts";
import { TIMING } from "./timing.ts";

/** Another release could give other numbers, so each has its own queue. */
export const QUEUE_NAME = `lithoscope-${software.version}`;

export interface Offer {
  /** Base64. */
  input: string;
  /** The key of a set that holds the job's id for as long as its server is alive and wants the result. */
  wanted: string;
  /** Asks for the result in the job's `RESULT_FIELD`. Without it, the result is the job's return value, in base64. */
  apart?: true;
}

/** BullMQ copies a return value into its stream of events, so a result has a field of its own in the job's hash. */
export const RESULT_FIELD = "lithoscopeResult";

export interface RedisOptions {
  redisUrl: string;
  threads: number;
  kinds: string;
  pollMs: number;
  leaseMs: number;
  connectMs?: number;
  needsRedis?: boolean;
  log: Log;
}

export interface Connection {
  redis: Redis;
  /** Settles if Redis ever refuses the password. */
  refused: Promise<InputError>;
  /** Waits a little for Redis. It throws if the password is refused, or with `needsRedis` if there is no answer. */
  check(): Promise<void>;
}

/** A password that was refused is tried again only this seldom. */
const REFUSED_RETRY_MS = 60_000;

/** It reconnects for ever, and logs each cause of a loss, and each return, once. */
export function connect(
  { redisUrl, log, needsRedis, connectMs = TIMING.connectMs }: RedisOptions,
): Connection {
  // The address may hold a password, so it is not quoted.
  if (!/^rediss?:\/\//.test(redisUrl) || !URL.canParse(redisUrl)) {
    throw new InputError("LITHOSCOPE_REDIS_URL must be a redis:// or rediss:// address");
  }
  const { host } = new URL(redisUrl);
  const [refusal, answer, verdict] = [
    Promise.withResolvers<InputError>(),
    Promise.withResolvers<void>(),
    Promise.withResolvers<void>(),
  ];
  let fault: { isRefusal: boolean; error: string } | undefined;
  // A fault that `check` is about to throw is not logged as well.
  let isChecking = false;
  const redis = new Redis(redisUrl, {
    maxRetriesPerRequest: null,
    retryStrategy: (times) => fault?.isRefusal ? REFUSED_RETRY_MS : Math.min(100 * times, 2000),
  });
  const lose = (cause: string): void => {
    const isRefusal = /WRONGPASS|NOAUTH|invalid password/.test(cause);
    if (fault && (fault.isRefusal || !isRefusal)) return;
    const error = isRefusal
      ? `Redis at ${host} ${
        cause.includes("NOAUTH") ? "needs a" : "refuses the"
      } password. Correct LITHOSCOPE_REDIS_URL`
      : `Redis at ${host} cannot be reached (${cause})`;
    fault = { isRefusal, error };
    if (!isChecking) log("redis.down", { error });
    verdict.resolve();
    if (isRefusal) refusal.resolve(new InputError(error));
  };
  const silence = setTimeout(() => lose("it does not answer"), connectMs);
  Deno.unrefTimer(silence);
  redis.on("error", (error: NodeJS.ErrnoException) => lose(error.message || String(error.code)));
  redis.on("ready", () => {
    if (fault && !isChecking) log("redis.up", {});
    fault = undefined;
    clearTimeout(silence);
    answer.resolve();
    verdict.resolve();
  });

  async function check(): Promise<void> {
    isChecking = true;
    await (needsRedis
      ? briefly(Promise.race([answer.promise, refusal.promise]), connectMs)
      : briefly(verdict.promise));
    if (fault?.isRefusal) throw new InputError(fault.error);
    if (needsRedis && redis.status !== "ready") {
      lose("it does not answer");
      throw new InputError(
        `${fault!.error}. Start it, or unset LITHOSCOPE_REDIS_URL to work on this machine alone`,
      );
    }
    isChecking = false;
    if (fault) log("redis.down", { error: fault.error });
  }

  // BullMQ makes copies for blocking commands, and leaves them retrying if Redis is down when it is closed.
  const copies: Redis[] = [];
  const [duplicate, disconnect] = [redis.duplicate.bind(redis), redis.disconnect.bind(redis)];
  redis.duplicate = ((override: object) => {
    copies.push(duplicate(override).on("error", () => {}));
    return copies.at(-1);
  }) as Redis["duplicate"];
  redis.disconnect = (reconnect) => {
    if (!reconnect) { for (const copy of copies) copy.on("error", () => {}).disconnect(); }
    if (!reconnect) clearTimeout(silence);
    disconnect(reconnect);
  };
  return { redis, refused: refusal.promise, check };
}

/** While Redis is down its commands wait, and a stop must not wait with them. */
export function briefly(work: Promise<unknown>, ms: number = 1500): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    work.catch(() => {}).then(() => resolve(clearTimeout(timer)));
  });
}
