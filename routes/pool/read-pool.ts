import { LRUCache } from "lru-cache";
import { BusyError } from "../../src/errors.ts";
import type { Cost } from "./cost.ts";
import type { Read, ThreadSettings } from "./messages.ts";
import type { Output } from "./output.ts";
import { ReadThread } from "./read-thread.ts";

export const POOL_LIMITS = {
  /** Reads that wait for a thread. */
  short: 2048,
  long: 256,
  /** The bodies of those that wait. */
  bodyBytes: 64 << 20,
  /** Answers that are computed as their clients read them. */
  downloads: 32,
};

/** Short reads handed to a thread at once, so that it never waits for the next. */
const SHORT_AHEAD = 8;

interface Task {
  cost: Cost;
  bodyBytes: number;
  start(seat: Seat): void;
}

interface Seat {
  thread: ReadThread;
  shorts: number;
  long?: Task;
}

/** Threads for costly reads, started as they are needed: `size` for any read, and one more for short ones alone. */
export class ReadPool {
  #seats: Seat[] = [];
  readonly #waiting = { short: new Set<Task>(), long: new Set<Task>() };
  /** The thread that last computed each map. */
  readonly #homes = new LRUCache<string, Seat>({ max: 256 });
  #isClosed = false;

  constructor(
    private readonly size: number,
    private readonly settings: ThreadSettings,
    private readonly limits: typeof POOL_LIMITS = POOL_LIMITS,
  ) {}

  counts(): { threads: number; running: number; waiting: number; sending: number } {
    const total = (count: (seat: Seat) => number): number =>
      this.#seats.reduce((sum, seat) => sum + count(seat), 0);
    return {
      threads: this.#seats.length,
      running: total(({ shorts, long }) => shorts + Number(!!long)),
      waiting: this.#waiting.short.size + this.#waiting.long.size,
      sending: total(({ thread }) => thread.bodies.size),
    };
  }

  /** The read keeps its place on the thread until `take` has settled. Only a long one takes a `signal`. */
  run<T>(read: Read, cost: Cost, take: (output: Output) => T | Promise<T>, signal?: AbortSignal): Promise<T> {
    const lane = cost.lane === "long" ? "long" : "short", waiting = this.#waiting[lane];
    const bodyBytes = read.body?.length ?? 0;
    return new Promise<T>((resolve, reject) => {
      const bytes = bodyBytes && [...waiting].reduce((sum, task) => sum + task.bodyBytes, bodyBytes);
      if (waiting.size >= this.limits[lane] || bytes > this.limits.bodyBytes) {
        throw new BusyError("too many costly reads are waiting");
      }
      const task: Task = {
        cost,
        bodyBytes,
        start: (seat) => {
          if (lane === "long") seat.long = task;
          else seat.shorts++;
          seat.thread.run(read, signal).then((output) => output.isLazy ? this.#admit(output) : output).then(
            take,
          )
            .then(resolve, reject).then(() => {
              if (lane === "long") seat.long = undefined;
              else seat.shorts--;
              this.#dispatch();
            });
        },
      };
      signal?.addEventListener("abort", () => waiting.delete(task) && reject(signal.reason));
      waiting.add(task);
      this.#dispatch();
    });
  }

  /** Reads under way are finished. From now on a thread ends as soon as it is idle. */
  close(): void {
    this.#isClosed = true;
    this.#dispatch();
  }

  async #admit(output: Output): Promise<Output> {
    if (this.counts().sending <= this.limits.downloads) return output;
    await (output.body as AsyncIterator<Uint8Array>).return!();
    throw new BusyError(`the server is sending its limit of ${this.limits.downloads} exports`);
  }

  #dispatch(): void {
    this.#forgetEnded();
    const { short, long } = this.#waiting;
    for (const task of long) {
      if (this.#seats.filter((seat) => seat.long).length >= this.size) break;
      const seat = this.#seatForLong(task.cost);
      if (seat && long.delete(task)) task.start(seat);
    }
    for (const task of short) {
      const seat = this.#seatForShort();
      if (!seat) break;
      short.delete(task);
      task.start(seat);
    }
    if (!this.#isClosed) return;
    for (const seat of this.#seats) if (loadOf(seat) === 0) seat.thread.end();
    this.#forgetEnded();
  }

  #forgetEnded(): void {
    this.#seats = this.#seats.filter(({ thread }) => !thread.hasEnded);
  }

  /** The tiles of a new map wait for the first of them, and do not compute it on every thread. */
  #seatForLong({ map }: Cost): Seat | undefined {
    if (map === undefined) return this.#freest();
    const home = this.#homes.get(map);
    if (home && !home.thread.hasEnded) {
      if (!home.long) return home;
      if (home.long.cost.map === map) return undefined;
    }
    const seat = this.#freest();
    this.#homes.set(map, seat);
    return seat;
  }

  #seatForShort(): Seat | undefined {
    const seat = this.#freest();
    return seat.shorts < SHORT_AHEAD ? seat : undefined;
  }

  /** The least busy thread with no long read. There is none only when `size` threads have one each. */
  #freest(): Seat {
    let best: Seat | undefined;
    for (const seat of this.#seats) if (!seat.long && (!best || loadOf(seat) < loadOf(best))) best = seat;
    if (best && (loadOf(best) === 0 || this.#seats.length >= this.size)) return best;
    const seat = { thread: new ReadThread(this.settings, () => this.#dispatch()), shorts: 0 };
    this.#seats.push(seat);
    return seat;
  }
}

function loadOf({ shorts, long, thread }: Seat): number {
  return shorts + Number(!!long) + thread.bodies.size;
}
