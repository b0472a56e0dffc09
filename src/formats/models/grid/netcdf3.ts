/** The classic, 64-bit offset and 64-bit data formats, after the netCDF User's Guide, "File Format Specifications". */
import { type Attributes, type Dataset, type Field, type Reading, sizeOf } from "./dataset.ts";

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
const DAMAGED = "the netCDF header is cut short or damaged";

const padded = (bytes: number): number => Math.ceil(bytes / 4) * 4;

export function openNetcdf3(bytes: Uint8Array, reading: Reading): Dataset {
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
    const read = (): Float32Array | Float64Array => {
      const values = new (type.kind === "float32" ? Float32Array : Float64Array)(slabs * slab);
      for (let record = 0, to = 0; record < slabs; record++) {
        const start = begin + record * stride;
        for (let i = 0; i < slab; i++) values[to++] = type.get(header.view, start + i * type.bytes);
      }
      return values;
    };
    const [dimensions, shape] = [axes.map(({ name }) => name), axes.map(({ length }) => length || records)];
    return type === CHAR ? [] : [{ name, dimensions, shape, attributes, type: type.kind, read }];
  });
  return { attributes, fields };
}

class Header {
  readonly view: DataView;
  #at = 4;

  constructor(private readonly bytes: Uint8Array, private readonly reading: Reading) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  count(): number {
    return this.#whole(this.bytes[3] === 5);
  }

  offset(): number {
    return this.#whole(this.bytes[3] !== 1);
  }

  type(): Type {
    return TYPES[this.#whole(false) - 1] ?? this.reading.refuse(DAMAGED);
  }

  text(): string {
    const length = this.count();
    const start = this.#take(length);
    return new TextDecoder().decode(this.bytes.subarray(start, start + length)).replaceAll("\0", "");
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
      const start = this.#take(length * type.bytes);
      return [name, Array.from({ length }, (_, i) => type.get(this.view, start + i * type.bytes))];
    }));
  }

  #whole(isWide: boolean): number {
    return isWide ? Number(this.view.getBigUint64(this.#take(8))) : this.view.getUint32(this.#take(4));
  }

  #take(length: number): number {
    const start = this.#at;
    this.#at += padded(length);
    return this.#at <= this.bytes.length ? start : this.reading.refuse(DAMAGED);
  }
}
