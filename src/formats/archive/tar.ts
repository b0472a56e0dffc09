import { Buffer } from "node:buffer";
import { posix } from "node:path";
import tar from "tar-stream";
import { InputError } from "../../errors.ts";
import type { Intake } from "./intake.ts";
import { hasMagic } from "./source-file.ts";

const BLOCK = 512;

export function isTar(bytes: Uint8Array): boolean {
  return hasMagic(bytes, "ustar\0", 257) || hasMagic(bytes, "ustar  \0", 257);
}

export async function untar(
  bytes: Uint8Array,
  file: string,
  intake: Intake,
): Promise<[string, Uint8Array][]> {
  // An archive cut between two members is otherwise well formed.
  if (bytes.length < 2 * BLOCK || bytes.subarray(-BLOCK).some((byte) => byte !== 0)) {
    throw new InputError("the tar archive is cut short: it has no end mark", { file });
  }
  const members = new Map<string, Uint8Array>();
  const extract = tar.extract();
  extract.on("entry", ({ name, type, linkname }, content, next) => {
    const chunks: Uint8Array[] = [];
    content.on("error", () => {});
    content.on("data", (chunk) => chunks.push(chunk as Uint8Array));
    content.on("end", () => {
      const path = posix.normalize(name);
      const target = members.get(
        type === "link" ? posix.normalize(linkname ?? "") : posix.join(posix.dirname(path), linkname ?? ""),
      );
      if (type === "file") members.set(path, chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks));
      else if (target) members.set(path, target);
      else if (type !== "directory") intake.skipped.push(path);
      next();
    });
  });
  try {
    await new Promise((resolve, reject) => {
      extract.on("finish", () => resolve(undefined));
      extract.on("error", reject);
      extract.end(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    });
  } catch (error) {
    throw new InputError(`the tar archive is cut short or damaged (${(error as Error).message})`, { file });
  }
  return [...members];
}
