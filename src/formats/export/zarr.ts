/** A box as a Zarr group with consolidated metadata, in version 3 or 2 of the format. */
import { deflateSync, gzipSync } from "node:zlib";
import { cross, range } from "d3-array";
import type { Coordinate, Dataset, DataVariable } from "./dataset.ts";
import type { FolderEntry } from "./folder-entry.ts";
import { createPace } from "../../pace.ts";
import { readSlab, type Triple } from "./slab.ts";

export type ZarrFormat = 2 | 3;

const CHUNK_SIDE = 64;
/** Floats compress little at any level, so the fastest is used. */
const LEVEL = { level: 1 };

export async function* encodeZarr(dataset: Dataset, format: ZarrFormat = 3): AsyncGenerator<FolderEntry> {
  const chunk = (name: string, index: number[], { buffer }: Float32Array | Float64Array): FolderEntry =>
    format === 3
      ? [`${name}/c.${index.join(".")}`, gzipSync(new Uint8Array(buffer), LEVEL)]
      : [`${name}/${index.join(".")}`, deflateSync(new Uint8Array(buffer), LEVEL)];
  for (const [path, document] of Object.entries(format === 3 ? version3(dataset) : version2(dataset))) {
    yield [path, asciiJson(document)];
  }
  for (const { name, shape, values } of dataset.coordinates) yield chunk(name, shape.map(() => 0), values);
  const pace = createPace();
  for (const variable of dataset.variables) {
    const [shape, size] = [variable.shape, chunkShape(variable)].map((sides) => [1, ...sides].slice(-3));
    const [levels, rows, columns] = shape!.map((length, axis) => range(Math.ceil(length / size![axis]!)));
    for (const [row, column] of cross(rows!, columns!)) {
      for (const level of levels!) {
        const index = [level, row, column];
        const corner = index.map((i, axis) => i * size![axis]!) as Triple;
        const slab = await readSlab(dataset.box, variable.array, corner, size as Triple, pace);
        // A chunk that is absent reads as the fill value.
        if (!slab.every(Number.isNaN)) yield chunk(variable.name, index.slice(-variable.shape.length), slab);
      }
    }
  }
}

/** zarr-python 2 reads metadata as ASCII. */
function asciiJson(document: object): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(document).replace(/[\u0080-\uffff]/g, escape);
}

/** Even parts, so that the last chunk is not mostly padding. */
function chunkShape(array: Coordinate | DataVariable): number[] {
  if ("values" in array) return array.shape;
  return array.shape.map((length) => Math.ceil(length / Math.ceil(length / CHUNK_SIDE)));
}

function version3({ attributes, coordinates, variables }: Dataset): Record<string, object> {
  const nodes = [...coordinates, ...variables].map((array) =>
    [array.name, {
      zarr_format: 3,
      node_type: "array",
      shape: array.shape,
      dimension_names: array.dimensions,
      data_type: "values" in array ? "float64" : "float32",
      fill_value: "NaN",
      chunk_grid: { name: "regular", configuration: { chunk_shape: chunkShape(array) } },
      chunk_key_encoding: { name: "default", configuration: { separator: "." } },
      codecs: [{ name: "bytes", configuration: { endian: "little" } }, {
        name: "gzip",
        configuration: LEVEL,
      }],
      attributes: array.attributes,
    }] as const
  );
  return {
    "zarr.json": {
      zarr_format: 3,
      node_type: "group",
      attributes,
      consolidated_metadata: { kind: "inline", must_understand: false, metadata: Object.fromEntries(nodes) },
    },
    ...Object.fromEntries(nodes.map(([name, node]) => [`${name}/zarr.json`, node])),
  };
}

function version2({ attributes, coordinates, variables }: Dataset): Record<string, object> {
  const metadata: Record<string, object> = { ".zgroup": { zarr_format: 2 }, ".zattrs": attributes };
  for (const array of [...coordinates, ...variables]) {
    metadata[`${array.name}/.zarray`] = {
      zarr_format: 2,
      shape: array.shape,
      chunks: chunkShape(array),
      dtype: "values" in array ? "<f8" : "<f4",
      compressor: { id: "zlib", ...LEVEL },
      fill_value: "NaN",
      order: "C",
      filters: null,
    };
    metadata[`${array.name}/.zattrs`] = { ...array.attributes, _ARRAY_DIMENSIONS: array.dimensions };
  }
  return { ...metadata, ".zmetadata": { zarr_consolidated_format: 1, metadata } };
}
