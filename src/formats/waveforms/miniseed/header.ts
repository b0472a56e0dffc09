/** The header of one record: SEED manual 2.4, chapter 8, and the FDSN's miniSEED 3 specification. */
import { channelId, DAY_SECONDS } from "../../../observations/records/record.ts";

export interface RecordHeader {
  version: 2 | 3;
  id: string;
  start: number;
  rate: number;
  count: number;
  /** SEED's code. Old volumes leave it out of their records. */
  encoding?: number;
  /** Of the samples. */
  isLittle: boolean;
  /** Where the record is among the bytes. */
  at: number;
  /** 0 if the record does not say. */
  length: number;
  /** From the start of the record to its samples. */
  dataOffset: number;
}

export const LONGEST_RECORD = 1 << 23;
export const SHORTEST_RECORD = 128;
const FIXED_BYTES = { 2: 48, 3: 40 };
const QUALITY_CODES = new Uint8Array(256).map((_, byte) => +"DRQM".includes(String.fromCharCode(byte)));
const CORRECTION_APPLIED = 0x02;

function isTime(view: DataView, at: number, isLittle: boolean): boolean {
  const year = view.getUint16(at, isLittle), day = view.getUint16(at + 2, isLittle);
  return year >= 1900 && year <= 2200 && day >= 1 && day <= 366 &&
    view.getUint8(at + 4) < 24 && view.getUint8(at + 5) < 60 && view.getUint8(at + 6) <= 60;
}

function timeAt(view: DataView, at: number, isLittle: boolean): number {
  return Date.UTC(view.getUint16(at, isLittle), 0) / 1000 +
    (view.getUint16(at + 2, isLittle) - 1) * DAY_SECONDS +
    3600 * view.getUint8(at + 4) + 60 * view.getUint8(at + 5) + view.getUint8(at + 6);
}

/** The version of the record that starts here, or 0. The test is strict enough to find a record among damage. */
export function versionAt(view: DataView, at: number): 0 | 2 | 3 {
  const room = view.byteLength - at;
  if (room < FIXED_BYTES[3]) return 0;
  if (view.getUint32(at) >>> 8 === 0x4d5303) return isTime(view, at + 8, true) ? 3 : 0;
  if (!QUALITY_CODES[view.getUint8(at + 6)] || view.getUint8(at + 7) & ~32 || room < FIXED_BYTES[2]) return 0;
  for (let i = 0; i < 6; i++) {
    const byte = view.getUint8(at + i);
    if (byte & ~32 && (byte < 48 || byte > 57)) return 0;
  }
  return isTime(view, at + 20, false) || isTime(view, at + 20, true) ? 2 : 0;
}

/** What is wrong, as text, if the header is damaged. `previous` saves spelling out the same codes again. */
export function headerAt(
  view: DataView,
  at: number,
  version: 2 | 3,
  previous?: RecordHeader,
): RecordHeader | string {
  const header = version === 2 ? readVersion2(view, at, previous) : readVersion3(view, at);
  if (typeof header === "string" || !hasSamples(header)) return header;
  const { id, rate, count, length, dataOffset } = header;
  if (!id) return "its channel's codes are damaged";
  if (!(rate > 0 && rate <= 1e7 && count / rate <= 366 * DAY_SECONDS)) return "its sample rate is impossible";
  // No encoding packs more than seven samples into four bytes.
  if (dataOffset < FIXED_BYTES[version] || length && count > (length - dataOffset) * 7 / 4) {
    return "it has no room for the samples that it counts";
  }
  return header;
}

/** Logs, detections and opaque data have none. */
export function hasSamples({ count, rate, encoding }: RecordHeader): boolean {
  return count > 0 && rate !== 0 && encoding !== 0 && encoding !== 100;
}

function textAt(view: DataView, at: number, length: number): string {
  return String.fromCharCode(...new Uint8Array(view.buffer, view.byteOffset + at, length)).replaceAll(
    "\0",
    " ",
  );
}

/** Some recorders leave rubbish in a location that they do not use. */
function idOf(network: string, station: string, location: string, channel: string): string {
  return /[^ -~]/.test(network + station + channel) ? "" : channelId({ network, station, location, channel });
}

function version2Id(view: DataView, at: number, previous?: RecordHeader): string {
  let isSame = previous?.version === 2;
  for (let i = 8; isSame && i < 20; i += 4) {
    isSame = view.getInt32(at + i) === view.getInt32(previous!.at + i);
  }
  if (isSame) return previous!.id;
  const text = textAt(view, at + 8, 12);
  return idOf(text.slice(10), text.slice(0, 5), text.slice(5, 7), text.slice(7, 10));
}

function readVersion2(view: DataView, at: number, previous?: RecordHeader): RecordHeader | string {
  const little = !isTime(view, at + 20, false);
  const factor = view.getInt16(at + 32, little), multiplier = view.getInt16(at + 34, little);
  const nominal = factor < 0 ? -1 / factor : factor;
  let rate = multiplier < 0 ? nominal / -multiplier : nominal * (multiplier || 1);
  let microseconds = 100 * view.getUint16(at + 28, little);
  if (!(view.getUint8(at + 36) & CORRECTION_APPLIED)) microseconds += 100 * view.getInt32(at + 40, little);
  let encoding: number | undefined, isLittle = little, length = 0;
  for (let offset = view.getUint16(at + 46, little), least = FIXED_BYTES[2]; offset !== 0;) {
    const here = at + offset;
    if (offset < least || length && offset + 4 > length) return "its chain of blockettes is broken";
    if (here + 8 > view.byteLength) return "it is cut short";
    const type = view.getUint16(here, little);
    if (type === 1000) {
      encoding = view.getUint8(here + 4);
      isLittle = view.getUint8(here + 5) === 0;
      length = 2 ** view.getUint8(here + 6);
      if (length < SHORTEST_RECORD / 2 || length > LONGEST_RECORD) return "its length is impossible";
    } else if (type === 1001) microseconds += view.getInt8(here + 5);
    else if (type === 100) rate = view.getFloat32(here + 4, little) || rate;
    least = offset + 4;
    offset = view.getUint16(here + 2, little);
  }
  return {
    version: 2,
    id: version2Id(view, at, previous),
    start: timeAt(view, at + 20, little) + microseconds / 1e6,
    rate,
    count: view.getUint16(at + 30, little),
    encoding,
    isLittle,
    at,
    length,
    dataOffset: view.getUint16(at + 44, little),
  };
}

function readVersion3(view: DataView, at: number): RecordHeader | string {
  const idLength = view.getUint8(at + 33),
    dataOffset = FIXED_BYTES[3] + idLength + view.getUint16(at + 34, true);
  const length = dataOffset + view.getUint32(at + 36, true);
  if (length > LONGEST_RECORD) return "its length is impossible";
  if (at + dataOffset > view.byteLength) return "it is cut short";
  const source = textAt(view, at + FIXED_BYTES[3], idLength), rate = view.getFloat64(at + 16, true);
  const [network = "", station, location = "", ...channel] = source.replace(/^X?FDSN:/, "").split("_");
  const encoding = view.getUint8(at + 15);
  return {
    version: 3,
    id: station === undefined
      ? idOf("", source, "", "")
      : idOf(network, station, location, channel.join(channel.every(({ length }) => length < 2) ? "" : "_")),
    start: timeAt(view, at + 8, true) + view.getUint32(at + 4, true) / 1e9,
    // A negative rate is a period.
    rate: rate < 0 ? -1 / rate : rate,
    count: view.getUint32(at + 24, true),
    encoding,
    // Steim frames stay big-endian.
    isLittle: encoding !== 10 && encoding !== 11,
    at,
    length,
    dataOffset,
  };
}
