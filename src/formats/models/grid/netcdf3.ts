/** The classic, 64-bit offset and 64-bit data formats, after the netCDF User's Guide, "File Format Specifications". */
import type { Seekable } from "../../archive/source-file.ts";
import { type Attributes, type Dataset, type Field, type Reading, sizeOf, type Values } from "./dataset.ts";

interface Type {
  bytes: number;
  kind: Field["type"];
  get(view: DataView, at: number): number;
}

const CHAR: Type = { bytes: 1, kind: "int8", get: (view, at) => view.getUint8(at) };
/** By `nc_type`, from 1. */
const TYPES: Type[] = [
  { bytes: 1, kind: "int8", get: (view, at) => view.getInt8(at) },
  CHAR,
  { bytes: 2, kind: "int16", get: (view, at) => view.getInt16(at) },
  { bytes: 4, kind: "integer", get: (view, at) => view.getInt32(at) },
  { bytes: 4, kind: "float32", get: (view, at) => view.getFloat32(at) },
  { bytes: 8, kind: "float64", get: (view, at) => view.getFloat64(at) },
  { bytes: 1, kind: "integer", get: (view, at) => view.getUint8(at) },
  { bytes: 2, kind: "integer", get: (view, at) => view.getUint16(at) },
  { bytes: 4, kind: "integer", get: (view, at) => view.getUint32(at) },
  { bytes: 8, kind: "integer", get: (view, at) => Number(view.getBigInt64(at)) },
  { bytes: 8, kind: "integer", get: (view, at) => Number(view.getBigUint64(at)) },
];
const STREAMING = 0xffffffff;
const HEADER_WINDOW = 1 << 16;
const DAMAGED = "the netCDF header is cut short or damaged";

const padded = (bytes: number): number => Math.ceil(bytes / 4) * 4;

export function openNetcdf3(bytes: Seekable, reading: Reading): Dataset {
  const header = new Header(bytes, reading);
  let records = header.count();
  const dimensions = header.list(() => ({ name: header.text(), length: header.count() }));
  const attributes = header.attributes();
  const variables = header.list(() => {
    const name = header.text();
    const axes = header.repeat(() => dimensions[header.count()] ?? reading.refuse(DAMAGED));
    const [attributes, type] = [header.attributes(), header.type()];
    // The stated size overflows for large variables, so it is worked out again.
    header.count();
    const isRecord = axes[0]?.length === 0;
    const slab = sizeOf(axes.slice(Number(isRecord)).map(({ length }) => length));
    return { name, axes, attributes, type, isRecord, slab, begin: header.offset() };
  });

  const recorded = variables.filter(({ isRecord }) => isRecord);
  const sizes = recorded.map(({ slab, type }) => slab * type.bytes);
  // A lone record variable is not padded.
  const stride = sizes.length === 1 ? sizes[0]! : sizes.reduce((sum, size) => sum + padded(size), 0);
  if (records === STREAMING && stride > 0) records = Math.floor((bytes.length - recorded[0]!.begin) / stride);

  const fields = variables.flatMap(({ name, axes, attributes, type, isRecord, slab, begin }): Field[] => {
    const slabs = isRecord ? records : 1;
    if (!(slabs * slab > 0)) return [];
    if (!(begin + (slabs - 1) * stride + slab * type.bytes <= bytes.length)) {
      reading.refuse(`the netCDF file is cut short within ${name}`);
    }
    const [dimensions, shape] = [axes.map(({ name }) => name), axes.map(({ length }) => length || records)];
    /** Values that follow one another in the variable, though in the file other variables may lie between. */
    const readRun = (first: number, count: number): Values => {
      const stored = new Uint8Array(count * type.bytes);
      const run = isRecord && stride > slab * type.bytes ? slab : slabs * slab;
      for (let done = 0, length; done < count; done += length) {
        const [record, within] = [Math.floor((first + done) / run), (first + done) % run];
        length = Math.min(count - done, run - within);
        const target = stored.subarray(done * type.bytes, (done + length) * type.bytes);
        bytes.read(target, begin + record * stride + within * type.bytes);
      }
      return numbersIn(new DataView(stored.buffer), type, count);
    };
    const parts: Field["parts"] = {
      chunk: shape.map(() => 1),
      read: (box) =>
        readRun(box.start.reduce((index, at, i) => index * shape[i]! + at, 0), sizeOf(box.shape)),
    };
    const read = (): Values => readRun(0, slabs * slab);
    return type === CHAR ? [] : [{ name, dimensions, shape, attributes, type: type.kind, read, parts }];
  });
  return { attributes, fields };
}

function numbersIn(view: DataView, type: Type, count: number): Values {
  const values = new (type.kind === "float32" ? Float32Array : Float64Array)(count);
  for (let i = 0; i < count; i++) values[i] = type.get(view, i * type.bytes);
  return values;
}

class Header {
  readonly #version: number;
  #at = 0;
  /** The bytes last read, and where they start. */
  #window = new Uint8Array();
  #windowAt = 0;

  constructor(private readonly bytes: Seekable, private readonly reading: Reading) {
    this.#version = this.#take(4).getUint8(3);
  }

  count(): number {
    return this.#whole(this.#version === 5);
  }

  offset(): number {
    return this.#whole(this.#version !== 1);
  }

  type(): Type {
    return TYPES[this.#whole(false) - 1] ?? this.reading.refuse(DAMAGED);
  }

  text(): string {
    return new TextDecoder().decode(this.#take(this.count())).replaceAll("\0", "");
  }

  repeat<T>(item: () => T): T[] {
    const items: T[] = [];
    for (let left = this.count(); left > 0; left--) items.push(item());
    return items;
  }

  list<T>(item: () => T): T[] {
    this.#take(4);
    return this.repeat(item);
  }

  attributes(): Attributes {
    return new Map(this.list((): [string, string | number[]] => {
      const [name, type] = [this.text().toLowerCase(), this.type()];
      if (type === CHAR) return [name, this.text()];
      const length = this.count();
      return [name, Array.from(numbersIn(this.#take(length * type.bytes), type, length))];
    }));
  }

  #whole(isWide: boolean): number {
    return isWide ? Number(this.#take(8).getBigUint64(0)) : this.#take(4).getUint32(0);
  }

  #take(length: number): DataView {
    const start = this.#at;
    this.#at += padded(length);
    if (!(this.#at <= this.bytes.length)) this.reading.refuse(DAMAGED);
    if (this.#at > this.#windowAt + this.#window.length) {
      this.#window = new Uint8Array(Math.min(this.bytes.length - start, padded(length) + HEADER_WINDOW));
      this.bytes.read(this.#window, this.#windowAt = start);
    }
    return new DataView(this.#window.buffer, start - this.#windowAt, length);
  }
}
