import { readdir, readFile, stat } from "node:fs/promises";
import { join, normalize } from "node:path";
import { InputError, NotFoundError } from "../../errors.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { gunzip, isGzip } from "../archive/gzip.ts";
import { Intake } from "../archive/intake.ts";
import { withoutUnsetZeros } from "./sac-header.ts";
import { readSac, type Sac } from "./sac.ts";

export interface SacFile extends Sac {
  name: string;
}

/** Files, and all that is under folders. What is not sound SAC is added to `rejected`. */
export function readSacFiles(paths: string[], rejected: Rejection[]): Promise<SacFile[]> {
  return Array.fromAsync(eachSacFile(paths, rejected));
}

/** The same one at a time, for more than memory holds. */
export async function* eachSacFile(
  paths: string[],
  rejected: Rejection[],
  isWanted: (name: string) => boolean = () => true,
): AsyncGenerator<SacFile> {
  const names = new Set<string>();
  for (const path of paths) for (const name of await filesAt(path)) names.add(name);
  for (const name of names) {
    if (!isWanted(name)) continue;
    try {
      const stored = await readFile(name).catch((error: Error) => {
        throw new InputError(`it cannot be read: ${error.message}`);
      });
      const bytes = isGzip(stored) ? gunzip(stored, name, new Intake({ maxBytes: 1 << 28 })) : stored;
      const sac = readSac(bytes, name);
      yield { name, ...sac, header: withoutUnsetZeros(sac.header) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rejected.push({ name, reason: error.reason });
    }
  }
}

async function filesAt(path: string): Promise<string[]> {
  const found = await stat(path).catch((error) => {
    if (error.code === "ENOENT") throw new NotFoundError("there is no such file or folder", { file: path });
    throw new InputError(`cannot be read: ${error.message}`, { file: path });
  });
  if (!found.isDirectory()) return [normalize(path)];
  const names: string[] = [];
  for (const entry of await readdir(path, { withFileTypes: true })) {
    if (entry.name.startsWith(".")) continue;
    const name = join(path, entry.name);
    names.push(...entry.isDirectory() ? await filesAt(name) : [name]);
  }
  return names.sort();
}
