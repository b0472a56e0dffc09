import type { Job } from "../query/job-answer.ts";
import type { Store } from "../store/store.ts";
import type { OnProgress } from "./progress.ts";

export interface RunContext {
  progress: OnProgress;
  signal: AbortSignal;
}

/** Needs the data directory. Such jobs run one at a time, beside the portable ones and never behind them. */
export interface LocalKind {
  sort: "local";
  /** Notes that a job will cover what the model holds now. Gives the model's id. */
  claim(store: Store, ref: string): string;
  /** The models that are owed a job which nobody has asked for. */
  unclaimed(store: Store): string[];
  /** Called on the request thread, so it hands its work to another. Gives the job's result, as JSON. */
  run(store: Store, job: Job, context: RunContext): Promise<object>;
}

/** Runs on any machine. Its input and result are plain data, which may hold typed arrays. */
export interface PortableKind<Input = never, Result = unknown> {
  sort: "portable";
  /** Whether one model's jobs must take effect in the order of their submission. */
  ordered?: boolean;
  /** Pure: it may run more than once, and its thread may be ended at any moment. */
  run(input: Input, context: RunContext): Result | Promise<Result>;
  /** Takes effect once, in the transaction that marks the job succeeded. Gives the job's result, as JSON. */
  finish(store: Store, job: Job, result: Result): object | void;
}

export type Kinds = Record<string, LocalKind | PortableKind>;

/** Threads cannot be handed functions, so the registry goes by the address of a module that exports `KINDS`. */
export async function loadKinds(module: string): Promise<Kinds> {
  return (await import(module)).KINDS;
}
