import { deserialize } from "node:v8";
import type { Job, Progress } from "../query/job-answer.ts";
import type { Store } from "../store/store.ts";
import { hasEnded, type Log } from "./job.ts";
import { type Failure, toFailure } from "./thread-failure.ts";
import type { Attempt, Executor, Outcome } from "./executor.ts";
import type { Kinds } from "./kind.ts";
import type { Ledger } from "./ledger.ts";
import type { Timing } from "./timing.ts";

export interface RunnerParts {
  store: Store;
  ledger: Ledger;
  kinds: Kinds;
  executor: Executor;
  timing: Timing;
  log: Log;
  /** After each attempt, with the job as it then stands. */
  onSettled(job: Job): void;
}

interface Flight {
  isLocal: boolean;
  aborter: AbortController;
  landed: Promise<void>;
}

/** Starts the jobs that are due and records how they end. A data directory has one runner at a time. */
export class Runner {
  readonly #flights = new Map<string, Flight>();
  readonly #progress = new Map<string, Progress>();

  constructor(private readonly parts: RunnerParts) {}

  /** Squares what is under way with the ledger, which other processes change too. */
  async review(): Promise<void> {
    const { ledger } = this.parts;
    for (const [id, { aborter }] of this.#flights) {
      const job = ledger.find(id);
      if (!job || hasEnded(job)) aborter.abort();
    }
    const abandoned = (): Job[] => ledger.running().filter(({ id }) => !this.#flights.has(id));
    if (this.#progress.size === 0 && abandoned().length === 0) return;
    await this.#write(() => {
      const reports = [...this.#progress];
      this.#progress.clear();
      for (const [id, progress] of reports) ledger.report(id, progress);
      for (const { id } of abandoned()) {
        this.#fail(id, { message: "the job was cut short by a crash or a failed write" }, 0);
      }
    });
  }

  dispatch(): void {
    const { store, ledger, executor } = this.parts;
    // Results that cannot be stored yet must not pile up in memory.
    if (store.database.hasWaitingWrites) return;
    if (![...this.#flights.values()].some(({ isLocal }) => isLocal)) {
      for (const job of ledger.due("local", 1)) this.#launch(job, true);
    }
    if (executor.room() <= 0) return;
    for (const job of ledger.due("portable", executor.room() + this.#flights.size)) {
      if (executor.room() > 0 && !this.#flights.has(job.id)) this.#launch(job, false);
    }
  }

  async stop(): Promise<void> {
    const flights = [...this.#flights.values()];
    for (const { aborter } of flights) aborter.abort();
    await Promise.all(flights.map(({ landed }) => landed));
    await this.parts.executor.close();
  }

  #launch(job: Job, isLocal: boolean): void {
    const { ledger, log, onSettled } = this.parts;
    const aborter = new AbortController();
    const complain = (error: unknown): void => log("queue.error", { job: job.id, error: String(error) });
    const attempt: Attempt = {
      signal: aborter.signal,
      progress: (stage, done, total) => this.#progress.set(job.id, { stage, done, total }),
      started: () =>
        this.#write(() => ledger.start(job.id)).catch(complain).then((isWanted) => {
          if (!isWanted) aborter.abort();
        }),
    };
    const landed = this.#attempt(job, attempt).catch((error): Outcome =>
      aborter.signal.aborted ? { interrupted: true } : { failure: toFailure(error) }
    ).then(async (outcome) => {
      try {
        await this.#settle(job.id, outcome, isLocal);
      } finally {
        this.#flights.delete(job.id);
        this.#progress.delete(job.id);
      }
      const settled = ledger.find(job.id);
      if (settled && !("interrupted" in outcome)) onSettled(settled);
    }).catch(complain);
    this.#flights.set(job.id, { isLocal, aborter, landed });
  }

  async #attempt(job: Job, attempt: Attempt): Promise<Outcome> {
    const { store, ledger, kinds, executor } = this.parts;
    const kind = kinds[job.kind];
    if (kind?.sort === "local") {
      await attempt.started();
      attempt.signal.throwIfAborted();
      return { result: await kind.run(store, job, attempt) };
    }
    const outcome = await executor.run(job, ledger.input(job.id)!, attempt);
    return "result" in outcome ? { result: deserialize(outcome.result) } : outcome;
  }

  async #settle(id: string, outcome: Outcome, isLocal: boolean): Promise<void> {
    const { store, ledger, kinds } = this.parts;
    if ("interrupted" in outcome) return await this.#write(() => ledger.requeue(id));
    if ("failure" in outcome) return await this.#write(() => this.#fail(id, outcome.failure));
    try {
      await this.#write(() => {
        const job = ledger.find(id);
        // A local job has had its effect even if a cancellation came too late, and its record must say so.
        if (!job || (job.state !== "running" && !isLocal)) return;
        const kind = kinds[job.kind]!;
        const result = kind.sort === "local" ? outcome.result : kind.finish(store, job, outcome.result);
        if (job.progress) ledger.report(id, { ...job.progress, done: job.progress.total });
        ledger.end(id, "succeeded", { result });
      });
    } catch (error) {
      await this.#write(() => this.#fail(id, toFailure(error)));
    }
  }

  /** However long another process writes, no result is given up. */
  #write<T>(work: () => T): Promise<T> {
    return this.parts.store.database.whenFree(work, Infinity);
  }

  #fail(id: string, { message, stack, input }: Failure, retryMs: number = this.parts.timing.retryMs): void {
    const { store, ledger, timing, log } = this.parts;
    if (!input) log("job.error", { job: id, error: message, stack });
    // Anyone may read a job, so the server's paths stay in the log.
    const error = message.replaceAll(store.directory, "<data>");
    // An attempt that failed before it began counts too.
    ledger.start(id);
    const job = ledger.find(id);
    if (job?.state !== "running") return;
    if (input || job.attempts >= timing.maxAttempts) ledger.end(id, "failed", { error });
    else ledger.requeue(id, { error, at: Date.now() + retryMs * 4 ** (job.attempts - 1) });
  }
}
