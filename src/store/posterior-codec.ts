/**
 * A posterior or a published grid as bytes: the length of a JSON header as a little-endian uint32, the header, then each typed array,
 * all padded to four bytes. In the header an array is `{"$float32": length}` or `{"$uint32": length}`.
 */
import { Buffer } from "node:buffer";
import type { Posterior } from "../posterior/posterior.ts";
import type { GridModel } from "../volume/grid-model.ts";
import { bloscCount, bloscLength, fromBlosc, toBlosc } from "./zarr-blosc.ts";
import { bytesOf, compress, decompress } from "./zstd.ts";

/** Equal posteriors give equal bytes, whatever the order of their keys. */
export function encodePosterior(posterior: Posterior | GridModel): Uint8Array {
  const pieces = encodePieces(posterior);
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** The same bytes, as the header and a view of each array. */
export function encodePieces(posterior: Posterior | GridModel): [head: Uint8Array, ...arrays: Uint8Array[]] {
  const arrays: Uint8Array[] = [];
  const header = new TextEncoder().encode(JSON.stringify(posterior, (_, value) => {
    if (value instanceof Float32Array || value instanceof Uint32Array) {
      arrays.push(bytesOf(value));
      return { [value instanceof Float32Array ? "$float32" : "$uint32"]: value.length };
    }
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    const isRecord = value && typeof value === "object" && !Array.isArray(value);
    return isRecord ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1)) : value;
  }));
  const head = new Uint8Array(4 + padded(header.length));
  new DataView(head.buffer).setUint32(0, header.length, true);
  head.set(header, 4);
  return [head, ...arrays];
}

/** The arrays are views of `bytes`, or of `arrays` if it is given in pieces. */
export function decodePosterior<T extends Posterior | GridModel = Posterior>(
  bytes: Uint8Array,
  arrays?: Uint8Array[],
): T {
  const headerLength = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  let [at, taken] = [4 + padded(headerLength), 0];
  const revive = (node: Record<string, unknown>): unknown => {
    if ("$number" in node) return Number(node.$number);
    const length = node.$float32 ?? node.$uint32;
    if (typeof length === "number") {
      const Kind = "$float32" in node ? Float32Array : Uint32Array;
      const { buffer, byteOffset } = arrays?.[taken++] ?? bytes.subarray(at, at += 4 * length);
      return new Kind(buffer as ArrayBuffer, byteOffset, length);
    }
    for (const [key, value] of Object.entries(node)) {
      if (value && typeof value === "object") node[key] = revive(value as Record<string, unknown>);
    }
    return node;
  };
  return revive(JSON.parse(new TextDecoder().decode(bytes.subarray(4, 4 + headerLength)))) as T;
}

/**
 * What `encodePosterior` gave, without loss: its arrays as a Blosc chunk, each word XORed with the one before it, which
 * empties the bits that neighbours in a profile share; then its header as a zstd frame.
 */
export function compressPosterior(bytes: Uint8Array): Uint8Array {
  const start = 4 + padded(new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true));
  const words = new Int32Array(bytes.slice(start).buffer);
  for (let i = words.length - 1; i > 0; i--) words[i]! ^= words[i - 1]!;
  return Buffer.concat([toBlosc(words), compress(bytes.subarray(0, start))]);
}

/** It also takes the whole as one zstd frame, as grids and all of format 1 are stored. */
export function decompressPosterior(data: Uint8Array): Uint8Array {
  const length = bloscLength(data);
  if (length === 0) return decompress(data);
  const header = decompress(data.subarray(length), 4096);
  const bytes = new Uint8Array(header.length + 4 * bloscCount(data));
  bytes.set(header);
  const words = new Int32Array(bytes.buffer, header.length);
  fromBlosc(data, words);
  for (let i = 1; i < words.length; i++) words[i]! ^= words[i - 1]!;
  return bytes;
}

function padded(length: number): number {
  return 4 * Math.ceil(length / 4);
}
