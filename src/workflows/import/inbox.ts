import { mkdirSync, type Stats } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { BusyError, InputError, TooLargeError } from "../../errors.ts";
import { isGrid } from "../../formats/models/read.ts";
import { LIMITS } from "../../limits.ts";
import type { StationSet } from "../../posterior/posterior.ts";
import type { JobState } from "../../query/job-answer.ts";
import type { Store } from "../../store/store.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import { storeGrid } from "./grid.ts";
import { storeStations } from "./stations.ts";
import { readArrival } from "./read-stations.ts";
import { MovedFiles, moveInto, signature, signatureOf } from "./inbox-files.ts";

export type InboxLog = (
  level: "info" | "warn" | "error",
  event: string,
  fields: Record<string, unknown>,
) => void;

export interface InboxOptions {
  log?: InboxLog;
  pollMs?: number;
  /** How long a file must stay unchanged before it is read. */
  settleMs?: number;
  /** The same for one that looks unfinished: it is empty, cannot be parsed, or stops within a line. */
  patienceMs?: number;
  /** The wait after a failure that is not the file's. */
  retryMs?: number;
  /** Has a worker read and store a file. If that fails, the file is read here, which gives the cause. */
  delegate?(model: string, file: { name: string; bytes: Uint8Array; arrivedAt: number }): Promise<JobState>;
}

export interface Inbox {
  /** Resolves when the file in hand is dealt with. */
  stop(): Promise<void>;
}

interface Builds {
  request(kind: "build", model: string): unknown;
}

interface Sighting {
  signature: string;
  since: number;
  notBefore: number;
  /** So that a file that cannot be moved is not stored again and again. */
  isStored?: boolean;
}

const [DONE, FAILED] = ["done", "failed"];
const UNFINISHED =
  /^[.~#]|~$|\.(part|partial|filepart|tmp|temp|crdownload|swp)$|^(thumbs\.db|desktop\.ini)$/i;
const NETCDF = /\.(nc4?|cdf|grd|h5|tiff?)$/i;
const PACKED = /\.(gz|tgz|tar|zip)$/i;

/** Imports each file that appears as `<folder>/<model>/<file>`. It polls, which also works on a network share. */
export function startInbox(store: Store, jobs: Builds, folder: string, options: InboxOptions = {}): Inbox {
  const { log = () => {}, pollMs = 500, settleMs = 2000, patienceMs = 10_000, retryMs = 5000 } = options;
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot be the inbox: ${(error as Error).message}`, { file: folder });
  }
  const watcher = new Watcher(store, jobs, resolve(folder), {
    log,
    pollMs,
    settleMs,
    patienceMs,
    retryMs,
    delegate: options.delegate,
  });
  let timer: ReturnType<typeof setTimeout>;
  const round = async (): Promise<void> => {
    const wait = await watcher.scan().then(() => pollMs, (error) => {
      log("error", "inbox cannot be scanned", { folder, error: error.message });
      return retryMs;
    });
    if (!watcher.isStopped) timer = setTimeout(() => running = round(), wait);
  };
  let running = round();
  return {
    stop() {
      watcher.isStopped = true;
      clearTimeout(timer);
      return running;
    },
  };
}

class Watcher {
  isStopped = false;
  #seen = new Map<string, Sighting>();
  #movedCheckedAt = -Infinity;
  readonly #ignored = new Set<string>();
  readonly #moved: MovedFiles;

  constructor(
    private readonly store: Store,
    private readonly jobs: Builds,
    private readonly folder: string,
    private readonly options: InboxOptions & Required<Omit<InboxOptions, "delegate">>,
  ) {
    this.#moved = new MovedFiles(join(folder, ".moved.json"));
  }

  async scan(): Promise<void> {
    const { log, settleMs, retryMs } = this.options;
    const files = await this.#list();
    const now = performance.now();
    this.#seen = new Map(files.map(([path, info]) => {
      const known = this.#seen.get(path);
      const fresh = { signature: signature(info), since: now, notBefore: now + settleMs };
      return [path, known?.signature === fresh.signature ? known : fresh];
    }));
    for (const [path, info] of files) {
      const sighting = this.#seen.get(path)!;
      if (this.isStopped || now < sighting.notBefore) continue;
      try {
        await this.#take(path, info, sighting);
      } catch (error) {
        log("error", "inbox file will be tried again", { file: path, error: (error as Error).message });
        sighting.notBefore = now + retryMs;
        if (!isAboutOneFile(error)) this.#holdLater(path, sighting.notBefore);
      }
    }
    if (now - this.#movedCheckedAt > settleMs) {
      this.#movedCheckedAt = now;
      for (const file of await this.#moved.returnChanged()) {
        log("warn", "inbox file grew after it was read", { file });
      }
    }
    await this.#moved.save();
  }

  /** A model's later files wait too, or an older posterior of a station could replace a newer. */
  #holdLater(path: string, until: number): void {
    const queue = [...this.#seen].filter(([other]) => dirname(other) === dirname(path));
    for (const [, later] of queue.slice(queue.findIndex(([other]) => other === path) + 1)) {
      later.notBefore = Math.max(later.notBefore, until);
    }
  }

  /** Oldest first. */
  async #list(): Promise<[string, Stats][]> {
    const files: [string, Stats][] = [];
    for (const [model, info] of await entries(this.folder)) {
      if (!info.isDirectory()) this.#ignore(model, "put it in a folder named after its model");
      const found = info.isDirectory()
        ? await entries(model).catch((error) => this.#ignore(model, error.message))
        : [];
      for (const [path, each] of found ?? []) {
        if (each.isFile()) files.push([path, each]);
        else if (![DONE, FAILED].includes(basename(path))) this.#ignore(path, "pack a folder as tar or zip");
      }
    }
    return files.sort(([a, first], [b, second]) => first.mtimeMs - second.mtimeMs || (a < b ? -1 : 1));
  }

  #ignore(file: string, reason: string): undefined {
    if (!this.#ignored.has(file)) this.options.log("warn", "inbox entry is not read", { file, reason });
    this.#ignored.add(file);
  }

  async #take(path: string, { size, ctimeMs }: Stats, sighting: Sighting): Promise<void> {
    const { log, patienceMs, delegate } = this.options;
    const model = basename(dirname(path));
    // Moving a file keeps its time of modification, but not its time of change. File times run on a coarser clock.
    const arrivedAt = Math.ceil(ctimeMs) + 10;
    if (delegate && !sighting.isStored && size <= LIMITS.uploadBytes) {
      const bytes = await readFile(path);
      const file = { name: basename(path), bytes, arrivedAt };
      const state = endsWhole(path, bytes) ? await delegate(model, file) : undefined;
      if (state === "cancelled") {
        return await this.#setAside(path, sighting, new Error("its job was cancelled"));
      }
      sighting.isStored = state === "succeeded";
      if (this.isStopped && !sighting.isStored) return;
    }
    if (!sighting.isStored) {
      const { outcome, looksWhole } = await read(this.store, path, size);
      if (await signatureOf(path) !== sighting.signature) return;
      if (!looksWhole && performance.now() < sighting.since + patienceMs) {
        sighting.notBefore = sighting.since + patienceMs;
        if (!(outcome instanceof Error)) this.#holdLater(path, sighting.notBefore);
        return;
      }
      if (outcome instanceof Error) return await this.#setAside(path, sighting, outcome);
      try {
        if (!looksWhole) {
          outcome.warnings.push("The file has no final line break: check that it was not cut short.");
        }
        const stored = await this.store.database.whenFree(() =>
          isGrid(outcome)
            ? storeGrid(this.store, model, outcome)
            : storeStations(this.store, model, outcome, { arrivedAt })
        );
        log(looksWhole ? "info" : "warn", "inbox file imported", { file: path, ...stored });
      } catch (error) {
        if (!(error instanceof InputError) || error instanceof BusyError) throw error;
        return await this.#setAside(path, sighting, error);
      }
      sighting.isStored = true;
    }
    await this.store.database.whenFree(() =>
      this.jobs.request("build", this.store.models.find(model)?.id ?? model)
    );
    await this.#moved.add(path, await moveInto(path, join(dirname(path), DONE)), sighting.signature);
  }

  async #setAside(path: string, sighting: Sighting, { message }: Error): Promise<void> {
    const note = `${message}\nNothing of this file was imported. Correct it, and put it back in ${
      dirname(path)
    }.\n`;
    const to = await moveInto(path, join(dirname(path), FAILED), note);
    await this.#moved.add(path, to, sighting.signature);
    this.options.log("warn", "inbox file set aside", { file: to, error: message });
  }
}

function endsWhole(file: string, bytes: Uint8Array): boolean {
  // A netCDF or TIFF file states its own length, so one that can be read is whole.
  return PACKED.test(file) || NETCDF.test(file) || bytes.at(-1) === 10 || bytes.at(-1) === 13;
}

/** It throws only what is not the fault of the file's content. */
async function read(
  store: Store,
  path: string,
  size: number,
): Promise<{ outcome: StationSet | GridModel | Error; looksWhole: boolean }> {
  const file = basename(path);
  const maxBytes = LIMITS.uploadUnpackedBytes;
  if (size > maxBytes) {
    const reason = `is larger than ${maxBytes / 2 ** 20} MiB. Use "lithoscope import"`;
    return { outcome: new TooLargeError(reason, { file }), looksWhole: true };
  }
  if (/\.npy(\.gz)?$/i.test(file)) {
    const reason = "is only part of a sampler's output. Pack all the files of a station as tar or zip";
    return { outcome: new InputError(reason, { file }), looksWhole: true };
  }
  const bytes = await readFile(path);
  try {
    const outcome = await readArrival(store, { bytes, name: file, options: { maxBytes } });
    return { outcome, looksWhole: endsWhole(file, bytes) };
  } catch (error) {
    return { outcome: error as Error, looksWhole: false };
  }
}

function isAboutOneFile(error: unknown): boolean {
  return ["EACCES", "EPERM", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "");
}

async function entries(folder: string): Promise<[string, Stats][]> {
  const found: [string, Stats][] = [];
  for (const name of (await readdir(folder)).filter((name) => !UNFINISHED.test(name))) {
    const info = await stat(join(folder, name)).catch(() => undefined);
    if (info) found.push([join(folder, name), info]);
  }
  return found;
}
