/** miniSEED 2: big-endian records of 4096 bytes, compressed by Steim 2 (SEED manual 2.4, chapter 8 and appendix B). */
import { Buffer } from "node:buffer";
import type { ChannelCodes } from "../../observations/records/record.ts";

const RECORD_POWER = 12;
const RECORD_BYTES = 2 ** RECORD_POWER;
const FRAME_BYTES = 64;
const STEIM_2 = 11;
/** The ways to fill a word, densest first. `code` goes in the frame's first word, and `tag` in the word's top bits. */
const PACKINGS = [
  { count: 7, bits: 4, code: 3, tag: 2 },
  { count: 6, bits: 5, code: 3, tag: 1 },
  { count: 5, bits: 6, code: 3, tag: 0 },
  { count: 4, bits: 8, code: 1, tag: 0 },
  { count: 3, bits: 10, code: 2, tag: 3 },
  { count: 2, bits: 15, code: 2, tag: 2 },
  { count: 1, bits: 30, code: 2, tag: 1 },
] as const;

/** One sample a second, from `start` in whole seconds since 1970. Neighbours must differ by less than 2^29. */
export function writeMiniseed(codes: ChannelCodes, start: number, samples: Int32Array): Uint8Array {
  const differences = samples.map((value, i) => i === 0 ? 0 : value - samples[i - 1]!);
  const records: Uint8Array[] = [];
  for (let from = 0; from < samples.length;) {
    const record = Buffer.alloc(RECORD_BYTES), to = packFrames(record, differences, from);
    record.writeInt32BE(samples[from]!, FRAME_BYTES + 4);
    record.writeInt32BE(samples[to - 1]!, FRAME_BYTES + 8);
    writeHeader(record, records.push(record), codes, start + from, to - from);
    from = to;
  }
  return Buffer.concat(records);
}

/** Gives the first sample that did not fit. */
function packFrames(record: Uint8Array, differences: Int32Array, from: number): number {
  const view = new DataView(record.buffer, record.byteOffset, record.length);
  let next = from;
  for (let frame = FRAME_BYTES; frame < RECORD_BYTES; frame += FRAME_BYTES) {
    let codes = 0;
    // The first frame begins with the record's first and last samples.
    for (let word = frame === FRAME_BYTES ? 3 : 1; word < 16 && next < differences.length; word++) {
      const { count, bits, code, tag } = densest(differences, next);
      let packed = 0;
      for (let i = 0; i < count; i++) packed = packed << bits | differences[next++]! & (1 << bits) - 1;
      view.setInt32(frame + 4 * word, packed | tag << 30);
      codes |= code << 30 - 2 * word;
    }
    view.setInt32(frame, codes);
  }
  return next;
}

function densest(differences: Int32Array, from: number): typeof PACKINGS[number] {
  let count = 0;
  for (let magnitudes = 0; count < PACKINGS.length && from + count < differences.length; count++) {
    const difference = differences[from + count]!;
    magnitudes |= difference ^ difference >> 31;
    if (magnitudes >> PACKINGS[PACKINGS.length - 1 - count]!.bits - 1 !== 0) break;
  }
  if (count === 0) throw new RangeError(`a step of ${differences[from]} counts does not fit Steim 2`);
  return PACKINGS[PACKINGS.length - count]!;
}

function writeHeader(record: Buffer, number: number, codes: ChannelCodes, time: number, count: number): void {
  const { network, station, location, channel } = codes, date = new Date(1000 * time);
  const year = date.getUTCFullYear(), day = Math.floor((date.getTime() - Date.UTC(year)) / 86_400_000) + 1;
  const id = station.padEnd(5) + location.padEnd(2) + channel.padEnd(3) + network.padEnd(2);
  record.write(`${String(number).padStart(6, "0")}D ${id}`, "ascii");
  record.set([date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()], 24);
  // The rate's factor and multiplier, the count of blockettes, where the data and blockette 1000 start, and its type.
  const shorts = { 20: year, 22: day, 30: count, 32: 1, 34: 1, 38: 1, 44: FRAME_BYTES, 46: 48, 48: 1000 };
  for (const [offset, value] of Object.entries(shorts)) record.writeUInt16BE(value, Number(offset));
  record.set([STEIM_2, 1, RECORD_POWER], 52);
}
