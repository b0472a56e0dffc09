import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { open, readdir, readFile, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { InputError } from "../../errors.ts";
import { gunzip, gunzipHead, isGzip } from "../archive/gzip.ts";
import type { Intake } from "../archive/intake.ts";
import { baseName, HEAD_BYTES, type Seekable, type SourceFile } from "../archive/source-file.ts";
import { isSpreadsheet, withoutSheet } from "../table/spreadsheet.ts";
import { isTar } from "../archive/tar.ts";
import { byName, passOver, unpack } from "./unpack.ts";
import { isZip } from "../archive/zip.ts";

const CAUSES: Record<string, string> = { ENOENT: "no such file or folder", EACCES: "permission denied" };

/** Every file at or under the paths, once. Archives are opened now; other files are read when asked for. */
export async function listFiles(
  paths: string[],
  companions: (baseName: string) => string[],
  intake: Intake,
): Promise<SourceFile[]> {
  const seen = new Set<string>();
  const files: SourceFile[][] = [];
  const visit = async (path: string): Promise<void> => {
    const info = await onDisk(path, () => stat(withoutSheet(path)));
    // A pipe has no real path. A link to a file is a file of its own, since its name may be its position.
    const identity = await onDisk(
      path,
      async () =>
        info.isDirectory() ? await realpath(path) : join(await realpath(dirname(path)), basename(path)),
    );
    if (seen.has(identity)) return;
    seen.add(identity);
    if (!info.isDirectory()) {
      files.push(await openFile(path, info.isFile() ? info.size : undefined, intake));
      return;
    }
    for (const entry of (await onDisk(path, () => readdir(path))).sort(byName)) {
      if (!passOver(entry, intake)) await visit(join(path, entry));
    }
  };
  for (const path of paths) {
    await visit(path);
    for (const name of companions(baseName(basename(path)))) {
      const found = [name, `${name}.gz`].map((file) => join(dirname(path), file)).find(existsSync);
      if (found) await visit(found);
    }
  }
  return files.flat();
}

async function openFile(path: string, size: number | undefined, intake: Intake): Promise<SourceFile[]> {
  const name = path.replaceAll(sep, "/");
  const load = (): Promise<Uint8Array> => onDisk(path, () => readFile(withoutSheet(path)));
  if (size !== undefined) {
    if (size > intake.room) throw intake.tooLarge(name);
    const stored = await onDisk(path, () => readHead(path));
    const head = isGzip(stored) ? gunzipHead(stored).slice(0, HEAD_BYTES) : stored;
    if (head.length >= 512 && !isTar(head) && !isZip(head) && !isSpreadsheet(head, name) && !isGzip(head)) {
      intake.storedBytes += size;
      const bytes = async (): Promise<Uint8Array> => {
        const content = isGzip(stored) ? gunzip(await load(), name, intake) : await load();
        intake.spend(content.length, name);
        intake.advance(size);
        return content;
      };
      const seek = (): Seekable => {
        intake.spend(size, name);
        intake.advance(size);
        return { length: size, read: (target, position) => readRange(path, target, position) };
      };
      return [{ name, head: new Uint8Array(head), bytes, onDisk: isGzip(stored) ? undefined : seek }];
    }
  }
  const bytes = await load();
  intake.storedBytes += bytes.length;
  return await unpack(bytes, name, bytes.length, intake);
}

async function readHead(path: string): Promise<Uint8Array> {
  const handle = await open(withoutSheet(path));
  try {
    const head = new Uint8Array(HEAD_BYTES);
    return head.subarray(0, (await handle.read(head, 0, HEAD_BYTES, 0)).bytesRead);
  } finally {
    await handle.close();
  }
}

/** The file is not kept open, since a folder of slices may hold more than a process can have open. */
function readRange(path: string, target: Uint8Array, position: number): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(withoutSheet(path), "r");
    for (let done = 0; done < target.length;) {
      const count = readSync(descriptor, target, done, target.length - done, position + done);
      if (count === 0) throw new Error("it became shorter while it was being read");
      done += count;
    }
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

async function onDisk<T>(file: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw unreadable(file, error);
  }
}

function unreadable(file: string, error: unknown): InputError {
  const { code = "", message } = error as Error & { code?: string };
  return new InputError(CAUSES[code] ?? `cannot be read (${message})`, { file });
}
