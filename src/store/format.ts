/** The data directory's format version. It is a file of its own, so that it is read before anything is opened. */
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";

/** Format 2 adds Blosc chunks to posteriors and volumes. Each says which form it has, so nothing older is rewritten. */
export const FORMAT = 2;
const FILE = "format.json";

export function checkFormat(directory: string, create: boolean): void {
  const path = join(directory, FILE);
  if (!existsSync(path)) {
    if (!create) {
      throw new InputError(
        `${directory} is not a Lithoscope data directory. Import a model first, or name another with --data`,
      );
    }
    return start(directory, path);
  }
  const format = readFormat(path);
  if (format > FORMAT) {
    throw new InputError(
      `${directory} has format ${format}, and this Lithoscope reads up to format ${FORMAT}. ` +
        "Upgrade Lithoscope; the directory was not changed",
    );
  }
}

/** The whole migration from format 1: an older release must refuse what it could read only in part. */
export function raiseFormat(directory: string): void {
  const path = join(directory, FILE);
  if (readFormat(path) < FORMAT) start(directory, path);
}

function readFormat(path: string): number {
  const text = readFileSync(path, "utf8");
  try {
    const { format } = JSON.parse(text);
    if (Number.isInteger(format) && format > 0) return format;
  } catch {
    // Reported below.
  }
  throw new InputError("does not state a format version, so the directory was not opened", { file: path });
}

function start(directory: string, path: string): void {
  mkdirSync(directory, { recursive: true });
  const draft = `${path}.${crypto.randomUUID()}`;
  writeFileSync(draft, `${JSON.stringify({ application: "lithoscope", format: FORMAT })}\n`, { flush: true });
  renameSync(draft, path);
}
