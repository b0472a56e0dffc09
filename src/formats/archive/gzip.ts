import { constants, gunzipSync } from "node:zlib";
import { InputError } from "../../errors.ts";
import type { Intake } from "./intake.ts";
import { hasMagic } from "./source-file.ts";

export function isGzip(bytes: Uint8Array): boolean {
  return hasMagic(bytes, "\x1f\x8b");
}

export function gunzip(bytes: Uint8Array, file: string, intake: Intake): Uint8Array {
  try {
    const plain = gunzipSync(bytes, { maxOutputLength: Math.max(1, intake.room), chunkSize: 1 << 16 });
    return new Uint8Array(plain.buffer, plain.byteOffset, plain.length);
  } catch (error) {
    if (error instanceof RangeError) throw intake.tooLarge(file);
    throw new InputError(`the gzip data is cut short or damaged (${(error as Error).message})`, { file });
  }
}

/** As much as the first bytes of a gzip file give; nothing if they are damaged. */
export function gunzipHead(head: Uint8Array): Uint8Array {
  try {
    return gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return new Uint8Array();
  }
}
