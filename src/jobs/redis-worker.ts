import { Buffer } from "node:buffer";
import { type Job, Worker } from "bullmq";
import type { Progress } from "../query/job-answer.ts";
import type { Outcome } from "./executor.ts";
import { Pool } from "./pool.ts";
import { briefly, connect, type Offer, QUEUE_NAME, type RedisOptions } from "./redis.ts";

export interface RedisWorker {
  /** Hands running jobs back, at no cost to their attempts. */
  stop(): Promise<void>;
}

/** Runs portable jobs from Redis, for any server. It needs no data directory. */
export function startRedisWorker(options: RedisOptions): RedisWorker {
  const { threads, kinds, pollMs, leaseMs, log } = options;
  const redis = connect(options);
  const pool = new Pool(threads, kinds);
  const stopping = new AbortController();

  async function run(job: Job<Offer>): Promise<Outcome<string>> {
    const isWanted = (): Promise<number> => redis.sismember(job.data.wanted, job.id!);
    if (!await isWanted()) return { interrupted: true };
    const unwanted = new AbortController();
    let news: Progress | undefined;
    const timer = setInterval(() => {
      if (redis.status !== "ready") return;
      if (news) job.updateProgress(news).catch(() => {});
      news = undefined;
      isWanted().then((wanted) => wanted || unwanted.abort(), () => {});
    }, pollMs);
    const outcome = await pool.run({ kind: job.name }, Buffer.from(job.data.input, "base64"), {
      signal: AbortSignal.any([unwanted.signal, stopping.signal]),
      progress: (stage, done, total) => news = { stage, done, total },
      started: () => log("worker.started", { offer: job.id, kind: job.name }),
    });
    clearInterval(timer);
    log("worker.ended", { offer: job.id, kind: job.name, outcome: Object.keys(outcome)[0] });
    return "result" in outcome ? { result: Buffer.from(outcome.result).toString("base64") } : outcome;
  }

  const worker = new Worker(QUEUE_NAME, run, {
    connection: redis,
    concurrency: threads,
    lockDuration: leaseMs,
    stalledInterval: Math.ceil(leaseMs / 3),
    // The server counts the attempts, so a dead worker's job goes back to it.
    maxStalledCount: 0,
  });
  worker.on("error", (error) => redis.status === "ready" && log("worker.error", { error: error.message }));

  return {
    async stop() {
      const closed = worker.close(redis.status !== "ready");
      stopping.abort();
      await briefly(closed);
      pool.close();
      redis.disconnect();
    },
  };
}
