import { createHash } from "node:crypto";

/** The first eight hex digits of the id's SHA-256 place it between 0 and 100%, whatever other stations there are. */
export function isHeldOut(id: string, percent: number): boolean {
  return createHash("sha256").update(id).digest().readUInt32BE() / 2 ** 32 < percent / 100;
}
