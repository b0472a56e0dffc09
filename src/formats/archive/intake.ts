import { TooLargeError } from "../../errors.ts";

/** The running account of one import: bytes against the limit, progress, and what was passed over. */
export class Intake {
  readonly skipped: string[] = [];
  storedBytes = 0;
  #doneBytes = 0;
  #unpackedBytes = 0;

  constructor(
    private readonly options: { maxBytes?: number; onProgress?(done: number, total: number): void },
  ) {}

  /** Without a stated limit, what one typed array can safely hold. */
  get room(): number {
    return Math.min(2 ** 32 - 1, (this.options.maxBytes ?? Infinity) - this.#unpackedBytes);
  }

  tooLarge(file: string): TooLargeError {
    const limit = Math.min(this.options.maxBytes ?? Infinity, 2 ** 32 - 1);
    return new TooLargeError(`holds more than the limit of ${limit} bytes, after decompression`, { file });
  }

  spend(bytes: number, file: string): void {
    if (bytes > this.room) throw this.tooLarge(file);
    this.#unpackedBytes += bytes;
  }

  refund(bytes: number): void {
    this.#unpackedBytes -= bytes;
  }

  advance(storedBytes: number): void {
    this.#doneBytes = Math.min(this.storedBytes, this.#doneBytes + storedBytes);
    this.options.onProgress?.(Math.floor(this.#doneBytes), this.storedBytes);
  }
}
