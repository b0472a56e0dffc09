import { inspect } from "node:util";
import { InputError } from "../../errors.ts";

/** What to tell the user. Only a fault in Lithoscope itself comes with a stack trace. */
export function describeFailure(error: unknown): string {
  if (error instanceof InputError) {
    const { parameter, message } = error;
    return parameter && !message.includes(parameter) ? `${message} (${parameter})` : message;
  }
  return isSystemError(error) ? error.message : inspect(error);
}

/** A full disk, a missing permission and the like, whose message gives the cause. */
function isSystemError(error: unknown): error is Error {
  if (!(error instanceof Error)) return false;
  const { code = "" } = error as NodeJS.ErrnoException;
  return /^(E[A-Z]+|ERR_SQLITE_ERROR)$/.test(code) ||
    Object.values(Deno.errors).some((type) => error instanceof type);
}
