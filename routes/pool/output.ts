/** A representation as the bytes that are sent, made on the thread that computed it. */
import { Buffer } from "node:buffer";
import { compressed, compressedChunks, withVary } from "../compression.ts";
import type { Pieces, Representation } from "../representation.ts";

export interface Output {
  headers: Record<string, string>;
  /** Whole if it is small. */
  body: Uint8Array | AsyncIterableIterator<Uint8Array>;
  /** Whether chunks are computed only as they are read. Otherwise the thread holds the whole answer until then. */
  isLazy?: boolean;
}

const CHUNK_BYTES = 1 << 20;

export function toOutput({ body, headers }: Representation, gzip: boolean): Output {
  const inChunks = (chunks: AsyncIterableIterator<Uint8Array>): Output =>
    gzip ? compressedChunks(chunks, headers) : { body: chunks, headers: withVary(headers) };
  if (body instanceof ReadableStream) return { ...inChunks(body.values()), isLazy: true };
  if (body instanceof Uint8Array && body.length < CHUNK_BYTES) return compressed(body, headers, () => gzip);

  const chunks = chunksOf(typeof body === "string" || body instanceof Uint8Array ? [body] : body);
  const first = chunks.next().value!;
  if (first.length < CHUNK_BYTES) return compressed(first, headers, () => gzip);
  return inChunks((async function* () {
    yield first;
    yield* chunks;
  })());
}

/** Full chunks, and then one that is not full, which may be empty. */
function* chunksOf(pieces: Pieces): Generator<Uint8Array, undefined> {
  let held: Uint8Array[] = [], length = 0;
  for (const piece of pieces) {
    let bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
    while (length + bytes.length >= CHUNK_BYTES) {
      yield Buffer.concat([...held, bytes], CHUNK_BYTES);
      bytes = bytes.subarray(CHUNK_BYTES - length);
      [held, length] = [[], 0];
    }
    held.push(bytes);
    length += bytes.length;
  }
  yield Buffer.concat(held);
}
