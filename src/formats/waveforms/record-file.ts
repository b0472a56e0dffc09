/** Reads parts of a file of records, without holding the whole unless it is gzipped. */
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "../../errors.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { gunzip, isGzip } from "../archive/gzip.ts";
import { Intake } from "../archive/intake.ts";

export interface RecordFile {
  length: number;
  /** Fewer bytes where the file ends. */
  read(offset: number, length: number): Uint8Array;
}

const MOST_UNZIPPED_BYTES = 1 << 29;
const MOST_NAMED = 50;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A file that cannot be read, or that `use` refuses, is added to `rejected`. */
export function withRecordFile(name: string, rejected: Rejection[], use: (file: RecordFile) => void): void {
  let descriptor: number | undefined;
  try {
    const info = statSync(name);
    if (!info.isFile()) throw new InputError("it is not a file that can be read");
    const opened = descriptor = openSync(name, "r");
    const read = (offset: number, length: number): Uint8Array => {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, info.size - offset)));
      let done = 0;
      for (let count = 1; count > 0 && done < bytes.length; done += count) {
        count = readSync(opened, bytes, done, bytes.length - done, offset + done);
      }
      return bytes.subarray(0, done);
    };
    if (!isGzip(read(0, 2))) return use({ length: info.size, read });
    const intake = new Intake({ maxBytes: MOST_UNZIPPED_BYTES });
    const plain = gunzip(read(0, MOST_UNZIPPED_BYTES), name, intake);
    use({ length: plain.length, read: (offset, length) => plain.subarray(offset, offset + length) });
  } catch (error) {
    if (error instanceof InputError) rejected.push({ name, reason: error.reason });
    else if ((error as NodeJS.ErrnoException).code) {
      rejected.push({ name, reason: `it cannot be read (${(error as NodeJS.ErrnoException).code})` });
    } else throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Names a file's damaged records by their first byte, up to a number that a person could read. */
export function damageReporter(file: string, rejected: Rejection[]): (at: number, reason: string) => void {
  let count = 0;
  return (at, reason) => {
    if (++count <= MOST_NAMED) rejected.push({ name: `${file}, byte ${at}`, reason });
    if (count === MOST_NAMED + 1) {
      rejected.push({ name: file, reason: `more of its records are skipped than the ${MOST_NAMED} named` });
    }
  };
}

/** The file that a rejection names, with or without a byte in it. */
export function rejectedFile({ name }: Rejection): string {
  return name.replace(/, byte \d+$/, "");
}
