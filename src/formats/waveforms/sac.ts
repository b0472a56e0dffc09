/** Binary SAC, of either byte order: 70 floats, 40 integers, 192 characters, and then the samples. */
import { InputError } from "../../errors.ts";

// deno-fmt-ignore
const FLOATS = {
  delta: 0, depmin: 1, depmax: 2, scale: 3, b: 5, e: 6, o: 7, a: 8,
  t0: 10, t1: 11, t2: 12, t3: 13, t4: 14, t5: 15, t6: 16, t7: 17, t8: 18, t9: 19,
  stla: 31, stlo: 32, stel: 33, evla: 35, evlo: 36, evdp: 38, mag: 39,
  user0: 40, user1: 41, user2: 42, user3: 43, user4: 44, user5: 45, user6: 46, user7: 47, user8: 48, user9: 49,
  dist: 50, az: 51, baz: 52, gcarc: 53, depmen: 56, cmpaz: 57, cmpinc: 58,
};
// deno-fmt-ignore
const INTEGERS = {
  nzyear: 70, nzjday: 71, nzhour: 72, nzmin: 73, nzsec: 74, nzmsec: 75, nvhdr: 76, npts: 79, iftype: 85,
  leven: 105, lpspol: 106, lovrok: 107, lcalda: 108,
};
/** Counted in eights of characters. `kevnm` takes two. */
// deno-fmt-ignore
const TEXTS = {
  kstnm: 0, kevnm: 1, khole: 3, ka: 5,
  kt0: 6, kt1: 7, kt2: 8, kt3: 9, kt4: 10, kt5: 11, kt6: 12, kt7: 13, kt8: 14, kt9: 15,
  kuser0: 17, kuser1: 18, kuser2: 19, kcmpnm: 20, knetwk: 21,
};
const TEXT_START = 440;
export const HEADER_BYTES = 632;
const UNSET = -12345;
const TIME_SERIES = 1;

export const BYTE_ORDERS = ["little", "big"] as const;
export type ByteOrder = typeof BYTE_ORDERS[number];

/** What a file leaves unset is absent. */
export type SacHeader =
  & { delta: number; b: number }
  & Partial<Record<keyof typeof FLOATS | keyof typeof INTEGERS, number> & Record<keyof typeof TEXTS, string>>;

export interface Sac {
  header: SacHeader;
  values: Float64Array;
  byteOrder: ByteOrder;
}

/** Undefined if the bytes are not SAC. */
export function sacByteOrder(bytes: Uint8Array): ByteOrder | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return BYTE_ORDERS.find((order) =>
    bytes.length >= HEADER_BYTES && [6, 7].includes(view.getInt32(4 * INTEGERS.nvhdr, order === "little"))
  );
}

export function readSac(bytes: Uint8Array, file: string): Sac {
  const { header, byteOrder } = readSacHeader(bytes, file, bytes.length), little = byteOrder === "little";
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES),
    values = new Float64Array(header.npts!);
  for (let i = 0; i < values.length; i++) values[i] = view.getFloat32(4 * i, little);
  return { header, values, byteOrder };
}

/** From the first bytes of a file of `fileLength`. */
export function readSacHeader(bytes: Uint8Array, file: string, fileLength: number): Omit<Sac, "values"> {
  const refuse = (reason: string): InputError => new InputError(reason, { file });
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength),
    byteOrder = sacByteOrder(bytes);
  if (!byteOrder) throw refuse("it is not a binary SAC file");
  const little = byteOrder === "little";
  const fields: Record<string, number | string> = {};
  for (const [name, word] of Object.entries(FLOATS)) {
    const value = view.getFloat32(4 * word, little);
    // 0.025 is meant, and not the nearest 32-bit number to it.
    if (value !== UNSET && Number.isFinite(value)) {
      const short = Number(value.toPrecision(6));
      fields[name] = Math.fround(short) === value ? short : value;
    }
  }
  for (const [name, word] of Object.entries(INTEGERS)) {
    const value = view.getInt32(4 * word, little);
    if (value !== UNSET) fields[name] = value;
  }
  for (const [name, slot] of Object.entries(TEXTS)) {
    const at = TEXT_START + 8 * slot;
    const text = String.fromCharCode(...bytes.subarray(at, at + (name === "kevnm" ? 16 : 8))).split("\0")[0]!
      .trim();
    if (text && !text.startsWith(String(UNSET))) fields[name] = text.replace(/[^ -~]/g, "?");
  }
  const header = fields as SacHeader;
  const { npts = 0, iftype, leven, delta, b } = header, held = Math.floor((fileLength - HEADER_BYTES) / 4);
  // 0 may mean unset. Uneven samples are followed by as many times.
  if ((iftype || TIME_SERIES) !== TIME_SERIES || leven === 0 && held >= 2 * npts) {
    throw refuse("it is not an evenly sampled time series");
  }
  if (!(delta >= 1e-4 && delta <= 10) || b === undefined) {
    throw refuse("its header has no usable delta and b");
  }
  if (npts < 2) throw refuse("it has no samples");
  if (held < npts) throw refuse(`it is cut short, with ${held} of ${npts} samples`);
  return { header, byteOrder };
}

/** Of the samples that are numbers. */
function summaryOf(values: Float64Array): Partial<SacHeader> {
  let depmin = Infinity, depmax = -Infinity, sum = 0, count = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (value < depmin) depmin = value;
    if (value > depmax) depmax = value;
    if (!Number.isNaN(value)) sum += value, count++;
  }
  return count > 0 ? { depmin, depmax, depmen: sum / count } : {};
}

export function writeSac({ header, values, byteOrder }: Sac): Uint8Array {
  const npts = values.length, e = header.b + header.delta * (npts - 1);
  const fields: Record<string, number | string | undefined> = {
    ...header,
    ...{ ...summaryOf(values), e, npts, nvhdr: 6, iftype: TIME_SERIES, leven: 1 },
    // Components follow the left-hand rule. SAC may overwrite the file, but must keep its distance and azimuths.
    ...{ lpspol: 1, lovrok: 1, lcalda: 0 },
  };
  const bytes = new Uint8Array(HEADER_BYTES + 4 * npts), view = new DataView(bytes.buffer);
  const little = byteOrder === "little";
  const putText = (slot: number, text: string, width: number): void =>
    bytes.set(new TextEncoder().encode(text.padEnd(width)).subarray(0, width), TEXT_START + 8 * slot);
  for (let word = 0; word < 70; word++) view.setFloat32(4 * word, UNSET, little);
  // The last five integers are logical, and false is 0.
  for (let word = 70; word < 105; word++) view.setInt32(4 * word, UNSET, little);
  for (let slot = 0; slot < 24; slot++) putText(slot, String(UNSET), 8);
  for (const [name, word] of Object.entries(FLOATS)) {
    view.setFloat32(4 * word, Number(fields[name] ?? UNSET), little);
  }
  for (const [name, word] of Object.entries(INTEGERS)) {
    view.setInt32(4 * word, Number(fields[name] ?? UNSET), little);
  }
  for (const [name, slot] of Object.entries(TEXTS)) {
    putText(slot, String(fields[name] ?? UNSET), name === "kevnm" ? 16 : 8);
  }
  for (let i = 0; i < npts; i++) view.setFloat32(HEADER_BYTES + 4 * i, values[i]!, little);
  return bytes;
}
