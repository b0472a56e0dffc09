import { InputError } from "../src/errors.ts";
import { LIMITS } from "../src/limits.ts";
import { readBody } from "./read-body.ts";

/** The body as JSON whatever its Content-Type says, since `curl -d` calls everything a form. */
export async function readJsonBody(request: Request): Promise<unknown> {
  return parseJsonBody(await readBody(request, LIMITS.queryBodyBytes));
}

export function parseJsonBody(bytes?: Uint8Array): unknown {
  const text = new TextDecoder().decode(bytes);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`the body is not JSON: ${(error as Error).message}`, { parameter: "body" });
  }
}
