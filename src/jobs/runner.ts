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
  review(): void {
    const { ledger, store } = this.parts;
    for (const [id, { aborter }] of this.#flights) {
      const job = ledger.find(id);
      if (!job || hasEnded(job)) aborter.abort();
    }
    for (const { id } of ledger.running()) {
      if (this.#flights.has(id)) continue;
      this.#fail(id, { message: "the job was cut short by a crash or a failed write" }, 0);
    }
    if (this.#progress.size === 0) return;
    const reports = [...this.#progress];
    this.#progress.clear();
    store.database.transaction(() => reports.forEach(([id, progress]) => ledger.report(id, progress)));
  }

  dispatch(): void {
    const { ledger, executor } = this.parts;
    if (![...this.#flights.values()].some(({ isLocal }) => isLocal)) {
      for (const job of ledger.due("local", 1)) if (ledger.start(job.id)) this.#launch(job, true);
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
      started() {
        try {
          if (!ledger.start(job.id)) aborter.abort();
        } catch (error) {
          complain(error);
          aborter.abort();
        }
      },
    };
    const landed = this.#attempt(job, attempt).catch((error): Outcome =>
      aborter.signal.aborted ? { interrupted: true } : { failure: toFailure(error) }
    ).then((outcome) => {
      this.#flights.delete(job.id);
      this.#progress.delete(job.id);
      this.#settle(job.id, outcome, isLocal);
      const settled = ledger.find(job.id);
      if (settled && !("interrupted" in outcome)) onSettled(settled);
    }).catch(complain);
    this.#flights.set(job.id, { isLocal, aborter, landed });
  }

  async #attempt(job: Job, attempt: Attempt): Promise<Outcome> {
    const { store, ledger, kinds, executor } = this.parts;
    const kind = kinds[job.kind];
    if (kind?.sort === "local") return { result: await kind.run(store, job, attempt) };
    const outcome = await executor.run(job, ledger.input(job.id)!, attempt);
    return "result" in outcome ? { result: deserialize(outcome.result) } : outcome;
  }

  #settle(id: string, outcome: Outcome, isLocal: boolean): void {
    const { store, ledger, kinds } = this.parts;
    if ("interrupted" in outcome) return ledger.requeue(id);
    if ("failure" in outcome) return this.#fail(id, outcome.failure);
    try {
      store.database.transaction(() => {
        const job = ledger.find(id);
        // A local job has had its effect even if a cancellation came too late, and its record must say so.
        if (!job || (job.state !== "running" && !isLocal)) return;
        const kind = kinds[job.kind]!;
        const result = kind.sort === "local" ? outcome.result : kind.finish(store, job, outcome.result);
        if (job.progress) ledger.report(id, { ...job.progress, done: job.progress.total });
        ledger.end(id, "succeeded", { result });
      });
    } catch (error) {
      this.#fail(id, toFailure(error));
    }
  }

  #fail(id: string, { message, stack, input }: Failure, retryMs: number = this.parts.timing.retryMs): void {
    const { store, ledger, timing, log } = this.parts;
    if (!input) log("job.error", { job: id, error: message, stack });
    // Anyone may read a job, so the server's paths stay in the log.
    const error = message.replaceAll(store.directory, "<data>");
    store.database.transaction(() => {
      // An attempt that failed before it began counts too.
      ledger.start(id);
      const job = ledger.find(id);
      if (job?.state !== "running") return;
      if (input || job.attempts >= timing.maxAttempts) ledger.end(id, "failed", { error });
      else ledger.requeue(id, { error, at: Date.now() + retryMs * 4 ** (job.attempts - 1) });
    });
  }
}
