import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import { type Job, Worker } from "bullmq";
import type { Progress } from "../query/job-answer.ts";
import type { Outcome } from "./executor.ts";
import { Pool } from "./pool.ts";
import { MemoryWatch } from "./redis-memory.ts";
import {
  briefly,
  connect,
  type Connection,
  type Offer,
  QUEUE_NAME,
  type RedisOptions,
  RESULT_FIELD,
} from "./redis.ts";

/**
 * Puts the result in the place of the input, unless the job is gone. A script whose first write frees memory may go
 * on in a full Redis, so finished work is never turned away.
 */
const LEAVE_RESULT = `
  if redis.call("HDEL", KEYS[1], "data") == 0 then return 0 end
  redis.call("HSET", KEYS[1], "${RESULT_FIELD}", ARGV[1])
  return 1`;

export interface RedisWorker extends Omit<Connection, "redis"> {
  /** Hands running jobs back, at no cost to their attempts. */
  stop(): Promise<void>;
}

/** Runs portable jobs from Redis, for any server. It needs no data directory. */
export function startRedisWorker(options: RedisOptions): RedisWorker {
  const { threads, kinds, pollMs, leaseMs, log } = options;
  const { redis, ...connection } = connect(options);
  const memory = new MemoryWatch(options);
  const pool = new Pool(threads, kinds);
  const stopping = new AbortController();
  let worker: Worker | undefined;

  async function run(job: Job<Offer>): Promise<Outcome<string | null>> {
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
    if (!("result" in outcome)) return outcome;
    const result = Buffer.from(outcome.result);
    if (!job.data.apart) return { result: result.toString("base64") };
    return await redis.eval(LEAVE_RESULT, 1, worker!.toKey(job.id!), result)
      ? { result: null }
      : { interrupted: true };
  }

  /** A full Redis hands out no job, and BullMQ would ask again at once. */
  class PatientWorker extends Worker {
    protected override async moveToActive(token: string, name?: string): Promise<Job> {
      while (!stopping.signal.aborted) {
        try {
          const job = await super.moveToActive(token, name);
          memory.relax();
          return job;
        } catch (error) {
          if (!memory.notice(error)) throw error;
          await sleep(memory.waitMs, undefined, { signal: stopping.signal }).catch(() => {});
        }
      }
      return undefined as never;
    }
  }

  redis.once("ready", () => {
    if (stopping.signal.aborted) return;
    worker = new PatientWorker(QUEUE_NAME, run, {
      connection: redis,
      concurrency: threads,
      lockDuration: leaseMs,
      stalledInterval: Math.ceil(leaseMs / 3),
      // The server counts the attempts, so a dead worker's job goes back to it.
      maxStalledCount: 0,
    });
    worker.on("error", (error) => {
      // Leases cannot be renewed in a full Redis, and the errors that follow from that say nothing new.
      if (memory.notice(error) || memory.isShort || redis.status !== "ready") return;
      log("worker.error", { error: error.message });
    });
  });

  return {
    ...connection,
    async stop() {
      const closed = worker?.close(redis.status !== "ready");
      stopping.abort();
      if (closed) await briefly(closed);
      pool.close();
      redis.disconnect();
    },
  };
}
