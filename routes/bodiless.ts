import { hasAny } from "./etag.ts";
import { isStreamed } from "./respond.ts";

type Fetch<Rest extends unknown[]> = (request: Request, ...rest: Rest) => Response | Promise<Response>;

/**
 * Answers, for every route, the two requests that need the outcome of a GET and not its body: HEAD, whose length
 * Hono would lose, and `If-None-Match: *`, which is 304 only if there is an answer (RFC 9110, 9.3.2 and 13.1.2).
 */
export function withBodiless<Rest extends unknown[]>(fetch: Fetch<Rest>): Fetch<Rest> {
  async function bodiless(request: Request, rest: Rest): Promise<Response> {
    const asked = new Headers(request.headers);
    asked.delete("range");
    const response = await fetch(new Request(request.url, { headers: asked }), ...rest);
    const isUnchanged = response.ok && hasAny(request);
    if (!response.body || request.method === "GET" && !isUnchanged) return response;

    const headers = new Headers(response.headers);
    if (isUnchanged || headers.has("content-length") || isStreamed(response)) await response.body.cancel();
    else headers.set("content-length", `${(await response.arrayBuffer()).byteLength}`);
    if (isUnchanged) {
      for (const name of ["content-length", "content-type", "content-encoding"]) headers.delete(name);
      return new Response(null, { status: 304, headers });
    }
    // With no body at all, Deno would state a length of 0.
    const body = headers.has("content-length") ? null : ReadableStream.from([]);
    return new Response(body, { status: response.status, headers });
  }

  return (request, ...rest) =>
    request.method === "HEAD" || request.method === "GET" && hasAny(request)
      ? bodiless(request, rest)
      : fetch(request, ...rest);
}
