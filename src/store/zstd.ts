import { constants, zstdCompressSync, zstdDecompressSync } from "node:zlib";

/** Floats compress little at any level, so the fastest is used. */
export const ZSTD_LEVEL = 1;

/**
 * With a checksum, so that a damaged file is an error and never a wrong number, and with its length, without which
 * Python's numcodecs up to 0.16.1 cannot read it.
 */
export function compress(bytes: Uint8Array, level: number = ZSTD_LEVEL): Uint8Array {
  return zstdCompressSync(bytes, {
    params: { [constants.ZSTD_c_compressionLevel]: level, [constants.ZSTD_c_checksumFlag]: 1 },
    chunkSize: Math.max(1024, bytes.length + 512),
    pledgedSrcSize: bytes.length,
  });
}

/** The result starts its own buffer, so that typed arrays can view it. */
export function decompress(bytes: Uint8Array, expectedLength: number = 64 << 10): Uint8Array {
  const plain = zstdDecompressSync(bytes, { chunkSize: Math.max(1024, expectedLength + 8) });
  return plain.byteOffset === 0 && plain.buffer.byteLength < plain.length + 64
    ? plain
    : new Uint8Array(plain);
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
