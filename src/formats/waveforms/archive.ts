/** Which channels a set of files holds, and where and when: miniSEED, full SEED and SAC, loose or as an SDS archive. */
import { greatest } from "d3-array";
import { InputError } from "../../errors.ts";
import {
  type ChannelCodes,
  codesOf,
  DAY_SECONDS,
  type Placement,
} from "../../observations/records/record.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { filesAt } from "../sources/files-at.ts";
import type { Extent } from "./load-span.ts";
import { hasSamples, LONGEST_RECORD, type RecordHeader, versionAt } from "./miniseed/header.ts";
import { scanRecords } from "./miniseed/scan.ts";
import { damageReporter, type RecordFile, viewOf, withRecordFile } from "./record-file.ts";
import { describeSacRecord } from "./sac-record.ts";
import { HEADER_BYTES, readSacHeader, sacByteOrder } from "./sac.ts";

export { type Extent, loadSpan } from "./load-span.ts";

/** Its place and direction are those of its SAC headers, if it has any. */
export interface IndexedChannel extends ChannelCodes, Placement {
  id: string;
  /** The commonest among its extents. */
  rate: number;
  /** In order of their starts. */
  extents: Extent[];
}

type Found = { id: string; rate: number; extent: Extent; placement?: Placement };

const CHUNK_BYTES = 1 << 25;
/** A channel's records share an extent unless so many bytes of others lie between. */
const WIDEST_HOLE_BYTES = 1 << 18;
const SDS_NAME = /(?:^|[\\/])([\w-]*\.[\w-]+\.[\w-]*\.\w+)\.D\.(\d{4})\.(\d{3})$/;
const SDS_END_BYTES = 1 << 14;

/** Reads headers only. A file or record that cannot be used is added to `rejected`. */
export function indexArchive(paths: string[], rejected: Rejection[]): IndexedChannel[] {
  const found: Found[] = [];
  for (const name of filesAt(paths)) {
    withRecordFile(name, rejected, (file) => {
      if (file.length === 0) throw new InputError("it is empty");
      const head = file.read(0, HEADER_BYTES), isSac = !versionAt(viewOf(head), 0) && sacByteOrder(head);
      const own = isSac
        ? [indexSac(name, head, file)]
        : indexSdsDay(name, file) ?? indexRecords(name, file, rejected);
      for (const one of own) found.push(one);
    });
  }
  return [...Map.groupBy(found, ({ id }) => id)].sort(([a], [b]) => a < b ? -1 : 1).map(([id, own]) => {
    const byRate = Map.groupBy(own, ({ rate }) => rate);
    return {
      id,
      ...codesOf(id),
      ...(own.find(({ placement }) => placement?.lon !== undefined) ?? own[0]!).placement,
      rate: greatest(byRate, ([, same]) => same.reduce((sum, { extent }) => sum + extent.length, 0))![0],
      extents: own.map(({ extent }) => extent).sort((a, b) => a.start - b.start),
    };
  });
}

/** The days that a channel touches, counted from 1970. */
export function daysOf({ extents }: Pick<IndexedChannel, "extents">): number[] {
  const days = new Set<number>();
  for (const { start, end } of extents) {
    for (let day = Math.floor(start / DAY_SECONDS); day * DAY_SECONDS < end; day++) days.add(day);
  }
  return [...days].sort((a, b) => a - b);
}

/** The channel with only the extents that a span needs, which is little enough to send with a job. */
export function during(channel: IndexedChannel, from: number, to: number): IndexedChannel {
  return { ...channel, extents: channel.extents.filter(({ start, end }) => start < to && end > from) };
}

function indexSac(name: string, head: Uint8Array, { length }: RecordFile): Found {
  const { header } = readSacHeader(head, name, length);
  const { id, start, rate, placement } = describeSacRecord(header, name);
  const end = start + header.npts! / rate;
  return { id, rate, placement, extent: { file: name, format: "sac", offset: 0, length, start, end } };
}

/** An SDS file's name gives its channel and day, so only its two ends are read, for the records that cross midnight. */
function indexSdsDay(name: string, file: RecordFile): Found[] | undefined {
  const [, id, year, day] = SDS_NAME.exec(name) ?? [], { length } = file;
  if (!id || length < 4 * SDS_END_BYTES || length > 4 * CHUNK_BYTES) return undefined;
  const [first, last] = [0, length - SDS_END_BYTES].map((offset) => {
    const headers: RecordHeader[] = [];
    scanRecords(viewOf(file.read(offset, SDS_END_BYTES)), {
      record: (header) => headers.push(header),
      damage() {},
    });
    return headers.filter(hasSamples);
  }) as [RecordHeader[], RecordHeader[]];
  const midnight = Date.UTC(Number(year), 0, Number(day)) / 1000, ends = [...first, ...last];
  const isAsNamed = (header: RecordHeader): boolean =>
    header.id === id && header.start < midnight + DAY_SECONDS && recordEnd(header) > midnight;
  if (first.length === 0 || last.length === 0 || !ends.every(isAsNamed)) return undefined;
  // Late records are added at the end of a file, so the ends do not bound the rest.
  const start = Math.min(midnight, ...ends.map(({ start }) => start));
  const end = Math.max(midnight + DAY_SECONDS, ...ends.map(recordEnd));
  return [{ id, rate: first[0]!.rate, extent: { file: name, format: "sds", offset: 0, length, start, end } }];
}

function recordEnd({ start, count, rate }: RecordHeader): number {
  return start + count / rate;
}

function indexRecords(name: string, file: RecordFile, rejected: Rejection[]): Found[] {
  const found: Found[] = [], open = new Map<string, Found>(), damaged: Rejection[] = [];
  const report = damageReporter(name, damaged);
  let records = 0;
  for (let base = 0; base < file.length;) {
    const bytes = file.read(base, CHUNK_BYTES + 2 * LONGEST_RECORD);
    const record = (header: RecordHeader): void => {
      records++;
      if (!hasSamples(header)) return;
      const { id, rate, start, length } = header, offset = base + header.at, end = recordEnd(header);
      const extent = open.get(id)?.extent;
      if (
        extent && Math.floor(start / DAY_SECONDS) === Math.floor(extent.start / DAY_SECONDS) &&
        offset - extent.offset - extent.length <= WIDEST_HOLE_BYTES && extent.length < CHUNK_BYTES
      ) {
        extent.length = offset + length - extent.offset;
        extent.start = Math.min(extent.start, start);
        extent.end = Math.max(extent.end, end);
      } else {
        found.push({ id, rate, extent: { file: name, format: "miniseed", offset, length, start, end } });
        open.set(id, found.at(-1)!);
      }
    };
    const stop = bytes.length < CHUNK_BYTES + 2 * LONGEST_RECORD ? bytes.length : CHUNK_BYTES;
    base += scanRecords(viewOf(bytes), { record, damage: (at, reason) => report(base + at, reason) }, stop) ||
      Infinity;
    if (records === 0 && damaged.length > 0) {
      const isRecord = versionAt(viewOf(bytes), 0);
      throw new InputError(isRecord ? damaged[0]!.reason : "it is not miniSEED, SEED or binary SAC");
    }
  }
  rejected.push(...damaged);
  if (found.length === 0) throw new InputError("it holds no samples");
  return found;
}
