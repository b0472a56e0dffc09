import { Buffer } from "node:buffer";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Job } from "../query/job-answer.ts";
import { toFailure } from "./thread-failure.ts";
import type { Attempt, Executor, Outcome } from "./executor.ts";
import { type RedisWorker, startRedisWorker } from "./redis-worker.ts";
import { briefly, connect, type Offer, QUEUE_NAME, type RedisOptions } from "./redis.ts";

/** The most that waits in Redis for a worker. The rest waits in the ledger. */
const WINDOW = { jobs: 32, bytes: 64 * 2 ** 20 };
/** Results that a dead server never collected are dropped after this. */
const UNCOLLECTED = { age: 3600 };

interface Offered {
  attempt: Attempt;
  bytes: number;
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
  readonly #timer: ReturnType<typeof setInterval>;
  #queue?: Queue<Offer, Outcome<string>>;
  #worker?: RedisWorker;
  #count = 0;
  #isPolling = false;

  constructor(private readonly options: RedisOptions) {
    this.#redis = connect(options);
    this.#redis.once("ready", () => {
      this.#queue = new Queue(QUEUE_NAME, { connection: this.#redis });
      // The connection logs its own.
      this.#queue.on("error", () => {});
      if (options.threads > 0) this.#worker = startRedisWorker({ ...options, log: () => {} });
    });
    this.#timer = setInterval(() => this.#poll(), options.pollMs);
  }

  room(): number {
    if (!this.#queue || this.#redis.status !== "ready") return 0;
    const waiting = [...this.#offers.values()].filter(({ stage }) => stage !== "started");
    return waiting.reduce((sum, { bytes }) => sum + bytes, 0) < WINDOW.bytes
      ? WINDOW.jobs - waiting.length
      : 0;
  }

  run(job: Pick<Job, "kind" | "parent">, input: Uint8Array, attempt: Attempt): Promise<Outcome<Uint8Array>> {
    const id = `${this.#server}-${++this.#count}`;
    const { promise, resolve } = Promise.withResolvers<Outcome<Uint8Array>>();
    const offer: Offered = {
      attempt,
      bytes: input.length,
      stage: "sending",
      end: (outcome) => {
        if (!this.#offers.delete(id)) return;
        this.#redis.srem(this.#wanted, id).catch(() => {});
        this.#queue!.remove(id).catch(() => {});
        resolve(outcome);
      },
    };
    this.#offers.set(id, offer);
    attempt.signal.addEventListener("abort", () => offer.end({ interrupted: true }));
    this.#send(id, job, input).then(() => offer.stage = "waiting", (error) => {
      this.options.log("queue.error", { error: String(error) });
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
    await this.#redis.multi().sadd(this.#wanted, id).pexpire(this.#wanted, 2 * this.options.leaseMs).exec();
    await this.#queue!.add(kind, { input: Buffer.from(input).toString("base64"), wanted: this.#wanted }, {
      jobId: id,
      lifo: parent === null,
      removeOnComplete: UNCOLLECTED,
      removeOnFail: UNCOLLECTED,
    });
  }

  async #poll(): Promise<void> {
    if (this.#isPolling || this.#offers.size === 0) return;
    this.#isPolling = true;
    try {
      await this.#redis.pexpire(this.#wanted, 2 * this.options.leaseMs);
      const sent = [...this.#offers].filter(([, { stage }]) => stage !== "sending");
      await Promise.all(sent.map(([id, offer]) => this.#check(id, offer)));
    } catch (error) {
      if (this.#offers.size > 0) this.options.log("queue.error", { error: String(error) });
    } finally {
      this.#isPolling = false;
    }
  }

  async #check(id: string, offer: Offered): Promise<void> {
    // `getJob` would fetch the whole input at each poll.
    const fields = ["name", "processedOn", "finishedOn", "progress"];
    const [name, processedOn, finishedOn, progress] = await this.#redis.hmget(
      this.#queue!.toKey(id),
      ...fields,
    );
    if (!name || !this.#offers.has(id)) return offer.end({ interrupted: true });
    if (processedOn && offer.stage !== "started") {
      offer.stage = "started";
      offer.attempt.started();
    }
    if (progress && progress !== offer.progress) {
      const { stage, done, total } = JSON.parse(offer.progress = progress);
      offer.attempt.progress(stage, done, total);
    }
    if (!finishedOn) return;
    const job = await this.#queue!.getJob(id);
    if (!job) return offer.end({ interrupted: true });
    const outcome = job.returnvalue ?? { failure: toFailure(`its worker was lost (${job.failedReason})`) };
    offer.end("result" in outcome ? { result: Buffer.from(outcome.result, "base64") } : outcome);
  }
}
