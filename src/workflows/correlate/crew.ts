/** Where the tasks run: on this thread, on several, or on the workers of the queue at Redis. */
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { deserialize, serialize } from "node:v8";
import { InputError } from "../../errors.ts";
import type { Executor } from "../../jobs/executor.ts";
import type { Log } from "../../jobs/job.ts";
import { Thread } from "../../jobs/thread.ts";
import { TIMING } from "../../jobs/timing.ts";
import type { Step } from "./step.ts";
import { type AnswerOf, type OrderOf, runTask, STEPS, type TaskName, TASKS_MODULE } from "./tasks.ts";

export interface CrewOptions {
  /** Default: one a core. With Redis, 0 leaves the jobs to the workers. */
  threads?: number;
  redisUrl?: string;
  log?: Log;
  /** Stops the run, which can be resumed. */
  signal?: AbortSignal;
}

/** Each job on offer is held in memory here. */
const ON_OFFER = { "station-day": 32, "pair-block": 8, stacks: 1 };

export class Crew {
  readonly #threads: Thread[] = [];

  static async start(
    { threads = navigator.hardwareConcurrency, redisUrl, log = () => {}, signal }: CrewOptions,
  ): Promise<Crew> {
    if (!redisUrl) return new Crew(Math.max(1, threads), signal);
    // Deno reads all that a literal `import()` could reach, and a run without Redis needs neither.
    const [executor, kinds] = ["../../jobs/redis-executor.ts", "../kinds.ts"].map((path) =>
      new URL(path, import.meta.url).href
    );
    const { RedisExecutor } = await import(executor!);
    const options = { ...TIMING, redisUrl, threads, log, kinds, needsRedis: true };
    return new Crew(1, signal, await RedisExecutor.start(options));
  }

  private constructor(
    private readonly size: number,
    private readonly signal?: AbortSignal,
    private readonly queue?: Executor,
  ) {}

  get isRemote(): boolean {
    return this.queue !== undefined;
  }

  /** The first failure stops the rest. */
  async each<Name extends TaskName>(
    name: Name,
    orders: OrderOf<Name>[],
    onDone: (answer: AnswerOf<Name>, index: number) => void,
  ): Promise<void> {
    const failed = new AbortController();
    const signal = AbortSignal.any([failed.signal, ...this.signal ? [this.signal] : []]);
    const lanes = Math.min(orders.length, this.queue ? ON_OFFER[name] : this.size);
    let next = 0;
    await Promise.all(Array.from({ length: lanes }, async (_, lane) => {
      try {
        while (next < orders.length && !signal.aborted) {
          const index = next++;
          onDone(await this.#run(name, orders[index], lane, signal) as AnswerOf<Name>, index);
        }
      } catch (error) {
        failed.abort(error);
      }
    }));
    signal.throwIfAborted();
  }

  async close(): Promise<void> {
    for (const thread of this.#threads) thread.end();
    await this.queue?.close();
  }

  async #run(name: TaskName, order: unknown, lane: number, signal: AbortSignal): Promise<unknown> {
    if (this.queue && name !== "stacks") return await this.#offer(this.queue, name, order, signal);
    if (this.size > 1) {
      return await (this.#threads[lane] ??= new Thread()).run(TASKS_MODULE, runTask, { name, order }, {
        signal,
      });
    }
    // A pause, in which an interrupt can be heard.
    await setImmediate();
    return runTask({ name, order });
  }

  async #offer(
    queue: Executor,
    kind: keyof typeof STEPS,
    order: unknown,
    signal: AbortSignal,
  ): Promise<unknown> {
    const step = STEPS[kind] as Step<unknown, unknown, unknown, unknown>;
    for (let failures = 0;;) {
      while (queue.room() <= 0) await sleep(TIMING.pollMs, undefined, { signal });
      signal.throwIfAborted();
      // The queue never lets go of a signal, so a shared one would keep every result alive.
      const own = new AbortController(), abort = (): void => own.abort();
      const attempt = { signal: own.signal, progress() {}, started() {} };
      signal.addEventListener("abort", abort);
      const outcome = await queue.run(
        { kind, parent: "correlate" },
        serialize(step.gather(order, true)),
        attempt,
      );
      signal.removeEventListener("abort", abort);
      if ("result" in outcome) return step.keep(order, deserialize(outcome.result));
      if ("failure" in outcome && ++failures >= TIMING.maxAttempts) {
        throw new InputError(`a ${kind} job failed ${failures} times: ${outcome.failure.message}`);
      }
    }
  }
}
