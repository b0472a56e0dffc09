import { Buffer } from "node:buffer";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Job } from "../query/job-answer.ts";
import { toFailure } from "./thread-failure.ts";
import type { Attempt, Executor, Outcome } from "./executor.ts";
import { type RedisWorker, startRedisWorker } from "./redis-worker.ts";
import { MemoryWatch } from "./redis-memory.ts";
import { briefly, connect, type Offer, QUEUE_NAME, type RedisOptions, RESULT_FIELD } from "./redis.ts";

/** The most that waits in Redis for a worker. The rest waits in the ledger. */
const WINDOW = { jobs: 32, bytes: 64 * 2 ** 20 };
/** Results that a dead server never collected are dropped after this. */
const UNCOLLECTED = { age: 3600 };
/** Nothing reads BullMQ's events, which cannot be turned off. */
const STREAMS = { events: { maxLen: 100 } };

interface Offered {
  attempt: Attempt;
  bytes: number;
  madeAt: number;
  stage: "sending" | "waiting" | "started";
  progress?: string;
  end(outcome: Outcome<Uint8Array>): void;
}

/** Offers each attempt as a BullMQ job. Whatever Redis forgets is interrupted, and so is offered again. */
export class RedisExecutor implements Executor {
  /** Not stored, so that even copies of a data directory cannot take each other's results. */
  readonly #server = crypto.randomUUID();
  readonly #wanted = `lithoscope:wanted:${this.#server}`;
  readonly #offers = new Map<string, Offered>();
  readonly #redis: Redis;
  readonly #memory: MemoryWatch;
  readonly #timer: ReturnType<typeof setInterval>;
  #queue?: Queue<Offer, Outcome<string | null>>;
  #worker?: RedisWorker;
  /** How many jobs may wait in Redis. It halves when Redis is full, and grows with each result. */
  #window = WINDOW.jobs;
  #count = 0;
  #isPolling = false;

  static async start(options: RedisOptions): Promise<RedisExecutor> {
    const { redis, check } = connect(options);
    const executor = new RedisExecutor(redis, options);
    try {
      await check();
      return executor;
    } catch (error) {
      await executor.close();
      throw error;
    }
  }

  private constructor(redis: Redis, private readonly options: RedisOptions) {
    this.#redis = redis;
    this.#memory = new MemoryWatch(options);
    this.#redis.once("ready", () => {
      this.#queue = new Queue(QUEUE_NAME, { connection: this.#redis, streams: STREAMS });
      // It may still hold the results of workers that return them.
      this.#redis.xtrim(this.#queue.toKey("events"), "MAXLEN", 0).catch(() => {});
      // The connection logs its own.
      this.#queue.on("error", () => {});
      if (options.threads > 0) this.#worker = startRedisWorker({ ...options, log: () => {} });
    });
    this.#timer = setInterval(() => this.#poll(), options.pollMs);
  }

  room(): number {
    if (!this.#queue || this.#redis.status !== "ready" || this.#memory.waitMs > 0) return 0;
    const waiting = [...this.#offers.values()].filter(({ stage }) => stage !== "started");
    return waiting.reduce((sum, { bytes }) => sum + bytes, 0) < WINDOW.bytes
      ? this.#window - waiting.length
      : 0;
  }

  run(job: Pick<Job, "kind" | "parent">, input: Uint8Array, attempt: Attempt): Promise<Outcome<Uint8Array>> {
    const id = `${this.#server}-${++this.#count}`;
    const { promise, resolve } = Promise.withResolvers<Outcome<Uint8Array>>();
    const offer: Offered = {
      attempt,
      bytes: input.length,
      madeAt: performance.now(),
      stage: "sending",
      end: (outcome) => {
        if (!this.#offers.delete(id)) return;
        this.#redis.srem(this.#wanted, id).catch(() => {});
        // BullMQ removes no job that a worker holds, so the bulk of it goes first.
        this.#redis.hdel(this.#queue!.toKey(id), "data", RESULT_FIELD).catch(() => {});
        this.#queue!.remove(id).catch(() => {});
        resolve(outcome);
      },
    };
    this.#offers.set(id, offer);
    attempt.signal.addEventListener("abort", () => offer.end({ interrupted: true }));
    this.#send(id, job, input).then(() => offer.stage = "waiting", (error) => {
      this.#complain(error);
      offer.end({ interrupted: true });
    });
    return promise;
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#redis.removeAllListeners("ready");
    await this.#worker?.stop();
    if (this.#redis.status === "ready") await briefly(this.#redis.del(this.#wanted));
    if (this.#queue) await briefly(this.#queue.close());
    this.#redis.disconnect();
  }

  async #send(id: string, { kind, parent }: Pick<Job, "kind" | "parent">, input: Uint8Array): Promise<void> {
    await this.#want(id);
    if (!this.#offers.has(id)) return;
    const offer: Offer = { input: Buffer.from(input).toString("base64"), wanted: this.#wanted, apart: true };
    await this.#queue!.add(kind, offer, {
      jobId: id,
      lifo: parent === null,
      removeOnComplete: UNCOLLECTED,
      removeOnFail: UNCOLLECTED,
    });
  }

  async #want(id: string): Promise<void> {
    const key = this.#wanted;
    await Promise.all([this.#redis.sadd(key, id), this.#redis.pexpire(key, 2 * this.options.leaseMs)]);
  }

  /** Workers can take nothing from a full Redis, so the jobs that wait there go back to the ledger. */
  #complain(error: unknown): void {
    const isPaused = this.#memory.waitMs > 0;
    if (!this.#memory.notice(error)) {
      if (this.#redis.status === "ready") this.options.log("queue.error", { error: String(error) });
      return;
    }
    const waiting = [...this.#offers.values()].filter(({ stage }) => stage !== "started");
    if (!isPaused && waiting.length > 0) this.#window = Math.ceil(Math.min(this.#window, waiting.length) / 2);
    for (const offer of waiting) if (offer.stage === "waiting") offer.end({ interrupted: true });
  }

  async #poll(): Promise<void> {
    if (this.#isPolling || this.#offers.size === 0) return;
    this.#isPolling = true;
    try {
      const sent = [...this.#offers].filter(([, { stage }]) => stage !== "sending");
      await Promise.all(sent.map(([id, offer]) => this.#check(id, offer)));
      // A write, so that it also shows whether the last offer has filled Redis.
      await this.#want("");
    } catch (error) {
      if (this.#offers.size > 0) this.#complain(error);
    } finally {
      this.#isPolling = false;
    }
  }

  async #check(id: string, offer: Offered): Promise<void> {
    // `getJob` would fetch the whole input at each poll.
    const fields = ["name", "processedOn", "finishedOn", "progress"];
    const key = this.#queue!.toKey(id);
    const [[name, processedOn, finishedOn, progress], result] = await Promise.all([
      this.#redis.hmget(key, ...fields),
      this.#redis.hgetBuffer(key, RESULT_FIELD),
    ]);
    if (!name || !this.#offers.has(id)) return offer.end({ interrupted: true });
    if ((processedOn || result) && offer.stage !== "started") {
      offer.stage = "started";
      offer.attempt.started();
    }
    if (progress && progress !== offer.progress) {
      const { stage, done, total } = JSON.parse(offer.progress = progress);
      offer.attempt.progress(stage, done, total);
    }
    if (!result && !finishedOn) return;
    const outcome = result ? { result } : await this.#returned(id, offer);
    if ("result" in outcome) {
      this.#memory.relax();
      this.#window = Math.min(this.#window + 1, WINDOW.jobs);
    }
    offer.end(outcome);
  }

  async #returned(id: string, { madeAt }: Offered): Promise<Outcome<Uint8Array>> {
    const job = await this.#queue!.getJob(id), outcome = job?.returnvalue;
    if (outcome && !("result" in outcome)) return outcome;
    if (outcome?.result) return { result: Buffer.from(outcome.result, "base64") };
    // A living worker loses its lease while Redis is full.
    if (!job || outcome || this.#memory.refusedAt > madeAt) return { interrupted: true };
    return { failure: toFailure(`its worker was lost (${job.failedReason})`) };
  }
}
