import { range } from "d3-array";
import { RADIANS } from "../geo/sphere.ts";
import { nodePosition } from "./lattice.ts";
import type { Mesh } from "./mesh.ts";

/** Gives each pixel the mean of the pixels within `radius` steps of latitude, a distance that is the same every way. */
export function discAverager(
  { lattice, nodes, pixelOf }: Mesh,
  radius: number,
): (values: Float64Array) => Float64Array {
  const { columns, rows } = lattice;
  // Pixels are in the nodes' order, so a disc's share of a row is one run of them.
  const before = new Int32Array(pixelOf.length + 1);
  pixelOf.forEach((pixel, node) => before[node + 1] = before[node]! + Number(pixel >= 0));
  const runs = Array.from(nodes, (node) => {
    const column = node % columns, row = Math.floor(node / columns);
    const narrowing = Math.cos(nodePosition(lattice, node)[1] * RADIANS);
    return range(Math.max(0, row - radius), Math.min(rows, row + radius + 1)).flatMap((other) => {
      const reach = Math.floor(Math.sqrt(radius ** 2 - (other - row) ** 2) / narrowing);
      return [Math.max(0, column - reach), Math.min(columns, column + reach + 1)]
        .map((end) => before[other * columns + end]!);
    });
  });
  const totals = new Float64Array(nodes.length + 1);
  return (values) => {
    values.forEach((value, pixel) => totals[pixel + 1] = totals[pixel]! + value);
    return values.map((_, pixel) => {
      const ends = runs[pixel]!;
      let sum = 0, count = 0;
      for (let i = 0; i < ends.length; i += 2) {
        sum += totals[ends[i + 1]!]! - totals[ends[i]!]!;
        count += ends[i + 1]! - ends[i]!;
      }
      return sum / count;
    });
  };
}
