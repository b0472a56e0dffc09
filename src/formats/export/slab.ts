import { BLOCK } from "../../geo/grid.ts";
import type { Box, BoxArray } from "../../query/box.ts";
import type { Pace } from "../../pace.ts";

export type Triple = [level: number, row: number, column: number];

/** Part of an array as `[level][row][column]`, with NaN beyond the box. It goes block by block, as they are stored. */
export async function readSlab(
  box: Box,
  { levels, read }: BoxArray,
  [level, row, column]: Triple,
  [depth, height, width]: Triple,
  pace: Pace,
): Promise<Float32Array> {
  const slab = new Float32Array(depth * height * width).fill(NaN);
  const count = Math.min(depth, (levels?.length ?? 1) - level);
  const [rows, columns] = [
    Math.min(height, box.rows.length - row),
    Math.min(width, box.columns.length - column),
  ];
  for (let south = 0; south < rows; south += BLOCK) {
    for (let west = 0; west < columns; west += BLOCK) {
      for (let j = south; j < Math.min(rows, south + BLOCK); j++) {
        for (let i = west; i < Math.min(columns, west + BLOCK); i++) {
          read(column + i, row + j, level, count, slab, j * width + i, height * width);
        }
      }
      await pace();
    }
  }
  return slab;
}
