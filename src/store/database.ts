import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { setTimeout as sleep } from "node:timers/promises";
import { BusyError, InputError } from "../errors.ts";
import { MIGRATIONS } from "./schema.ts";

/** How long a write waits for another process's. */
const BUSY_MS = 60_000;
const RETRY_MS = 10;

/** On macOS a plain fsync leaves the data in the drive's cache. Other systems ignore `fullfsync`. */
export const DURABLE = "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON";

/** The SQLite catalogue. A transaction that has returned is on the disk. */
export class Database {
  readonly #sqlite: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();
  readonly #waiting = new Set<symbol>();
  #inTransaction = false;

  constructor(private readonly path: string, readonly readOnly: boolean = false) {
    this.#sqlite = new DatabaseSync(path, { readOnly });
    try {
      this.#sqlite.exec(`PRAGMA busy_timeout = ${BUSY_MS}; PRAGMA foreign_keys = ON`);
      const isCurrent = this.#step() === MIGRATIONS.length;
      if (readOnly) return;
      this.#sqlite.exec(`${DURABLE}; PRAGMA journal_mode = WAL`);
      if (!isCurrent) this.#migrate();
    } catch (error) {
      this.#sqlite.close();
      throw error;
    }
  }

  get<Row>(sql: string, ...values: SQLInputValue[]): Row | undefined {
    return this.#prepare(sql).get(...values) as Row | undefined;
  }

  all<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    return this.#prepare(sql).all(...values) as Row[];
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...values: SQLInputValue[]): number {
    return Number(this.#prepare(sql).run(...values).changes);
  }

  /** All of `work`, which must not await, or none of it. Inside another transaction, it joins that one. */
  transaction<T>(work: () => T): T {
    if (this.#inTransaction) return work();
    this.run("BEGIN IMMEDIATE");
    return this.#complete(work);
  }

  /**
   * A transaction that leaves the thread free while another connection writes. Every write on a server's request
   * thread goes through it. Those that must wait take effect in the order of their calls.
   */
  async whenFree<T>(work: () => T, patienceMs: number = BUSY_MS): Promise<T> {
    const [turn, deadline] = [Symbol(), performance.now() + patienceMs];
    this.#waiting.add(turn);
    try {
      while (this.#inTransaction || this.#waiting.values().next().value !== turn || !this.#tryBegin()) {
        if (performance.now() > deadline) {
          throw new BusyError(
            `another process has been writing to the data directory for ${patienceMs / 1000} s`,
          );
        }
        await sleep(RETRY_MS);
      }
      return this.#complete(work);
    } finally {
      this.#waiting.delete(turn);
    }
  }

  get hasWaitingWrites(): boolean {
    return this.#waiting.size > 0;
  }

  close(): void {
    this.#statements.clear();
    this.#sqlite.close();
  }

  #tryBegin(): boolean {
    try {
      this.#sqlite.exec("PRAGMA busy_timeout = 0; BEGIN IMMEDIATE");
      return true;
    } catch (error) {
      if (/database is locked/.test((error as Error).message)) return false;
      throw error;
    } finally {
      this.#sqlite.exec(`PRAGMA busy_timeout = ${BUSY_MS}`);
    }
  }

  #complete<T>(work: () => T): T {
    this.#inTransaction = true;
    try {
      const result = work();
      this.run("COMMIT");
      return result;
    } catch (error) {
      // After a full disk, SQLite has rolled back already.
      if (this.#sqlite.isTransaction) this.#sqlite.exec("ROLLBACK");
      throw error;
    } finally {
      this.#inTransaction = false;
    }
  }

  #prepare(sql: string): StatementSync {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, statement = this.#sqlite.prepare(sql));
    return statement;
  }

  #step(): number {
    const step = this.get<{ user_version: number }>("PRAGMA user_version")!.user_version;
    if (step <= MIGRATIONS.length) return step;
    throw new InputError("was written by a newer Lithoscope. Upgrade to open it", { file: this.path });
  }

  #migrate(): void {
    this.transaction(() => {
      for (const sql of MIGRATIONS.slice(this.#step())) this.#sqlite.exec(sql);
      this.#sqlite.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);
    });
  }
}
