/** The nodes on which a smooth field has values, what its roughness is, and coarser meshes over it. */
import { sort, sum } from "d3-array";
import { RADIANS } from "../geo/sphere.ts";
import { type Lattice, nodePosition } from "./lattice.ts";
import { type Entry, fromColumns, type Sparse } from "../numerics/sparse.ts";

export interface Mesh {
  lattice: Lattice;
  /** The lattice node of each pixel, ascending. */
  nodes: Int32Array;
  /** The pixel of each lattice node, or -1. */
  pixelOf: Int32Array;
}

/** The weight of a node's own square, beside that of its difference from a neighbour. */
const DAMPING = 0.002;

/**
 * The symmetric Q for which v'Qv is the squared gradient of v over the sphere, and a little of v's own square. A
 * column's first entry is on the diagonal.
 */
export function roughnessMatrix({ nodes, pixelOf, lattice }: Mesh): Sparse {
  const links = Array.from(nodes, (): Entry[] => []);
  nodes.forEach((node, pixel) => {
    const narrowing = Math.max(0.02, Math.cos(nodePosition(lattice, node)[1] * RADIANS));
    const east = (node + 1) % lattice.columns === 0 ? -1 : pixelOf[node + 1]!;
    const north = pixelOf[node + lattice.columns] ?? -1;
    for (const [other, weight] of [[east, 1 / narrowing], [north, narrowing]] as const) {
      if (other < 0) continue;
      links[pixel]!.push([other, -weight]);
      links[other]!.push([pixel, -weight]);
    }
  });
  return fromColumns(
    nodes.length,
    links.map((own, pixel) => [[pixel, DAMPING - sum(own, ([, weight]) => weight)], ...own]),
  );
}

/** A mesh of `factor` times the step. `hats` interpolates bilinearly from its pixels to those of the finer one. */
export function coarsen({ nodes, lattice: fine }: Mesh, factor: number): { mesh: Mesh; hats: Sparse } {
  const [firstColumn, firstRow] = [Math.floor(fine.firstColumn / factor), Math.floor(fine.firstRow / factor)];
  const columns = Math.ceil((fine.firstColumn + fine.columns - 1) / factor) - firstColumn + 1;
  const rows = Math.ceil((fine.firstRow + fine.rows - 1) / factor) - firstRow + 1;
  const byNode = new Map<number, Entry[]>();
  nodes.forEach((node, pixel) => {
    const x = (fine.firstColumn + node % fine.columns) / factor - firstColumn;
    const y = (fine.firstRow + Math.floor(node / fine.columns)) / factor - firstRow;
    for (let row = Math.floor(y); row <= Math.ceil(y); row++) {
      for (let column = Math.floor(x); column <= Math.ceil(x); column++) {
        const key = row * columns + column, entries = byNode.get(key) ?? [];
        entries.push([pixel, (1 - Math.abs(x - column)) * (1 - Math.abs(y - row))]);
        byNode.set(key, entries);
      }
    }
  });
  const kept = sort(byNode.keys()), pixelOf = new Int32Array(columns * rows).fill(-1);
  kept.forEach((node, pixel) => pixelOf[node] = pixel);
  const lattice = { step: fine.step * factor, firstColumn, firstRow, columns, rows };
  return {
    mesh: { lattice, nodes: Int32Array.from(kept), pixelOf },
    hats: fromColumns(nodes.length, kept.map((node) => byNode.get(node)!)),
  };
}
