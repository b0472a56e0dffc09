import { createHash } from "node:crypto";
import manifest from "../package.json" with { type: "json" };

export const IMMUTABLE = "public, max-age=31536000, immutable";
export const REVALIDATE = "no-cache";

/** A strong tag for an answer that `inputs` and this release determine, so it is known before the answer is. */
export function entityTag(inputs: string): string {
  return `"${createHash("sha256").update(`${manifest.version} ${inputs}`).digest("base64url").slice(0, 22)}"`;
}

/** Whether the client already has `etag`. Weak comparison (RFC 9110, 13.1.2): compressing proxies add `W/`. */
export function clientHas(request: Request, etag: string): boolean {
  return request.headers.get("if-none-match")?.includes(etag) ?? false;
}

/** Whether the client asks for an answer only if there is none. */
export function hasAny(request: Request): boolean {
  return request.headers.get("if-none-match") === "*";
}

type Tagged = Record<string, string> & { etag: string };

/** An answer's own headers and its tag. The tag of a compressed one is weak, since its bytes are not the plain ones. */
export function tagged(own: Record<string, string>, headers: Tagged): Tagged {
  return { ...own, ...headers, etag: own["content-encoding"] ? `W/${headers.etag}` : headers.etag };
}

/** It gives the tag in the form that the client has. */
export function notModified(request: Request, headers: Tagged): Response {
  const weak = `W/${headers.etag}`;
  const etag = clientHas(request, weak) ? weak : headers.etag;
  return new Response(null, { status: 304, headers: { ...headers, etag } });
}
