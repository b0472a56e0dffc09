/** netCDF classic with 64-bit offsets (CDF-2; OGC 10-092r3): a header, then each variable whole, big-endian. */
import { Buffer } from "node:buffer";
import { LimitError } from "../../errors.ts";
import { type Attributes, type Dataset, WGS84 } from "./dataset.ts";
import { createPace } from "../../pace.ts";
import { readSlab } from "./slab.ts";

const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const [CHAR, INT, FLOAT, DOUBLE] = [2, 4, 5, 6];
const MOST_VARIABLE_BYTES = 2 ** 32 - 4;

/** A stored block holds every level, so it is decoded less often when several levels are gathered at once. */
const SLAB_VALUES = 4 << 20;
const PIECE_BYTES = 1 << 20;

interface Entry {
  name: string;
  dimensions: string[];
  attributes: Attributes;
  type: number;
  bytes: number;
}

export function encodeNetcdf(dataset: Dataset): { length: number; chunks: AsyncGenerator<Uint8Array> } {
  const count = (shape: number[]): number => shape.reduce((product, length) => product * length, 1);
  const entries: Entry[] = [
    { name: "crs", dimensions: [], attributes: WGS84, type: INT, bytes: 4 },
    ...dataset.coordinates.map((each) => ({ ...each, type: DOUBLE, bytes: 8 * count(each.shape) })),
    ...dataset.variables.map((each) => ({
      ...each,
      attributes: { ...each.attributes, _FillValue: NaN, grid_mapping: "crs" },
      type: FLOAT,
      bytes: 4 * count(each.shape),
    })),
  ];
  if (entries.some(({ bytes }) => bytes > MOST_VARIABLE_BYTES)) {
    throw new LimitError("netCDF holds at most 4 GiB a variable: give a bbox or fewer depths, or write Zarr");
  }
  const head = header(dataset, entries, header(dataset, entries, 0).length);
  return {
    length: entries.reduce((sum, { bytes }) => sum + bytes, head.length),
    chunks: body(head, dataset),
  };
}

async function* body(head: Uint8Array, { box, coordinates, variables }: Dataset): AsyncGenerator<Uint8Array> {
  yield Buffer.concat([head, int(0)]);
  for (const { values } of coordinates) yield Buffer.from(values.slice().buffer).swap64();
  const pace = createPace();
  const [height, width] = [box.rows.length, box.columns.length];
  const step = Math.max(1, Math.floor(SLAB_VALUES / (height * width)));
  for (const { array } of variables) {
    const levels = array.levels?.length ?? 1;
    for (let level = 0; level < levels; level += step) {
      const slab = await readSlab(
        box,
        array,
        [level, 0, 0],
        [Math.min(step, levels - level), height, width],
        pace,
      );
      for (let at = 0; at < slab.byteLength; at += PIECE_BYTES) {
        yield Buffer.from(slab.buffer.slice(at, at + PIECE_BYTES)).swap32();
        await pace();
      }
    }
  }
}

function header({ dimensions, attributes }: Dataset, entries: Entry[], offset: number): Uint8Array {
  const names = [...dimensions.keys()];
  return Buffer.concat([
    Buffer.from("CDF\x02"),
    int(0), // No records
    list(DIMENSIONS, [...dimensions].map(([name, length]) => [text(name), int(length)])),
    attributeList(attributes),
    list(
      VARIABLES,
      entries.map((entry) => {
        const begin = (offset += entry.bytes) - entry.bytes;
        return [
          text(entry.name),
          int(entry.dimensions.length),
          ...entry.dimensions.map((name) => int(names.indexOf(name))),
          attributeList(entry.attributes),
          ...[entry.type, entry.bytes, Math.floor(begin / 2 ** 32), begin % 2 ** 32].map(int),
        ];
      }),
    ),
  ]);
}

function attributeList(attributes: Attributes): Uint8Array {
  return list(ATTRIBUTES, Object.entries(attributes).map(([name, value]) => [text(name), ...typed(value)]));
}

/** NaN is the fill value, which has its variable's type. */
function typed(value: string | number): Uint8Array[] {
  if (typeof value === "string") return [int(CHAR), text(value)];
  if (Number.isNaN(value)) return [FLOAT, 1, 0x7fc00000].map(int);
  if (Number.isInteger(value)) return [INT, 1, value].map(int);
  return [int(DOUBLE), int(1), Buffer.from(Float64Array.of(value).buffer).swap64()];
}

function list(tag: number, items: Uint8Array[][]): Uint8Array {
  return Buffer.concat([int(items.length > 0 ? tag : 0), int(items.length), ...items.flat()]);
}

function text(value: string): Uint8Array {
  const bytes = Buffer.from(value);
  return Buffer.concat([int(bytes.length), bytes, new Uint8Array(-bytes.length & 3)]);
}

function int(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}
