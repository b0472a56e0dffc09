import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";

/** Makes a folder, and keeps other runs out of it until the lock is closed. Errors name it as `shown`. */
export function lockFolder(folder: string, shown: string = folder): Deno.FsFile {
  let file: Deno.FsFile;
  try {
    mkdirSync(folder, { recursive: true });
    file = Deno.openSync(join(folder, "lock"), { write: true, create: true });
  } catch (error) {
    throw new InputError(`cannot be written: ${(error as Error).message}`, { file: shown });
  }
  if (file.tryLockSync(true)) return file;
  file.close();
  throw new InputError("another run is working in this folder", { file: shown });
}
