import { constants, gunzipSync } from "node:zlib";
import { InputError } from "../../errors.ts";
import type { Intake } from "./intake.ts";
import { hasMagic } from "./source-file.ts";

export function isGzip(bytes: Uint8Array): boolean {
  return hasMagic(bytes, "\x1f\x8b");
}

export function gunzip(bytes: Uint8Array, file: string, intake: Intake): Uint8Array {
  try {
    // A result that fits one chunk is not copied.
    const chunkSize = Math.max(1 << 16, Math.min(statedLength(bytes), intake.room, 1 << 30) + 1);
    const plain = gunzipSync(bytes, { maxOutputLength: Math.max(1, intake.room), chunkSize });
    return new Uint8Array(plain.buffer, plain.byteOffset, plain.length);
  } catch (error) {
    if (error instanceof RangeError) throw intake.tooLarge(file);
    throw new InputError(`the gzip data is cut short or damaged (${(error as Error).message})`, { file });
  }
}

/** The last four bytes give it (RFC 1952). It is a hint, and no more than deflate's best ratio is believed. */
function statedLength(bytes: Uint8Array): number {
  if (bytes.length < 4) return 0;
  return Math.min(
    new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true),
    1032 * bytes.length,
  );
}

/** As much as the first bytes of a gzip file give; nothing if they are damaged. */
export function gunzipHead(head: Uint8Array): Uint8Array {
  try {
    return gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return new Uint8Array();
  }
}
