import { InputError } from "../../../errors.ts";
import { hasMagic } from "../../archive/source-file.ts";

/** A NumPy array of one or two dimensions; one dimension is one column. */
export interface Matrix {
  rows: number;
  columns: number;
  at(row: number, column: number): number;
}

const GETTERS = new Map<string, (view: DataView, offset: number, little: boolean) => number>([
  ["f4", (view, offset, little) => view.getFloat32(offset, little)],
  ["f8", (view, offset, little) => view.getFloat64(offset, little)],
  ["i2", (view, offset, little) => view.getInt16(offset, little)],
  ["i4", (view, offset, little) => view.getInt32(offset, little)],
  ["u4", (view, offset, little) => view.getUint32(offset, little)],
  ["i8", (view, offset, little) => Number(view.getBigInt64(offset, little))],
  ["u8", (view, offset, little) => Number(view.getBigUint64(offset, little))],
]);

export function isNpy(bytes: Uint8Array): boolean {
  return hasMagic(bytes, "\x93NUMPY");
}

/** Versions 1 to 3 of the format that numpy.lib.format describes. */
export function readNpy(bytes: Uint8Array, file: string): Matrix {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file });
  };
  if (!isNpy(bytes) || bytes.length < 12) refuse("is not a NumPy array, or is cut short");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = new TextDecoder("latin1").decode(bytes.subarray(10, Math.min(start, 4096)));
  const [, order, type = ""] = /'descr':\s*'([<>|=])(\w+)'/.exec(header) ??
    refuse("the NumPy header is damaged");
  const get = GETTERS.get(type) ?? refuse(`holds NumPy type "${type}"; save it as float32 or float64`);
  const shape = /'shape':\s*\((\d+)L?,\s*(?:([1-9]\d*)L?,?\s*)?\)/.exec(header) ??
    refuse("is not an array of one or two dimensions");
  const [rows, columns, size] = [Number(shape[1]), Number(shape[2] ?? 1), Number(type[1])];
  const end = start + rows * columns * size;
  if (bytes.length !== end) {
    refuse(`is cut short or damaged: its ${rows} rows need ${end} bytes, and it has ${bytes.length}`);
  }
  const [rowStride, columnStride] = /'fortran_order':\s*True/.test(header) ? [1, rows] : [columns, 1];
  return {
    rows,
    columns,
    at: (row, column) => get(view, start + (row * rowStride + column * columnStride) * size, order !== ">"),
  };
}
