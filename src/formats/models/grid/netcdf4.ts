import type { Dataset as Stored, Group } from "h5wasm";
import { InputError } from "../../../errors.ts";
import type { Seekable } from "../../archive/source-file.ts";
import {
  type Attributes,
  type Box,
  type Dataset,
  type Field,
  type Reading,
  sizeOf,
  textOf,
  type Values,
} from "./dataset.ts";

/** Larger variables are read in single precision. */
const MOST_DOUBLES = 1 << 24;
const MAX_NESTING = 8;
const MAX_AXIS_VALUES = 1 << 20;
const [INTEGER, FLOAT] = [0, 1];

/** Opens the file for the length of `work`, so that a field can be read at any time and nothing is left to close. */
type WithFile = <T>(work: (file: Group) => T) => T;

/** What Emscripten's file system knows of a file. */
interface FileNode {
  usedBytes: number;
  stream_ops: {
    read(stream: unknown, heap: Int8Array, at: number, length: number, position: number): number;
  };
}

export async function openNetcdf4(bytes: Seekable, reading: Reading): Promise<Dataset> {
  const hdf5 = await import("h5wasm");
  const library = await hdf5.ready;
  library.activate_throwing_error_handler();
  const withFile: WithFile = (work) => {
    // This build has a file system of its own in memory. An empty file there passes its reads on to ours.
    const path = `/${crypto.randomUUID()}`;
    library.FS.writeFile(path, new Uint8Array());
    const node = library.FS.lookupPath(path, {}).node as unknown as FileNode;
    node.usedBytes = bytes.length;
    node.stream_ops = {
      ...node.stream_ops,
      read(_, heap, at, length, position): number {
        const count = Math.max(0, Math.min(length, bytes.length - position));
        bytes.read(new Uint8Array(heap.buffer, heap.byteOffset + at, count), position);
        return count;
      },
    };
    let file: InstanceType<typeof hdf5.File> | undefined;
    try {
      return guarded(reading, () => work(file = new hdf5.File(path, "r")));
    } finally {
      if (file) guarded(reading, () => file!.close());
      library.FS.unlink(path);
    }
  };
  const { attributes, fields } = withFile((file): Dataset => {
    // Some files keep their description in the group that holds the model.
    const groups = file.keys().map((name) => file.get(name)).filter((item) => item instanceof hdf5.Group);
    return {
      fields: fieldsOf(file, withFile, reading, 0),
      attributes: new Map([...groups, file].flatMap((group) => [...attributesOf(group)])),
    };
  });
  return { attributes, fields: shareAxes(fields) };
}

function guarded<T>(reading: Reading, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) throw error;
    return reading.refuse(
      /filter|plugin/i.test(String((error as Error)?.message))
        ? "the netCDF-4 data is damaged, or compressed by other means than deflate (convert it with nccopy -d 1)"
        : "the netCDF-4 file is cut short or damaged",
    );
  }
}

function fieldsOf(group: Group, withFile: WithFile, reading: Reading, nesting: number): Field[] {
  if (nesting > MAX_NESTING) reading.refuse("its groups are nested too deeply");
  return group.keys().flatMap((name): Field[] => {
    const item = group.get(name);
    if (!item || !("attrs" in item)) return [];
    if ("keys" in item) return fieldsOf(item, withFile, reading, nesting + 1);
    if (!("slice" in item)) return [];
    const { type, size, shape, chunks } = item.metadata;
    const attributes = attributesOf(item);
    const isBareDimension = textOf({ attributes }, "name").startsWith("This is a netCDF dimension but not");
    if (!shape || sizeOf(shape) === 0 || isBareDimension || (type !== INTEGER && type !== FLOAT)) return [];
    const isScale = textOf({ attributes }, "class") === "DIMENSION_SCALE";
    const integer = size === 1 ? "int8" : size === 2 ? "int16" : "integer";
    const read = (box?: Box): Values =>
      withFile((file) => readValues(file.get(item.path) as Stored, shape, box));
    return [{
      name: name.replace("_nc4_non_coord_", ""),
      group: group.path.slice(1) || undefined,
      // Plain HDF5 does not name dimensions, so only their lengths can match them.
      dimensions: shape.map((length, i) =>
        isScale && i === 0 ? item.path : item.get_attached_scales(i)[0] ?? `${length} values`
      ),
      shape,
      attributes,
      type: type === INTEGER ? integer : size === 4 ? "float32" : "float64",
      read: () => read(),
      parts: { chunk: chunks ?? shape.map(() => 1), read },
    }];
  });
}

function readValues(stored: Stored, shape: number[], box?: Box): Values {
  const part: unknown = box ? stored.slice(box.start.map((at, i) => [at, at + box.shape[i]!])) : stored.value;
  const numbers = part instanceof BigInt64Array || part instanceof BigUint64Array
    ? Float64Array.from(part as Iterable<bigint>, Number)
    : typeof part === "object"
    ? part as ArrayLike<number>
    : [Number(part)];
  if (sizeOf(shape) <= MOST_DOUBLES) return new Float64Array(numbers);
  return numbers instanceof Float32Array ? numbers : new Float32Array(numbers);
}

function attributesOf({ attrs }: Pick<Group, "attrs">): Attributes {
  const attributes: Attributes = new Map();
  for (const [name, attribute] of Object.entries(attrs)) {
    if (/^(DIMENSION|REFERENCE)_LIST$/.test(name)) continue;
    const { value } = attribute;
    const items: unknown[] = typeof value === "object"
      ? Array.from((value ?? []) as ArrayLike<unknown>)
      : [value];
    attributes.set(name.toLowerCase(), typeof items[0] === "string" ? items.join(" ") : items.map(Number));
  }
  return attributes;
}

/** Groups often each repeat the same coordinates, which then are one dimension. */
function shareAxes(fields: Field[]): Field[] {
  const [first, same] = [new Map<string, string>(), new Map<string, string>()];
  const kept = fields.filter((field) => {
    const [dimension = "", other] = field.dimensions;
    if (other || !dimension.endsWith(`/${field.name}`) || field.shape[0]! > MAX_AXIS_VALUES) return true;
    const key = [field.name, textOf(field, "units"), field.read()].join();
    if (first.has(key)) same.set(dimension, first.get(key)!);
    else first.set(key, dimension);
    return !same.has(dimension);
  });
  return kept.map((field) => ({
    ...field,
    dimensions: field.dimensions.map((name) => same.get(name) ?? name),
  }));
}
