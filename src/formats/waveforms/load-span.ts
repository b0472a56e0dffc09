/** One channel's samples for a span of time, from the places that an archive's index gives. */
import { cutSegments, joinPieces, type Piece } from "../../observations/records/join.ts";
import type { Segment } from "../../observations/records/record.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { decodeRecord } from "./miniseed/decode.ts";
import { hasSamples } from "./miniseed/header.ts";
import { scanRecords } from "./miniseed/scan.ts";
import { damageReporter, viewOf, withRecordFile } from "./record-file.ts";
import { describeSacRecord } from "./sac-record.ts";
import { readSac } from "./sac.ts";

/** Bytes of a file that hold records of one channel, perhaps among others'. It is plain data. */
export interface Extent {
  file: string;
  /** `sds` is miniSEED that was indexed by its name, so its damage has not been named yet. */
  format: "miniseed" | "sds" | "sac";
  offset: number;
  length: number;
  start: number;
  end: number;
}

interface StoredPiece extends Piece {
  skip(reason: string): void;
}

/** The samples from `from` up to `to`, in order and without overlap. What is damaged is added to `rejected`. */
export function loadSpan(
  { id, extents }: { id: string; extents: Extent[] },
  from: number,
  to: number,
  rejected: Rejection[],
): Segment[] {
  const pieces: StoredPiece[] = [];
  const add = (piece: StoredPiece): void => {
    if (piece.start < to && piece.start + piece.count / piece.rate > from) pieces.push(piece);
  };
  const wanted = extents.filter(({ start, end }) => start < to && end > from);
  for (const [name, own] of Map.groupBy(wanted, ({ file }) => file)) {
    const report = damageReporter(name, rejected);
    withRecordFile(name, rejected, (file) => {
      for (const { format, offset, length } of own) {
        const bytes = file.read(offset, length), view = viewOf(bytes);
        if (format === "sac") return sacPieces(bytes, name, rejected).forEach(add);
        scanRecords(view, {
          record(header) {
            const { start, rate, count } = header,
              skip = (reason: string) => report(offset + header.at, reason);
            if (!hasSamples(header)) return;
            if (header.id === id) {
              add({
                start,
                rate,
                count,
                skip,
                read: (into) => decodeRecord(view, header, into),
              });
            } else if (format === "sds") skip("its channel is not the one that the file is named for");
          },
          damage(at, reason) {
            if (format === "sds") report(offset + at, reason);
          },
        });
      }
    });
  }
  return cutSegments(joinPieces(pieces, (piece, reason) => piece.skip(reason)), from, to);
}

/** Some programs write a gap as samples that are not numbers. */
function sacPieces(bytes: Uint8Array, name: string, rejected: Rejection[]): StoredPiece[] {
  const { header, values } = readSac(bytes, name), { start, rate } = describeSacRecord(header, name);
  const pieces: StoredPiece[] = [], skip = (reason: string): void => void rejected.push({ name, reason });
  for (let first = 0, end = 0; first < values.length; first = ++end) {
    while (end < values.length && Number.isFinite(values[end])) end++;
    if (end === first) continue;
    const run = values.subarray(first, end);
    pieces.push({
      start: start + first / rate,
      rate,
      count: run.length,
      skip,
      read: (into) => void into.set(run),
    });
  }
  if (pieces[0]?.count !== values.length) {
    skip("it has samples that are not numbers, which are taken as gaps");
  }
  return pieces;
}
