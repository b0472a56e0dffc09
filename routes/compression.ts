/** Gzip for JSON and CSV. */
import { pipeline, Readable } from "node:stream";
import { createGzip, gzipSync } from "node:zlib";

type Fields = Record<string, string>;

/** Less than this fits in one packet as it is. */
const LEAST_BYTES = 1400;
/** On digits, higher levels take three times as long to save a tenth. */
const LEVEL = 1;

export const VARY = { vary: "accept-encoding" };

export function isCompressible(mediaType: string = ""): boolean {
  return mediaType.endsWith("json") || mediaType.startsWith("text/csv");
}

/** RFC 9110, 12.5.3. A client that sends no such header gets plain bytes, since that is what `curl` expects. */
export function acceptsGzip(request: Request): boolean {
  const weights = new Map<string, number>();
  for (const item of request.headers.get("accept-encoding")?.toLowerCase().split(",") ?? []) {
    weights.set(item.split(";")[0]!.trim(), Number(/;\s*q\s*=([^;]*)/.exec(item)?.[1] ?? 1));
  }
  const gzip = weights.get("gzip") ?? weights.get("x-gzip") ?? weights.get("*") ?? 0;
  return gzip > 0 && gzip >= (weights.get("identity") ?? 0);
}

export function withVary(headers: Fields): Fields {
  return isCompressible(headers["content-type"]) ? { ...headers, ...VARY } : headers;
}

/** `isWanted` is asked only of a body that is worth it. */
export function compressed<Body extends string | Uint8Array>(
  body: Body,
  headers: Fields,
  isWanted: () => boolean,
): { body: Body | Uint8Array; headers: Fields } {
  return body.length >= LEAST_BYTES && isCompressible(headers["content-type"]) && isWanted()
    ? { body: gzipSync(body, { level: LEVEL }), headers: encoded(headers) }
    : { body, headers: withVary(headers) };
}

export function compressedChunks(
  chunks: AsyncIterableIterator<Uint8Array>,
  headers: Fields,
): { body: AsyncIterableIterator<Uint8Array>; headers: Fields } {
  if (!isCompressible(headers["content-type"])) return { body: chunks, headers };
  async function* body(): AsyncGenerator<Uint8Array> {
    const gzip = createGzip({ level: LEVEL, chunkSize: 256 * 1024 });
    // A failure reaches the reader through `gzip`.
    yield* pipeline(Readable.from(chunks, { objectMode: false }), gzip, () => {});
  }
  return { body: body(), headers: encoded(headers) };
}

function encoded(headers: Fields): Fields {
  return { ...headers, ...VARY, "content-encoding": "gzip" };
}
