import type { Dataset as Stored, Group } from "h5wasm";
import { InputError } from "../../../errors.ts";
import { type Attributes, type Dataset, type Field, type Reading, sizeOf, textOf } from "./dataset.ts";

/** The library's memory is small, so larger variables are read in parts and kept in single precision. */
const PART_VALUES = 1 << 24;
const MAX_NESTING = 8;
const MAX_AXIS_VALUES = 1 << 20;
const [INTEGER, FLOAT] = [0, 1];

/** The fields can be read only during `work`. */
export async function withNetcdf4<T>(
  bytes: Uint8Array,
  reading: Reading,
  work: (set: Dataset) => T,
): Promise<T> {
  // This build has a file system of its own in memory, so it needs no permission to write.
  const hdf5 = await import("h5wasm");
  const library = await hdf5.ready;
  library.activate_throwing_error_handler();
  const path = `/${crypto.randomUUID()}`;
  library.FS.writeFile(path, bytes);
  let file: InstanceType<typeof hdf5.File> | undefined;
  try {
    return work(guarded(reading, () => {
      file = new hdf5.File(path, "r");
      const fields = shareAxes(fieldsOf(file, reading, 0));
      // Some files keep their description in the group that holds the model.
      const groups = file.keys().map((name) => file!.get(name)).filter((item) => item instanceof hdf5.Group);
      return { attributes: new Map([...groups, file].flatMap((group) => [...attributesOf(group)])), fields };
    }));
  } finally {
    if (file) guarded(reading, () => file!.close());
    library.FS.unlink(path);
  }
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

function fieldsOf(group: Group, reading: Reading, nesting: number): Field[] {
  if (nesting > MAX_NESTING) reading.refuse("its groups are nested too deeply");
  return group.keys().flatMap((name): Field[] => {
    const item = group.get(name);
    if (!item || !("attrs" in item)) return [];
    if ("keys" in item) return fieldsOf(item, reading, nesting + 1);
    if (!("slice" in item)) return [];
    const { type, size, shape } = item.metadata;
    const attributes = attributesOf(item);
    const isBareDimension = textOf({ attributes }, "name").startsWith("This is a netCDF dimension but not");
    if (!shape || sizeOf(shape) === 0 || isBareDimension || (type !== INTEGER && type !== FLOAT)) return [];
    const isScale = textOf({ attributes }, "class") === "DIMENSION_SCALE";
    const integer = size === 1 ? "int8" : size === 2 ? "int16" : "integer";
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
      read: () => guarded(reading, () => readValues(item, shape)),
    }];
  });
}

function readValues(stored: Stored, shape: number[]): Float32Array | Float64Array {
  const numbers = (part: unknown): ArrayLike<number> =>
    part instanceof BigInt64Array || part instanceof BigUint64Array
      ? Float64Array.from(part as Iterable<bigint>, Number)
      : typeof part === "object"
      ? part as ArrayLike<number>
      : [Number(part)];
  const size = sizeOf(shape);
  if (size <= PART_VALUES) return new Float64Array(numbers(stored.value));
  const values = new Float32Array(size);
  const slab = size / shape[0]!;
  const step = Math.ceil(PART_VALUES / slab);
  for (let from = 0; from < shape[0]!; from += step) {
    values.set(numbers(stored.slice([[from, Math.min(shape[0]!, from + step)]])), from * slab);
  }
  return values;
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
