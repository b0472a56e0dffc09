/** Where a bad input was found. Whatever is known is given. */
export interface InputLocation {
  /** The query parameter, flag or body field at fault. */
  parameter?: string;
  file?: string;
  /** Counted from 1. */
  line?: number;
}

/** A fault in what the user gave. It is shown without a stack trace. */
export class InputError extends Error {
  override name = "InputError";
  readonly parameter?: string;
  readonly file?: string;
  readonly line?: number;

  constructor(readonly reason: string, { parameter, file, line }: InputLocation = {}) {
    const place = [file, line === undefined ? undefined : `line ${line}`].filter(Boolean).join(", ");
    super(place ? `${place}: ${reason}` : reason);
    this.parameter = parameter;
    this.file = file;
    this.line = line;
  }
}

/** A model, version, station or job that does not exist. */
export class NotFoundError extends InputError {
  override name = "NotFoundError";
}

/** A well-formed request for more work than a stated limit allows. */
export class LimitError extends InputError {
  override name = "LimitError";
}

/** More bytes than a stated limit allows, before or after decompression. */
export class TooLargeError extends InputError {
  override name = "TooLargeError";
}

/** A request that would be taken if less work were waiting. */
export class BusyError extends InputError {
  override name = "BusyError";
}

/** Names for a message: the first few, and how many more there are. */
export function listNames(names: readonly (string | number)[], most = 5): string {
  const more = names.length - most;
  return names.slice(0, most).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
