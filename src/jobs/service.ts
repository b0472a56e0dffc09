import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { serialize } from "node:v8";
import { BusyError, InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Job, JobCounts } from "../query/job-answer.ts";
import { disk } from "../store/disk.ts";
import { checkModelId } from "../store/models.ts";
import type { Store } from "../store/store.ts";
import type { Executor } from "./executor.ts";
import { hasEnded, type JobFilter, type Log } from "./job.ts";
import { type Kinds, loadKinds, type LocalKind } from "./kind.ts";
import { Ledger } from "./ledger.ts";
import { Pool } from "./pool.ts";
import { Runner } from "./runner.ts";
import { TIMING, type Timing } from "./timing.ts";

export type { Job };

export interface JobsOptions extends Partial<Timing> {
  redisUrl?: string;
  /** For a command, which has nothing else to do: it fails unless Redis answers within `connectMs`. */
  needsRedis?: boolean;
  /** For portable jobs in this process. Default: one a core. With Redis, 0 leaves them all to workers. */
  threads?: number;
  /** The address of a module that exports `KINDS`. */
  kinds: string;
  /** After each attempt, with the job as it then stands. */
  onSettled?(job: Job): void | Promise<void>;
  log?: Log;
}

/**
 * Any number of processes may submit and follow a data directory's jobs. The one that holds the lock runs them, and
 * when it stops or dies another takes over.
 */
export async function startJobs(store: Store, options: JobsOptions): Promise<Jobs> {
  const { redisUrl, threads = navigator.hardwareConcurrency, kinds, log = () => {} } = options;
  const timing = { ...TIMING, ...options };
  const registry = await loadKinds(kinds);
  await disk.makeFolder(join(store.directory, "locks"));
  const executor = redisUrl
    ? await (await import("./redis-executor.ts")).RedisExecutor.start({
      ...timing,
      redisUrl,
      threads,
      kinds,
      log,
    })
    : new Pool(threads, kinds);
  // No model's id starts with a dot.
  const lock = await Deno.open(join(store.directory, "locks", ".jobs"), { write: true, create: true });
  return new Jobs(store, registry, executor, lock, { ...timing, log });
}

export class Jobs {
  readonly #ledger: Ledger;
  readonly #runner: Runner;
  readonly #timer: ReturnType<typeof setInterval>;
  #hasLock = false;
  #polling?: Promise<void>;
  #stopped?: Promise<void>;

  constructor(
    private readonly store: Store,
    private readonly kinds: Kinds,
    executor: Executor,
    private readonly lock: Deno.FsFile,
    private readonly options: JobsOptions & Timing & { log: Log },
  ) {
    const ledger = this.#ledger = new Ledger(store.database);
    const onSettled = this.#afterAttempt.bind(this), { log } = options;
    this.#runner = new Runner({ store, ledger, kinds, executor, timing: options, log, onSettled });
    this.#timer = setInterval(() => this.#poll(), options.pollMs);
    this.#poll();
  }

  /** Durable at once. Gives the waiting local job that will include what is stored now. */
  request(kind: string, ref: string): Job {
    const local = this.kinds[kind] as LocalKind;
    return this.store.database.transaction(() =>
      this.#ledger.join(kind, local.claim(this.store, ref), this.options)
    );
  }

  /** Queues a portable job. `parent` adds it to a batch that has not ended. */
  submit(kind: string, input: unknown, { model, parent }: { model?: string; parent?: string } = {}): Job {
    return this.store.database.transaction(() => {
      this.checkRoom(1);
      const batch = parent === undefined ? undefined : this.get(parent);
      if (batch && (batch.kind !== "batch" || hasEnded(batch))) {
        throw new InputError(`job ${parent} is not a batch under way`, { parameter: "parent" });
      }
      const id = this.#add(kind, input, model ?? batch?.model ?? undefined, parent);
      if (batch) this.#ledger.tally(batch.id);
      return this.get(id);
    });
  }

  /** Queues a portable job for each input, all or none, and gives their parent. */
  submitBatch(kind: string, inputs: readonly unknown[], { model }: { model?: string } = {}): Job {
    if (inputs.length === 0) throw new InputError("a batch needs at least one job");
    return this.store.database.transaction(() => {
      this.checkRoom(inputs.length);
      const parent = this.#ledger.add({ kind: "batch", sort: "batch", model });
      for (const input of inputs) this.#add(kind, input, model, parent);
      this.#ledger.tally(parent);
      return this.get(parent);
    });
  }

  /** For a server, which must answer reads while `request`, `submit` or `cancel` waits for another process. */
  whenFree<T>(work: () => T): Promise<T> {
    return this.store.database.whenFree(work);
  }

  checkRoom(more: number = 1): void {
    const { queued, running } = this.counts(), open = queued + running, most = LIMITS.queuedJobs;
    if (open + more <= most) return;
    throw new BusyError(`${open} jobs are unfinished, and ${more} more would pass the limit of ${most}`);
  }

  get(id: string): Job {
    return this.#ledger.get(id);
  }

  list(filter?: JobFilter): Job[] {
    return this.#ledger.list(filter);
  }

  counts(): JobCounts {
    return this.#ledger.counts();
  }

  cancel(id: string): Job {
    const job = this.#ledger.cancel(id);
    // After the transaction that the caller may be in.
    queueMicrotask(() => this.#poll());
    return job;
  }

  /** Gives the job once it has ended, or as it stands when `stop` is called. */
  async wait(id: string, onPoll?: (job: Job) => void): Promise<Job> {
    for (let job = this.get(id);; job = this.#stopped ? job : this.get(id)) {
      onPoll?.(job);
      if (hasEnded(job) || this.#stopped) return job;
      await sleep(this.options.pollMs);
    }
  }

  /** Running jobs go back to the queue without losing an attempt. */
  stop(): Promise<void> {
    clearInterval(this.#timer);
    return this.#stopped ??= Promise.all([this.#runner.stop(), this.#polling]).then(() => {}).finally(() =>
      this.lock.close()
    );
  }

  #add(name: string, input: unknown, model?: string, parent?: string): string {
    const kind = this.kinds[name];
    if (kind?.sort !== "portable") {
      throw new InputError(`${JSON.stringify(name)} is not a kind of job to submit`, { parameter: "kind" });
    }
    if (model !== undefined) checkModelId(model);
    return this.#ledger.add({
      kind: name,
      sort: "portable",
      model,
      parent,
      line: kind.ordered ? `${name} ${model}` : undefined,
      // Jobs start in this order, so a lone one goes ahead of a batch's thousands.
      notBefore: parent === undefined ? 0 : Date.now(),
      input: serialize(input),
    });
  }

  #poll(): void {
    if (this.#stopped) return;
    this.#polling ??= this.#guard(async () => {
      if (!(this.#hasLock ||= this.lock.tryLockSync(true))) return;
      await this.#runner.review();
      for (const [name, kind] of Object.entries(this.kinds)) {
        if (kind.sort !== "local" || kind.unclaimed(this.store).length === 0) continue;
        await this.whenFree(() => kind.unclaimed(this.store).forEach((model) => this.request(name, model)));
      }
      if (!this.#stopped) this.#runner.dispatch();
    }).finally(() => this.#polling = undefined);
  }

  #afterAttempt(job: Job): void {
    const { id, kind, model, state, attempts, error, result, startedAt } = job;
    const seconds = (Date.now() - Date.parse(startedAt!)) / 1000;
    const event = `job.${state === "queued" ? "retrying" : state}`;
    this.options.log(event, { job: id, kind, model, attempts, seconds, error, version: result?.version });
    this.store.refresh();
    if (this.#stopped) return;
    this.#guard(() => this.options.onSettled?.(job));
    this.#runner.dispatch();
  }

  /** Neither a full disk nor a listener's fault may end the process. The next poll tries again. */
  async #guard(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.options.log("queue.error", { error: String(error) });
    }
  }
}
