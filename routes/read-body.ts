import { Buffer } from "node:buffer";
import { InputError, TooLargeError } from "../src/errors.ts";

/** The whole body. One that declares too great a length is refused before any of it is read. */
export async function readBody(request: Request, maxBytes: number): Promise<Uint8Array<ArrayBuffer>> {
  const refuseAbove = (bytes: number): void => {
    if (bytes <= maxBytes) return;
    throw new TooLargeError(`the body is larger than ${maxBytes / 2 ** 20} MiB`, { parameter: "body" });
  };
  refuseAbove(Number(request.headers.get("content-length")) || 0);
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  try {
    for await (const chunk of request.body ?? []) {
      refuseAbove(bytes += chunk.length);
      chunks.push(chunk);
    }
  } catch (error) {
    throw error instanceof InputError ? error : new InputError("the body ended early", { parameter: "body" });
  }
  return new Uint8Array(Buffer.concat(chunks));
}
