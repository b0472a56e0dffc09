import { InputError } from "../../../errors.ts";

/** Names are in lower case. */
export type Attributes = Map<string, string | number[]>;

/** A numeric variable of a netCDF file, or a column of a GeoCSV file. */
export interface Field {
  name: string;
  /** The netCDF-4 group that holds it. */
  group?: string;
  dimensions: string[];
  shape: number[];
  attributes: Attributes;
  type: "float32" | "float64" | "int8" | "int16" | "integer";
  /** As stored, with the last dimension varying fastest. The caller may change the array. */
  read(): Values;
  /** For a format that can give a part of a field without holding the rest. */
  parts?: {
    /** The shape of the pieces in which it is stored. A box is cheapest if it cuts none. */
    chunk: number[];
    /** Where a chunk is one value, the box is a run of values that follow one another. */
    read(box: Box): Values;
  };
}

export type Values = Float32Array | Float64Array;

/** A range of indices along each dimension of a field. */
export interface Box {
  start: number[];
  shape: number[];
}

/** What a gridded file holds, before any meaning is given to it. */
export interface Dataset {
  attributes: Attributes;
  fields: Field[];
  /** Whether its format has no place for a variable's name, so that the file's name stands in. */
  isNameless?: boolean;
}

/** The file being read, and what to tell its user. */
export class Reading {
  readonly warnings: string[] = [];

  constructor(readonly file: string) {}

  warn(warning: string): void {
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  refuse(reason: string, line?: number): never {
    throw new InputError(reason, { file: this.file, line });
  }
}

type Described = { attributes: Attributes };

export function textOf({ attributes }: Described, name: string): string {
  return String(attributes.get(name) ?? "").trim();
}

/** Many published files give numbers as text. */
export function numbersOf({ attributes }: Described, name: string): number[] {
  const value = attributes.get(name) ?? [];
  if (typeof value !== "string") return value;
  return value.split(/[\s,;[\]]+/).filter(Boolean).map((word) => Number(word.replace(/(?<=[\d.])f$/, "")));
}

/** All that a field says of itself in words. */
export function describe(field: Field): string {
  return ["long_name", "standard_name", "display_name", "description", "units"]
    .map((name) => textOf(field, name).slice(0, 300)).join("; ").replaceAll("_", " ");
}

/** A coordinate along a dimension of its own name. */
export function axisField(name: string, values: number[], unit = ""): Field {
  const [attributes, read] = [new Map([["units", unit]]), () => Float64Array.from(values)];
  return { name, dimensions: [name], shape: [values.length], attributes, type: "float64", read };
}

/** The median magnitude of a sample of the values that are not 0. */
export function typicalSize(values: Float32Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]!) > 0) count++;
  const step = Math.ceil(count / 1001);
  const sample: number[] = [];
  for (let i = 0, skip = 0; i < values.length; i++) {
    if (!(Math.abs(values[i]!) > 0) || skip-- > 0) continue;
    sample.push(Math.abs(values[i]!));
    skip = step - 1;
  }
  sample.sort((a, b) => a - b);
  return sample[sample.length >> 1] ?? 0;
}

export function sizeOf(shape: number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function extentOf(values: ArrayLike<number>): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i]! < least) least = values[i]!;
    if (values[i]! > most) most = values[i]!;
  }
  return [least, most];
}
