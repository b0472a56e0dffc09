/** What the server and its workers agree on. */
import { Redis } from "ioredis";
import software from "../../package.json" with { type: "json" };
import { InputError } from "../errors.ts";
import type { Log } from "./job.ts";

/** Another release could give other numbers, so each has its own queue. */
export const QUEUE_NAME = `lithoscope-${software.version}`;

export interface Offer {
  /** Base64, as a result is. */
  input: string;
  /** The key of a set that holds the job's id for as long as its server is alive and wants the result. */
  wanted: string;
}

export interface RedisOptions {
  redisUrl: string;
  threads: number;
  kinds: string;
  pollMs: number;
  leaseMs: number;
  log: Log;
}

/** It reconnects for ever, and logs each loss and return once. */
export function connect({ redisUrl, log }: RedisOptions): Redis {
  // The address may hold a password, so it is not quoted.
  if (!/^rediss?:\/\//.test(redisUrl) || !URL.canParse(redisUrl)) {
    throw new InputError("LITHOSCOPE_REDIS_URL must be a redis:// or rediss:// address");
  }
  const redis = new Redis(redisUrl, {
    maxRetriesPerRequest: null,
    retryStrategy: (times) => Math.min(100 * times, 2000),
  });
  let isDown = false;
  redis.on("error", (error: Error) => {
    if (!isDown) log("redis.down", { error: error.message });
    isDown = true;
  });
  redis.on("ready", () => {
    if (isDown) log("redis.up", {});
    isDown = false;
  });
  // BullMQ makes copies for blocking commands, and leaves them retrying if Redis is down when it is closed.
  const copies: Redis[] = [];
  const [duplicate, disconnect] = [redis.duplicate.bind(redis), redis.disconnect.bind(redis)];
  redis.duplicate = ((override: object) => {
    copies.push(duplicate(override).on("error", () => {}));
    return copies.at(-1);
  }) as Redis["duplicate"];
  redis.disconnect = (reconnect) => {
    if (!reconnect) { for (const copy of copies) copy.on("error", () => {}).disconnect(); }
    disconnect(reconnect);
  };
  return redis;
}

/** While Redis is down its commands wait, and a stop must not wait with them. */
export function briefly(work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, 1500);
    work.catch(() => {}).then(() => resolve(clearTimeout(timer)));
  });
}
