import { InputError } from "../errors.ts";
import type { Job, JobState, Progress } from "../query/job-answer.ts";
import { hasEnded } from "./job.ts";
import { JobRecords } from "./records.ts";
import type { Timing } from "./timing.ts";

/** How many ended jobs are kept, and how many of the batches among them keep their children. */
export const KEPT = { jobs: 1000, batches: 10 } as const;

/** Where a job runs. A batch runs nowhere: it follows its children. */
export type Sort = "local" | "portable" | "batch";

export interface NewJob {
  kind: string;
  sort: Sort;
  model?: string;
  parent?: string;
  line?: string;
  notBefore?: number;
  input?: Uint8Array;
}

/** The `not_before` of a job that waits for an earlier one in its line. */
const HELD = Number.MAX_SAFE_INTEGER;
const NEXT_CHANGE = "(SELECT coalesce(max(changed), 0) + 1 FROM jobs)";

/** Every change of a job's state. With either queue, this is the one record of what is owed and what is done. */
export class Ledger extends JobRecords {
  add({ kind, sort, model, parent, line, notBefore = 0, input }: NewJob): string {
    const { database } = this;
    return database.transaction(() => {
      const isHeld = line !== undefined && this.#firstInLine(line) !== null;
      const { id } = database.get<{ id: number }>(
        `INSERT INTO jobs (kind, sort, model, parent, line, not_before, created_at, changed)
         VALUES (?, ?, ?, ?, ?, ?, ?, ${NEXT_CHANGE}) RETURNING id`,
        kind,
        sort,
        model ?? null,
        parent ?? null,
        line ?? null,
        isHeld ? HELD : notBefore,
        Date.now(),
      )!;
      if (input) database.run("INSERT INTO job_inputs VALUES (?, ?)", id, input);
      return String(id);
    });
  }

  input(id: string): Uint8Array | undefined {
    return this.database.get<{ data: Uint8Array }>("SELECT data FROM job_inputs WHERE job = ?", id)?.data;
  }

  /** In the order in which they should start. */
  due(sort: Sort, limit: number): Job[] {
    const clause = "state = 'queued' AND sort = ? AND not_before <= ? ORDER BY not_before, id LIMIT ?";
    return this.where(clause, sort, Date.now(), limit);
  }

  running(): Job[] {
    return this.where("state = 'running' AND sort != 'batch'");
  }

  untried(kind: string, model: string): Job | undefined {
    const clause = "state = 'queued' AND sort = 'local' AND kind = ? AND model = ? AND attempts = 0";
    return this.where(clause, kind, model)[0];
  }

  /** Joins the model's waiting local job, or queues one. A running one is never joined: it has taken its input. */
  join(kind: string, model: string, { quietMs, maxWaitMs }: Timing): Job {
    const job = this.untried(kind, model) ?? this.get(this.add({ kind, sort: "local", model }));
    this.postpone(job.id, Math.min(Date.now() + quietMs, Date.parse(job.createdAt) + maxWaitMs));
    return job;
  }

  postpone(id: string, until: number): void {
    this.database.run("UPDATE jobs SET not_before = ? WHERE id = ?", until, id);
  }

  /** False if the job was not waiting. */
  start(id: string): boolean {
    return this.database.transaction(() => {
      const job = this.find(id);
      if (job?.state !== "queued") return false;
      this.#set(id, { state: "running", attempts: job.attempts + 1, started_at: Date.now(), progress: null });
      if (job.parent) this.tally(job.parent);
      return true;
    });
  }

  report(id: string, progress: Progress): void {
    if (this.find(id)?.state === "running") this.#set(id, { progress: JSON.stringify(progress) });
  }

  /** Puts a running job back. One that has not failed gets its attempt back too. */
  requeue(id: string, retry?: { error: string; at: number }): void {
    this.database.transaction(() => {
      const job = this.find(id);
      if (job?.state !== "running") return;
      const cause = retry ? { error: retry.error, not_before: retry.at } : { attempts: job.attempts - 1 };
      this.#set(id, { state: "queued", progress: null, ...cause });
      if (job.parent) this.tally(job.parent);
    });
  }

  end(id: string, state: JobState, outcome: { error?: string; result?: unknown } = {}): void {
    this.database.transaction(() => {
      const { parent } = this.get(id);
      this.#close(id, state, outcome);
      if (parent) this.tally(parent);
      else this.#trim();
    });
  }

  /** With its children. Cancelling twice is harmless. */
  cancel(id: string): Job {
    return this.database.transaction(() => {
      const job = this.get(id);
      if (job.state === "cancelled") return job;
      if (hasEnded(job)) throw new InputError(`job ${id} has already ${job.state}`, { parameter: "job" });
      for (const child of this.where("parent = ? AND finished_at IS NULL", id)) {
        this.#close(child.id, "cancelled", {});
      }
      if (job.children) this.#set(id, { children: JSON.stringify(this.counts(id)) });
      this.end(id, "cancelled");
      return this.get(id);
    });
  }

  /** Brings a batch up to date with its children, and ends it with the last. */
  tally(id: string): void {
    const batch = this.get(id);
    if (hasEnded(batch)) return;
    const children = this.counts(id);
    const { queued, running, succeeded, failed, cancelled } = children;
    const [left, done, now] = [queued + running, succeeded + failed + cancelled, Date.now()];
    const started = batch.startedAt ? Date.parse(batch.startedAt) : running > 0 ? now : null;
    const progress: Progress = { stage: "Running jobs", done, total: done + left };
    if (started && succeeded + failed > 0) {
      progress.remainingSeconds = Math.round((now - started) / 1000 * left / (succeeded + failed));
    }
    this.#set(id, {
      state: started ? "running" : "queued",
      started_at: started,
      progress: JSON.stringify(progress),
      children: JSON.stringify(children),
    });
    if (left > 0) return;
    const state = succeeded > 0 ? "succeeded" : failed > 0 ? "failed" : "cancelled";
    this.end(id, state, failed > 0 ? { error: `${failed} of ${done} jobs failed` } : {});
  }

  #close(id: string, state: JobState, { error, result }: { error?: string; result?: unknown }): void {
    const { database } = this;
    this.#set(id, {
      state,
      error: error ?? null,
      result: JSON.stringify(result ?? null),
      finished_at: Date.now(),
    });
    database.run("DELETE FROM job_inputs WHERE job = ?", id);
    const { line } = database.get<{ line: string | null }>("SELECT line FROM jobs WHERE id = ?", id)!;
    if (line === null) return;
    const release = "UPDATE jobs SET not_before = 0 WHERE id = ? AND not_before = ?";
    database.run(release, this.#firstInLine(line), HELD);
  }

  #firstInLine(line: string): number | null {
    const sql = "SELECT min(id) AS id FROM jobs WHERE line = ? AND finished_at IS NULL";
    return this.database.get<{ id: number | null }>(sql, line)!.id;
  }

  #trim(): void {
    const ended = "SELECT id FROM jobs WHERE parent IS NULL AND finished_at IS NOT NULL";
    const past = "ORDER BY changed DESC LIMIT -1 OFFSET ?";
    this.database.run(`DELETE FROM jobs WHERE id IN (${ended} ${past})`, KEPT.jobs);
    this.database.run(`DELETE FROM jobs WHERE parent IN (${ended} AND sort = 'batch' ${past})`, KEPT.batches);
  }

  #set(id: string, columns: Record<string, string | number | null | undefined>): void {
    const assignments = Object.keys(columns).map((name) => `${name} = ?`).join(", ");
    const values = Object.values(columns).map((value) => value ?? null);
    this.database.run(`UPDATE jobs SET ${assignments}, changed = ${NEXT_CHANGE} WHERE id = ?`, ...values, id);
  }
}
