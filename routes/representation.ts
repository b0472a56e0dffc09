/** A large body in parts, so that it is never joined. Routes on the server's own thread do not give one. */
export type Pieces = Iterable<string | Uint8Array>;

/** The body of a successful answer, with the headers that describe it. */
export interface Representation {
  /** A stream is computed as the client reads it, so it is neither shared nor served in ranges. */
  body: string | Uint8Array | Pieces | ReadableStream<Uint8Array>;
  headers: Record<string, string>;
}

export const MEDIA_TYPES = {
  json: "application/json",
  geojson: "application/geo+json",
  csv: "text/csv",
  svg: "image/svg+xml",
  png: "image/png",
  tif: "image/tiff",
  nc: "application/x-netcdf",
  zip: "application/zip",
  model96: "text/plain; charset=utf-8",
} as const;

export type Format = keyof typeof MEDIA_TYPES;

export function represent(format: Format, body: Representation["body"]): Representation {
  const headers: Record<string, string> = { "content-type": MEDIA_TYPES[format] };
  if (format === "csv") headers["content-type"] += "; charset=utf-8";
  // A figure holds users' text, and a browser that opens an SVG by itself would run any script in it.
  if (format === "svg") {
    headers["content-security-policy"] =
      "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox";
  }
  return { body, headers };
}

export function json(document: unknown): Representation {
  return represent("json", JSON.stringify(document));
}
