/** A record's samples, in any encoding that is still met. */
import type { RecordHeader } from "./header.ts";
import { decodeSteim } from "./steim.ts";

type Read = (view: DataView, at: number, isLittle: boolean) => number;

const int16: Read = (view, at, little) => view.getInt16(at, little);
const int24: Read = (view, at, little) =>
  view.getInt16(at + (little ? 1 : 0), little) << 8 | view.getUint8(at + (little ? 0 : 2));
const gainRanged = (value: (word: number) => number): Read => (view, at, little) =>
  value(view.getUint16(at, little));
const CDSN_GAINS = [1, 4, 16, 128];

/** By SEED's code. The gain-ranged formats are those of the manual's appendix D. */
const FIXED_WIDTH: Record<number, [bytes: number, read: Read]> = {
  1: [2, int16],
  2: [3, int24],
  3: [4, (view, at, little) => view.getInt32(at, little)],
  4: [4, (view, at, little) => view.getFloat32(at, little)],
  5: [8, (view, at, little) => view.getFloat64(at, little)],
  // GEOSCOPE's three.
  12: [3, int24],
  13: [2, gainRanged((word) => ((word & 0xfff) - 2048) / 2 ** (word >> 12 & 7))],
  14: [2, gainRanged((word) => ((word & 0xfff) - 2048) / 2 ** (word >> 12))],
  // CDSN, SRO and DWWSSN.
  16: [2, gainRanged((word) => ((word & 0x3fff) - 8191) * CDSN_GAINS[word >> 14]!)],
  30: [2, gainRanged((word) => word >> 12 > 10 ? NaN : (word << 20 >> 20) * 2 ** (10 - (word >> 12)))],
  32: [2, int16],
};

/** Fills `target`, which has the record's count. Returns what is wrong, if anything. */
export function decodeRecord(view: DataView, header: RecordHeader, target: Float64Array): string | undefined {
  const { encoding, isLittle, at } = header, from = at + header.dataOffset, to = at + header.length;
  if (header.version === 3 && !hasItsChecksum(view, header)) return "its checksum is wrong";
  // Steim frames prove themselves, so it is safe to try what a record does not state, or states wrongly.
  const steim = (level: 1 | 2): boolean =>
    decodeSteim(level, view, from, to, isLittle, target) ||
    decodeSteim(level, view, from, to, !isLittle, target);
  if (encoding === undefined) {
    return steim(1) || steim(2) ? undefined : "it names no encoding (blockette 1000), and is not sound Steim";
  }
  if (encoding === 10 || encoding === 11) {
    return steim(encoding === 10 ? 1 : 2) ? undefined : "its Steim frames are damaged";
  }
  if (!FIXED_WIDTH[encoding]) return `its encoding, ${encoding}, is not one that can be read`;
  const [width, read] = FIXED_WIDTH[encoding];
  if (from + width * target.length > to) return "it has no room for the samples that it counts";
  for (let i = 0; i < target.length; i++) {
    target[i] = read(view, from + width * i, isLittle);
    if (!Number.isFinite(target[i])) return "it has samples that are not numbers";
  }
}

const CRC_AT = 28;
const CRC_32C = new Int32Array(256).map((_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte >>> 1 ^ (byte & 1 ? 0x82f63b78 : 0);
  return byte;
});

/** Of the whole record, with the checksum's own bytes as zero. */
function hasItsChecksum(view: DataView, { at, length }: RecordHeader): boolean {
  let crc = -1;
  for (let i = 0; i < length; i++) {
    const byte = i >= CRC_AT && i < CRC_AT + 4 ? 0 : view.getUint8(at + i);
    crc = CRC_32C[(crc ^ byte) & 255]! ^ crc >>> 8;
  }
  return ~crc === view.getInt32(at + CRC_AT, true);
}
