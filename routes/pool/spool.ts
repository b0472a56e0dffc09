/** Large answers wait in files, so that a slow client holds neither a thread nor memory. */
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { setTimeout } from "node:timers";
import { BusyError } from "../../src/errors.ts";
import { log } from "../../src/log.ts";

/** Of all spools together. One answer alone may be larger. */
const MOST = { files: 256, diskBytes: 2 * 2 ** 30, memoryBytes: 256 * 2 ** 20 };
/** How long an answer is kept when nobody reads it. A client that stalls for so long is dropped. */
export const IDLE_MS = 5 * 60_000;
const READ_BYTES = 256 * 1024;

/** A file with no name, which the system frees however the process ends. Undefined where none can be made. */
function openNameless(): Deno.FsFile | undefined {
  try {
    // The launcher permits just this one name, which is free again at once.
    const path = process.env.LITHOSCOPE_SPOOL_FILE || join(tmpdir(), `lithoscope-${crypto.randomUUID()}`);
    if (Deno.permissions.querySync({ name: "write", path }).state !== "granted") return undefined;
    const file = Deno.openSync(path, { createNew: true, read: true, write: true, mode: 0o600 });
    Deno.removeSync(path);
    return file;
  } catch (error) {
    log("warn", "spooling in memory", { error: (error as Error).message });
    return undefined;
  }
}

/** The bytes of one answer. Those that the disk does not take stay in memory. */
export class Spool {
  length = 0;
  diskBytes = 0;
  /** Its writer, and the responses that are being sent. */
  users = 1;
  readonly #file = openNameless();
  readonly #inMemory: Uint8Array[] = [];
  readonly #idle: ReturnType<typeof setTimeout>;
  /** Readers share the file's position, so they take turns. */
  #turn: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(readonly headers: Record<string, string>, private readonly onClose: () => void) {
    this.#idle = setTimeout(() => this.close(), IDLE_MS).unref();
  }

  async append(chunk: Uint8Array): Promise<void> {
    this.#use();
    let written = 0;
    try {
      while (this.#file && this.#inMemory.length === 0 && written < chunk.length) {
        written += await this.#file.write(chunk.subarray(written));
      }
    } catch (error) {
      log("warn", "spooling in memory", { error: (error as Error).message });
    }
    if (written < chunk.length) this.#inMemory.push(chunk.subarray(written));
    this.diskBytes += written;
    this.length += chunk.length;
  }

  /** From `start` up to `end`, read as fast as the client takes it. */
  stream(start: number = 0, end: number = this.length): ReadableStream<Uint8Array> {
    let isOpen = true;
    const leave = (): void => {
      if (isOpen) this.users--;
      isOpen = false;
    };
    this.#use();
    this.users++;
    return new ReadableStream({
      pull: async (stream) => {
        const reading = this.#turn.then(() => this.#read(start, Math.min(end - start, READ_BYTES)));
        this.#turn = reading.catch(leave);
        const bytes = await reading;
        if (!isOpen) return;
        stream.enqueue(bytes);
        if ((start += bytes.length) < end) return;
        leave();
        stream.close();
      },
      cancel: leave,
    }, { highWaterMark: 0 });
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#idle.close();
    // Closing a large file would free its pages on this thread.
    this.#file?.truncate().catch(() => {}).then(() => this.#file!.close());
    this.#inMemory.length = 0;
    this.onClose();
  }

  #use(): void {
    if (this.#isClosed) throw new Error("the answer was left unread for too long");
    this.#idle.refresh();
  }

  async #read(start: number, most: number): Promise<Uint8Array> {
    this.#use();
    if (start < this.diskBytes) {
      const bytes = new Uint8Array(most);
      this.#file!.seekSync(start, Deno.SeekMode.Start);
      return bytes.subarray(0, (await this.#file!.read(bytes))!);
    }
    let at = start - this.diskBytes, i = 0;
    while (at >= this.#inMemory[i]!.length) at -= this.#inMemory[i++]!.length;
    return this.#inMemory[i]!.subarray(at, at + most);
  }
}

/** The spools of one app, kept by request for those that ask again or for another range. */
export class Spools {
  readonly #open = new Set<Spool>();
  readonly #finished = new Map<string, Spool>();

  constructor(private readonly most: typeof MOST = MOST) {}

  find(key: string): Spool | undefined {
    const spool = this.#finished.get(key);
    // To the end of the line for eviction.
    if (spool && this.#open.delete(spool)) this.#open.add(spool);
    return spool;
  }

  async fill(
    key: string,
    headers: Record<string, string>,
    chunks: AsyncIterable<Uint8Array>,
    signal?: AbortSignal,
  ): Promise<Spool> {
    const spool: Spool = new Spool(headers, () => {
      this.#open.delete(spool);
      if (this.#finished.get(key) === spool) this.#finished.delete(key);
    });
    this.#open.add(spool);
    try {
      for await (const chunk of chunks) {
        signal?.throwIfAborted();
        await spool.append(chunk);
        this.#makeRoom();
      }
    } catch (error) {
      spool.close();
      throw error;
    }
    spool.users--;
    this.#finished.set(key, spool);
    return spool;
  }

  #makeRoom(): void {
    while (this.#open.size > 1 && this.#isOverfull()) {
      const unused = [...this.#open].find(({ users }) => users === 0);
      if (!unused) throw new BusyError("too many large answers are being sent");
      unused.close();
    }
  }

  #isOverfull(): boolean {
    let disk = 0, all = 0;
    for (const { diskBytes, length } of this.#open) [disk, all] = [disk + diskBytes, all + length];
    const { files, diskBytes, memoryBytes } = this.most;
    return this.#open.size > files || disk > diskBytes || all - disk > memoryBytes;
  }
}
