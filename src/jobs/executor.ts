import type { Job } from "../query/job-answer.ts";
import type { Failure } from "./thread-failure.ts";
import type { RunContext } from "./kind.ts";

/** How an attempt ended. An interrupted one is nobody's failure, and does not count. */
export type Outcome<Result = unknown> = { result: Result } | { failure: Failure } | { interrupted: true };

export interface Attempt extends RunContext {
  /** Call it when the work begins, which may be long after it was handed over. */
  started(): void | Promise<void>;
}

/** Somewhere for portable jobs to run. Inputs and results are in V8's serialization, which keeps typed arrays. */
export interface Executor {
  /** How many more jobs it would take now. */
  room(): number;
  /** Never rejects, and ends promptly once the attempt's signal is aborted. */
  run(job: Pick<Job, "kind" | "parent">, input: Uint8Array, attempt: Attempt): Promise<Outcome<Uint8Array>>;
  close(): void | Promise<void>;
}
