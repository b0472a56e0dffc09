/** Finds the records among bytes that may also hold a SEED volume's control headers, padding and damage. */
import { headerAt, type RecordHeader, SHORTEST_RECORD, versionAt } from "./header.ts";

export interface RecordVisitor {
  record(header: RecordHeader): void;
  damage(at: number, reason: string): void;
}

/** Visits what starts before `stop`, and returns where the next record would start. */
export function scanRecords(view: DataView, visitor: RecordVisitor, stop: number = view.byteLength): number {
  let at = 0, previous: RecordHeader | undefined;
  while (at < stop) {
    const version = versionAt(view, at);
    const header = version ? headerAt(view, at, version, previous) : "it is not a miniSEED record";
    if (typeof header === "string") {
      const next = nextHeader(view, at + 1, version ? view.byteLength : stop);
      if (version || !isFiller(view, at, next)) visitor.damage(at, header);
      at = next;
      continue;
    }
    header.length ||= nextHeader(view, at + 1, view.byteLength) - at;
    const end = endOf(view, header);
    if (end < at + header.length) visitor.damage(at, "it is cut short");
    else visitor.record(previous = header);
    at = end;
  }
  return at;
}

function nextHeader(view: DataView, from: number, to: number): number {
  while (from < to && !versionAt(view, from)) from++;
  return from;
}

/** Sooner than the record says, if the bytes end or another record begins within it. */
function endOf(view: DataView, { at, length }: RecordHeader): number {
  const end = at + length;
  if (end !== view.byteLength && !versionAt(view, end)) {
    return nextHeader(view, at + 1, Math.min(end, view.byteLength));
  }
  // A file that was cut at a block and then added to, or a damaged length, can still end on a header.
  for (let inner = at + SHORTEST_RECORD; inner < end; inner += SHORTEST_RECORD) {
    if (versionAt(view, inner)) return inner;
  }
  return end;
}

/** Control headers and blank records are text after a sequence number. Zeros may pad the end. */
function isFiller(view: DataView, from: number, to: number): boolean {
  const bytes = new Uint8Array(view.buffer, view.byteOffset + from, to - from);
  if (!/^[\d ]{6}[VAST ][ *]/.test(String.fromCharCode(...bytes.subarray(0, 8)))) {
    return to === view.byteLength && bytes.every((byte) => byte === 0 || byte === 10 || byte === 32);
  }
  for (let i = 0; i < bytes.length; i++) if (bytes[i]! > 0 && bytes[i]! < 9) return false;
  return true;
}
