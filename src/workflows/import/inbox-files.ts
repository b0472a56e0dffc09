/** How the inbox moves files without overwriting or losing one. */
import { existsSync, type Stats } from "node:fs";
import { link, mkdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";

/** It changes whenever the file is written to or replaced, and not when it is moved. */
export function signature({ ino, size, mtimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs}`;
}

export async function signatureOf(path: string): Promise<string | undefined> {
  const info = await stat(path).catch(() => undefined);
  return info && signature(info);
}

/** False if the new name is taken. */
async function move(from: string, to: string): Promise<boolean> {
  try {
    await link(from, to);
  } catch {
    if (existsSync(to)) return false;
    // The file system has no hard links, or the file is another user's.
    await rename(from, to);
    return true;
  }
  await rm(from);
  return true;
}

/** Moves a file into a folder, as `name.2.csv` and so on if its name is taken. Gives the new path. */
export async function moveInto(path: string, folder: string, note?: string): Promise<string> {
  await mkdir(folder, { recursive: true });
  for (let copy = 1;; copy++) {
    const name = basename(path).replace(/(\.tar)?(\.[a-z]\w*)?(\.gz)?$/i, copy === 1 ? "$&" : `.${copy}$&`);
    const to = join(folder, name);
    if (existsSync(to)) continue;
    // The note comes first, so that no file is ever set aside without one.
    if (note !== undefined) await writeFile(`${to}.error.txt`, note);
    if (await move(path, to)) return to;
  }
}

interface Moved {
  from: string;
  to: string;
  /** Of what was read. */
  signature: string;
  until: number;
}

const WATCH_MS = 24 * 3_600_000;

/**
 * Files that were moved lately. A writer that had only paused still holds its file open and goes on writing to it,
 * wherever it now is. Such a file goes back to be read again.
 */
export class MovedFiles {
  #files?: Moved[];
  #isSaved = true;

  constructor(private readonly journal: string) {}

  async add(from: string, to: string, read: string): Promise<void> {
    (await this.#load()).push({ from, to, signature: read, until: Date.now() + WATCH_MS });
    this.#isSaved = false;
  }

  /** Gives the paths that they were returned to. */
  async returnChanged(): Promise<string[]> {
    const [files, kept, returned]: [Moved[], Moved[], string[]] = [await this.#load(), [], []];
    for (const file of files) {
      const now = await signatureOf(file.to);
      if (now === undefined || Date.now() > file.until) continue;
      if (now !== file.signature && await move(file.to, file.from)) {
        await rm(`${file.to}.error.txt`, { force: true });
        returned.push(file.from);
      } else kept.push(file);
    }
    this.#isSaved &&= kept.length === files.length;
    this.#files = kept;
    return returned;
  }

  async save(): Promise<void> {
    if (this.#isSaved) return;
    await writeFile(`${this.journal}.tmp`, JSON.stringify(this.#files));
    await rename(`${this.journal}.tmp`, this.journal);
    this.#isSaved = true;
  }

  async #load(): Promise<Moved[]> {
    return this.#files ??= await readFile(this.journal, "utf8").then(JSON.parse).catch(() => []) as Moved[];
  }
}
