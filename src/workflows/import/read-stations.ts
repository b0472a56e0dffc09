import type { ReadOptions } from "../../formats/models/read-options.ts";
import { readSourceBytes } from "../../formats/models/read.ts";
import { readStationUpload } from "../../formats/models/station-upload.ts";
import type { StationSet } from "../../posterior/posterior.ts";
import type { Store } from "../../store/store.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import { runInThread } from "../../jobs/thread.ts";

/** A file that arrived, or with no `name`, the upload of `options.station`. */
export interface Arrival {
  bytes: Uint8Array;
  name?: string;
  options: Omit<ReadOptions, "onProgress">;
}

/** Parsing this much takes a few milliseconds. A packed file counts for what it might unpack to. */
const SMALL_BYTES = 256 << 10;
const PACKING = 100;

export function parseArrival({ bytes, name, options }: Arrival): Promise<StationSet | GridModel> {
  return name === undefined
    ? readStationUpload(bytes, { ...options, station: options.station! })
    : readSourceBytes(bytes, name, options);
}

/** Large files wait their turn, so that many at once cannot fill the memory. */
let last: Promise<unknown> = Promise.resolve();

/** Parses a large file in another thread, so that readers are not kept waiting. */
export function readArrival(store: Store, arrival: Arrival): Promise<StationSet | GridModel> {
  const { bytes } = arrival;
  const isPacked = bytes[0] === 0x1f || bytes[0] === 0x50 && bytes[1] === 0x4b;
  if (bytes.length * (isPacked ? PACKING : 1) <= SMALL_BYTES) return parseArrival(arrival);
  const set = last.then(() => runInThread(import.meta.url, parseArrival, arrival, { store }));
  last = set.catch(() => {});
  return set;
}
