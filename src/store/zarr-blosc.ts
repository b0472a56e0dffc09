/**
 * Four-byte values as a Blosc 1 chunk of one block: their first bytes, their second and so on are each a zstd frame.
 * A byte that rounding has emptied, or that neighbours share, then costs almost nothing. Blosc's own library for
 * JavaScript is asynchronous and writes no checksums.
 */
import { Buffer } from "node:buffer";
import { compress, decompress } from "./zstd.ts";

/** It saves 6% over level 1, at little cost. */
export const BLOSC_LEVEL = 3;
const WIDTH = 4;
/** Blosc's version, its compressor's, the flags for zstd and shuffled bytes, and the width of a value. */
const START = Buffer.of(2, 1, 4 << 5 | 1, WIDTH);
/** After those: the plain length, the block's, the chunk's own, and where the block starts. */
const HEADER_BYTES = 20;
/** Blosc takes a frame that is as long as its contents to be uncompressed, so one that zstd skips is added to it. */
const EMPTY_FRAME = Buffer.of(0x50, 0x2a, 0x4d, 0x18, 0, 0, 0, 0);
/** Columns are transposed this many at a time, which keeps them in the processor's cache. */
const BAND = 32;

/** `words` is a table of this many `rows`, and is stored column by column. */
export function toBlosc(words: Int32Array, rows: number = 1): Uint8Array {
  const count = words.length;
  const shuffled = new Uint8Array(WIDTH * count);
  eachRun(count, rows, (from, end, to) => {
    for (; from < end; from++, to += rows) {
      const word = words[from]!;
      shuffled[to] = word;
      shuffled[to + count] = word >> 8;
      shuffled[to + 2 * count] = word >> 16;
      shuffled[to + 3 * count] = word >> 24;
    }
  });
  const parts: Uint8Array[] = [START, new Uint8Array(HEADER_BYTES - START.length)];
  for (let byte = 0; byte < WIDTH; byte++) {
    let frame = compress(shuffled.subarray(byte * count, (byte + 1) * count), BLOSC_LEVEL);
    if (frame.length === count) frame = Buffer.concat([frame, EMPTY_FRAME]);
    parts.push(new Uint8Array(Uint32Array.of(frame.length).buffer), frame);
  }
  const chunk = Buffer.concat(parts);
  [shuffled.length, shuffled.length, chunk.length, HEADER_BYTES]
    .forEach((size, i) => chunk.writeUInt32LE(size, START.length + 4 * i));
  return chunk;
}

/** The length of the chunk that `bytes` start with, or 0 if they start with none. */
export function bloscLength(bytes: Uint8Array): number {
  return START.equals(bytes.subarray(0, START.length)) ? viewOf(bytes).getUint32(12, true) : 0;
}

/** Fills `words` with what `toBlosc` was given. */
export function fromBlosc(chunk: Uint8Array, words: Int32Array, rows: number = 1): void {
  const count = words.length, view = viewOf(chunk);
  let at = HEADER_BYTES;
  const next = (): Uint8Array => {
    const from = at + 4;
    at = from + view.getUint32(at, true);
    const bytes = decompress(chunk.subarray(from, at), count);
    if (bytes.length !== count) throw new Error(`it holds ${bytes.length} values, not ${count}`);
    return bytes;
  };
  const a = next(), b = next(), c = next(), d = next();
  eachRun(count, rows, (to, end, from) => {
    for (; to < end; to++, from += rows) {
      words[to] = a[from]! | b[from]! << 8 | c[from]! << 16 | d[from]! << 24;
    }
  });
}

/** Covers a table with runs along its rows: where each starts and ends, and where it starts once transposed. */
function eachRun(
  count: number,
  rows: number,
  visit: (start: number, end: number, transposed: number) => void,
): void {
  const columns = count / rows | 0, band = rows === 1 ? columns : BAND;
  for (let first = 0; first < columns; first += band) {
    const width = Math.min(band, columns - first);
    for (let row = 0, start = first; row < rows; row++, start += columns) {
      visit(start, start + width, first * rows + row);
    }
  }
}

/** The count of values in a chunk. */
export function bloscCount(chunk: Uint8Array): number {
  return viewOf(chunk).getUint32(START.length, true) / WIDTH;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
