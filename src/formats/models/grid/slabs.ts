/** Cuts a field into slabs, and puts each in its place in a grid, so that only the grid is ever held whole. */
import { range } from "d3-array";
import { type Box, type Field, sizeOf, type Values } from "./dataset.ts";

const SLAB_VALUES = 1 << 20;
/** A chunk larger than this is read in several slabs, though each then has to unpack all of it. */
const MOST_SLAB_VALUES = 1 << 24;

/** A dimension of the file, and the index along it of each of our rows, columns or levels. */
export interface Ordering {
  dimension: string;
  order: number[];
}

export interface Slab extends Box {
  read(): Values;
}

export function wholeOf(field: Field): Slab {
  return { start: field.shape.map(() => 0), shape: field.shape, read: () => field.read() };
}

/** Together they hold each of the field's values once. */
export function slabsOf(field: Field): Slab[] {
  const { shape, parts } = field;
  if (!parts || sizeOf(shape) <= SLAB_VALUES) return [wholeOf(field)];
  const step = parts.chunk.map((length, i) => Math.min(length, shape[i]!));
  for (let i = 0; sizeOf(step) > MOST_SLAB_VALUES; i++) {
    step[i] = Math.max(1, Math.floor(MOST_SLAB_VALUES / sizeOf(step.slice(i + 1))));
  }
  for (let i = shape.length - 1; i >= 0; i--) {
    step[i] = Math.min(shape[i]!, step[i]! * Math.max(1, Math.floor(SLAB_VALUES / sizeOf(step))));
    if (step[i]! < shape[i]!) break;
  }
  const starts = shape.reduce<number[][]>(
    (starts, length, i) => starts.flatMap((start) => range(0, length, step[i]).map((at) => [...start, at])),
    [[]],
  );
  return starts.map((start) => {
    const box = { start, shape: start.map((at, i) => Math.min(step[i]!, shape[i]! - at)) };
    return { ...box, read: () => parts.read(box) };
  });
}

/** Copies a box into `grid`, which is `[level][row][column]`. Any other dimension is read at its first index. */
export function placeSlab(
  grid: Float32Array,
  orderings: Ordering[],
  dimensions: string[],
  { start, shape }: Box,
  values: Values,
): void {
  const isOrdered = (name: string): boolean => orderings.some(({ dimension }) => dimension === name);
  if (dimensions.some((name, i) => start[i]! > 0 && !isOrdered(name))) return;
  type Offsets = { from: number[]; to: number[] };
  const [levels, rows, columns] = orderings.map(({ dimension, order }, axis): Offsets => {
    const at = dimensions.indexOf(dimension);
    const [first, length] = at < 0 ? [0, Infinity] : [start[at]!, shape[at]!];
    const fromStride = at < 0 ? 0 : sizeOf(shape.slice(at + 1));
    const toStride = sizeOf(orderings.slice(axis + 1).map(({ order }) => order.length));
    const held = range(order.length).filter((i) => order[i]! >= first && order[i]! < first + length);
    return { from: held.map((i) => (order[i]! - first) * fromStride), to: held.map((i) => i * toStride) };
  }) as [Offsets, Offsets, Offsets];
  for (let level = 0; level < levels.to.length; level++) {
    for (let row = 0; row < rows.to.length; row++) {
      const from = levels.from[level]! + rows.from[row]!, to = levels.to[level]! + rows.to[row]!;
      for (let i = 0; i < columns.to.length; i++) {
        grid[to + columns.to[i]!] = values[from + columns.from[i]!]!;
      }
    }
  }
}
