import type { RedisOptions } from "./redis.ts";

/** A Redis that hovers at its limit is one spell, which ends after this long with no refusal. */
const CALM_MS = 60_000;
const LONGEST_PAUSE_MS = 5000;

/** Follows the spells in which Redis is at its `maxmemory`. Each is logged once. */
export class MemoryWatch {
  /** When Redis last refused a write, by `performance.now`. */
  refusedAt = -Infinity;
  #pauseMs = 0;
  #resumesAt = 0;

  constructor(private readonly options: Pick<RedisOptions, "redisUrl" | "pollMs" | "log">) {}

  get isShort(): boolean {
    return performance.now() - this.refusedAt < CALM_MS;
  }

  /** How long to leave Redis alone. */
  get waitMs(): number {
    return Math.max(0, this.#resumesAt - performance.now());
  }

  /** Whether the error says that Redis is full. If so, a pause begins that is twice as long as the last. */
  notice(error: unknown): boolean {
    if (!/\bOOM\b/.test(String(error))) return false;
    const { redisUrl, pollMs, log } = this.options;
    if (!this.isShort) {
      log("redis.full", {
        error: `Redis at ${
          new URL(redisUrl).host
        } is out of memory. Jobs wait until it has room: raise its maxmemory`,
      });
    }
    this.refusedAt = performance.now();
    if (this.waitMs > 0) return true;
    this.#pauseMs = Math.min(2 * this.#pauseMs || pollMs, LONGEST_PAUSE_MS);
    this.#resumesAt = this.refusedAt + this.#pauseMs;
    return true;
  }

  /** A job got through, so the next pause is short again. */
  relax(): void {
    this.#pauseMs = 0;
  }
}
