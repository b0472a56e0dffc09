import { readFileSync } from "node:fs";
import { InputError } from "../../errors.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { gunzip, isGzip } from "../archive/gzip.ts";
import { Intake } from "../archive/intake.ts";
import { filesAt } from "../sources/files-at.ts";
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
  for (const name of filesAt(paths)) {
    if (!isWanted(name)) continue;
    try {
      const stored = storedBytes(name);
      const bytes = isGzip(stored) ? gunzip(stored, name, new Intake({ maxBytes: 1 << 28 })) : stored;
      const sac = readSac(bytes, name);
      yield { name, ...sac, header: withoutUnsetZeros(sac.header) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rejected.push({ name, reason: error.reason });
    }
  }
}

/** For many small files, handing each to another thread costs more than reading it. */
function storedBytes(name: string): Uint8Array {
  try {
    return readFileSync(name);
  } catch (error) {
    throw new InputError(`it cannot be read: ${(error as Error).message}`);
  }
}
