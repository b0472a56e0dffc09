import { acceptsGzip, compressed } from "./compression.ts";
import type { Answer } from "./pool/costly-reads.ts";
import { Spool } from "./pool/spool.ts";
import type { Representation } from "./representation.ts";

const streamed = new WeakSet<Response>();

export function respond(body: Answer["body"], headers: Record<string, string>): Response {
  if (body instanceof Spool) {
    return new Response(body.stream(), { headers: { ...headers, "content-length": `${body.length}` } });
  }
  const response = new Response(body as BodyInit, { headers });
  if (body instanceof ReadableStream) streamed.add(response);
  return response;
}

/** Whether its body is made as it is read, so that it must not be read just to be measured. */
export function isStreamed(response: Response): boolean {
  return streamed.has(response);
}

/** What was computed on the server's own thread, which is small and whole. */
export function wholeAnswer(request: Request, { body, headers }: Representation): Answer {
  return compressed(body as string | Uint8Array, headers, () => acceptsGzip(request));
}
