/** What passes between the server and a reading thread. */
import type { Failure } from "../../src/jobs/thread-failure.ts";

/** A read that `CostlyReads.define` named, as plain data. */
export interface Read {
  name: string;
  input: unknown;
  /** Of the request. */
  body?: Uint8Array<ArrayBuffer>;
  gzip: boolean;
}

export interface ThreadSettings {
  directory: string;
  publicUrl?: string;
}

export type Order =
  /** `unwanted` is shared memory, which the thread sees even while it computes. It holds the id of a read. */
  | { settings: ThreadSettings; unwanted: Int32Array }
  | { id: number; read: Read }
  | { id: number; then: "next" | "cancel" };

export interface Reply {
  id: number;
  failure?: Failure;
  headers?: Record<string, string>;
  isLazy?: boolean;
  /** With `headers`, the whole body, which otherwise follows in chunks. Without, a chunk, or none at the end. */
  bytes?: Uint8Array;
}
