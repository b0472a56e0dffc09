import { BLOCK, type Grid } from "../../geo/grid.ts";
import type { VolumeReader } from "../../store/volume-reader.ts";
import type { VolumeWriter } from "../../store/volume-writer.ts";
import { computeNode, copyNode, eachNode, emptyBlock } from "../../volume/block.ts";
import type { Layer } from "../../volume/layer.ts";
import type { Plan } from "../../volume/plan.ts";

export interface BlockWork {
  plan: Plan;
  grid: Grid;
  layers: Map<string, Layer>;
  writer: VolumeWriter;
  /** A version whose nodes are kept wherever nothing that they rest on has changed. */
  earlier?: VolumeReader;
}

/** Of the nodes that stations cover, summed over variables and surfaces. */
export interface NodeCounts {
  computed: number;
  reused: number;
}

/** Computes the nodes of one block of one layer that the earlier version cannot supply. */
export async function writeBlock(
  work: BlockWork,
  name: string,
  block: number,
  counts: NodeCounts,
): Promise<void> {
  const { plan, grid, writer } = work;
  const layer = work.layers.get(name)!;
  const layout = { ...plan.layers[name]!, levels: plan.layers[name]!.depths?.length ?? 1 };
  const prints = writer.fingerprints(name, block);
  eachNode(grid, block, (node, lon, lat) => prints[node] = layer.fingerprint(lon, lat));

  const twin = findTwin(work, name, block);
  if (twin && prints.every((print, node) => print === twin.prints[node])) {
    counts.reused += prints.filter((print) => print !== 0).length;
    return await writer.share(name, block, work.earlier!, twin.block);
  }
  const planes = emptyBlock(layout);
  const isKept = (node: number): boolean => prints[node] !== 0 && prints[node] === twin?.prints[node];
  const kept = prints.some((_, node) => isKept(node))
    ? readTwin(work, name, twin!.block, planes.length)
    : null;
  eachNode(grid, block, (node, lon, lat) => {
    if (prints[node] === 0) return;
    const reuse = kept && isKept(node);
    if (reuse) copyNode(kept, planes, node);
    else computeNode(layer, layout, planes, node, lon, lat);
    counts[reuse ? "reused" : "computed"]++;
  });
  await writer.write(name, block, planes);
}

/** The block of the earlier version that starts at the same place. A fingerprint includes its node's position. */
function findTwin(
  { plan, grid, earlier }: BlockWork,
  name: string,
  block: number,
): { block: number; prints: Float64Array } | null {
  if (!earlier || earlier.plan.layers[name]?.key !== plan.layers[name]!.key) return null;
  const [west, south] = grid.blockWindow(block);
  const { firstColumn, firstRow, columns, rows } = earlier.grid.spec;
  const [column, row] = [west + grid.spec.firstColumn - firstColumn, south + grid.spec.firstRow - firstRow];
  if (
    column % BLOCK !== 0 || row % BLOCK !== 0 || column < 0 || row < 0 || column >= columns || row >= rows
  ) {
    return null;
  }
  const twin = earlier.grid.blockOf(column, row);
  return earlier.has(twin) ? { block: twin, prints: earlier.fingerprints(name, twin) } : null;
}

function readTwin({ earlier }: BlockWork, name: string, block: number, length: number): Float32Array[] {
  return Array.from({ length }, (_, plane) => earlier!.plane(name, block, plane)!);
}
