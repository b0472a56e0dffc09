import { NotFoundError } from "../errors.ts";
import { type Job, JOB_STATES, type JobCounts, type JobState } from "../query/job-answer.ts";
import type { Database } from "../store/database.ts";
import type { JobFilter } from "./job.ts";

interface Row {
  id: number;
  kind: string;
  model: string | null;
  parent: number | null;
  state: JobState;
  attempts: number;
  progress: string | null;
  children: string | null;
  error: string | null;
  result: string | null;
  created_at: number;
  started_at: number | null;
  finished_at: number | null;
  changed: number;
}

/** Reads the jobs of a data directory, which may be read-only. */
export class JobRecords {
  constructor(protected readonly database: Database) {}

  find(id: string): Job | undefined {
    return /^[1-9]\d{0,14}$/.test(id) ? this.where("id = ?", id)[0] : undefined;
  }

  get(id: string): Job {
    const job = this.find(id);
    if (job) return job;
    throw new NotFoundError(`there is no job ${JSON.stringify(id)}`, { parameter: "job" });
  }

  /** Newest first. */
  list({ model, state, parent, limit = 100 }: JobFilter = {}): Job[] {
    return this.where(
      "parent IS ?1 AND (?2 IS NULL OR model = ?2) AND (?3 IS NULL OR state = ?3) ORDER BY id DESC LIMIT ?4",
      parent === undefined ? null : this.get(parent).id,
      model ?? null,
      state ?? null,
      limit,
    );
  }

  /** Of all jobs, or of one's children. */
  counts(parent?: string): JobCounts {
    type Count = { state: JobState; n: number };
    const select = "SELECT state, count(*) AS n FROM jobs";
    const rows = parent === undefined
      ? this.database.all<Count>(`${select} GROUP BY state`)
      : this.database.all<Count>(`${select} WHERE parent = ? GROUP BY state`, parent);
    return Object.fromEntries(
      JOB_STATES.map((state) => [state, rows.find((row) => row.state === state)?.n ?? 0]),
    ) as JobCounts;
  }

  /** Gives a function that returns the parentless jobs that have changed since it was last called. */
  follow(): () => Job[] {
    const latest = (): number =>
      this.database.get<{ n: number }>("SELECT max(changed) AS n FROM jobs")!.n ?? 0;
    let seen = latest();
    return () => {
      const upTo = latest();
      const jobs = this.where(
        "changed > ? AND changed <= ? AND +parent IS NULL ORDER BY changed",
        seen,
        upTo,
      );
      seen = upTo;
      return jobs;
    };
  }

  protected where(clause: string, ...values: (string | number | null)[]): Job[] {
    return this.database.all<Row>(`SELECT * FROM jobs WHERE ${clause}`, ...values).map(toJob);
  }
}

function toJob(row: Row): Job {
  const time = (ms: number | null): string | null => ms === null ? null : new Date(ms).toISOString();
  return {
    id: String(row.id),
    kind: row.kind,
    model: row.model,
    parent: row.parent === null ? null : String(row.parent),
    state: row.state,
    progress: JSON.parse(row.progress ?? "null"),
    children: JSON.parse(row.children ?? "null"),
    attempts: row.attempts,
    error: row.error,
    result: JSON.parse(row.result ?? "null"),
    createdAt: time(row.created_at)!,
    startedAt: time(row.started_at),
    finishedAt: time(row.finished_at),
  };
}
