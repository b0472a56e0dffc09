import parseRange from "range-parser";
import { Spool } from "./pool/spool.ts";
import { problem } from "./problem.ts";
import { respond } from "./respond.ts";

/** The part of `body` that a Range header asks for (RFC 9110, 14), as GDAL's /vsicurl/ needs, or all of it. */
export function rangeResponse(
  request: Request,
  body: Uint8Array | Spool,
  shared: Record<string, string>,
): Response {
  const headers = { ...shared, "accept-ranges": "bytes" };
  const ranges = requestedRanges(request, body.length, shared.etag);
  if (ranges === -1) {
    const members = { detail: `The range is outside the file's ${body.length} bytes.`, parameter: "Range" };
    return problem(416, members, { "content-range": `bytes */${body.length}` });
  }
  // A server may answer a malformed range, or several, with the whole file.
  if (ranges === undefined || ranges === -2 || ranges.type !== "bytes" || ranges.length !== 1) {
    return respond(body, { ...headers, "content-length": `${body.length}` });
  }
  const { start, end } = ranges[0]!;
  const part = body instanceof Spool ? body.stream(start, end + 1) : body.subarray(start, end + 1);
  return new Response(part as BodyInit, {
    status: 206,
    headers: {
      ...headers,
      "content-length": `${end + 1 - start}`,
      "content-range": `bytes ${start}-${end}/${body.length}`,
    },
  });
}

function requestedRanges(
  request: Request,
  size: number,
  etag?: string,
): ReturnType<typeof parseRange> | undefined {
  const range = request.headers.get("range");
  const ifRange = request.headers.get("if-range");
  if (request.method !== "GET" || !range?.startsWith("bytes=")) return undefined;
  if (ifRange !== null && ifRange !== etag) return undefined;
  // A suffix that is longer than the file means all of it (14.1.2), which the parser does not know.
  const clamped = range.replace(/(?<=[=,]\s*-)\d+/g, (length) => `${Math.min(Number(length), size)}`);
  return parseRange(size, clamped, { combine: true });
}
