import { Buffer } from "node:buffer";
import { InputError } from "../../errors.ts";
import type { Intake } from "./intake.ts";
import { hasMagic } from "./source-file.ts";

export function isZip(bytes: Uint8Array): boolean {
  return hasMagic(bytes, "PK\x03\x04") || hasMagic(bytes, "PK\x05\x06");
}

export async function unzip(
  bytes: Uint8Array,
  file: string,
  intake: Intake,
): Promise<[string, Uint8Array][]> {
  // Loaded here so that other imports do not wait for it.
  const { Uint8ArrayReader, ZipReader } = await import("@zip.js/zip.js");
  const reader = new ZipReader(new Uint8ArrayReader(new Uint8Array(bytes)), {
    useWebWorkers: false,
    checkSignature: true,
  });
  const members: [string, Uint8Array][] = [];
  let total = 0;
  try {
    for (const entry of await reader.getEntries()) {
      if (entry.directory) continue;
      const chunks: Uint8Array[] = [];
      // Counted as it arrives, because the declared size may be wrong.
      await entry.getData(
        new WritableStream<Uint8Array>({
          write(chunk): void {
            if ((total += chunk.length) > intake.room) throw intake.tooLarge(file);
            chunks.push(chunk);
          },
        }),
      );
      members.push([entry.filename.replaceAll("\\", "/"), Buffer.concat(chunks)]);
    }
  } catch (error) {
    if (total > intake.room) throw intake.tooLarge(file);
    throw new InputError(`the zip archive cannot be read (${(error as Error).message})`, { file });
  }
  return members;
}
