import { VARY } from "./compression.ts";
import { READ_HEADERS } from "./cors.ts";
import { clientHas, entityTag, notModified, REVALIDATE, tagged } from "./etag.ts";
import type { Answer } from "./pool/costly-reads.ts";
import type { Representation } from "./representation.ts";
import { respond, wholeAnswer } from "./respond.ts";

type Fields = Record<string, string>;

/** An answer that no single version determines. `state` must change whenever the answer does. */
export function revalidated(
  request: Request,
  state: string,
  answer: () => Representation,
  extraHeaders: Fields = {},
): Response {
  const headers = headersFor(state, extraHeaders);
  if (clientHas(request, headers.etag)) return notModified(request, headers);
  const found = wholeAnswer(request, answer());
  return respond(found.body, tagged(found.headers, headers));
}

/** The same for a costly read, to which `state` is the key. */
export async function revalidatedRead<Input>(
  request: Request,
  state: string,
  [read, input]: [(input: Input, asking: { request: Request; key: string }) => Promise<Answer>, Input],
  extraHeaders: Fields = {},
): Promise<Response> {
  const headers = headersFor(state, extraHeaders);
  if (clientHas(request, headers.etag)) return notModified(request, headers);
  const found = await read(input, { request, key: state });
  return respond(found.body, tagged(found.headers, headers));
}

function headersFor(state: string, extra: Fields): Fields & { etag: string } {
  return { ...READ_HEADERS, ...VARY, ...extra, etag: entityTag(state), "cache-control": REVALIDATE };
}
