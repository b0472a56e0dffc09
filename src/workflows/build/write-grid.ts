import { Grid } from "../../geo/grid.ts";
import type { VolumeWriter } from "../../store/volume-writer.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import { gridBlock } from "../../volume/grid-plan.ts";
import type { Plan } from "../../volume/plan.ts";
import type { NodeCounts } from "./write-block.ts";
import type { VolumeOptions } from "./write-volume.ts";

/** Copies a published grid into the blocks of a volume. */
export async function writeGrid(
  model: GridModel,
  plan: Plan,
  writer: VolumeWriter,
  { onProgress, signal }: Omit<VolumeOptions, "threads">,
): Promise<NodeCounts> {
  const grid = new Grid(plan.grid);
  const names = Object.keys(plan.layers);
  for (const block of plan.blocks) {
    signal?.throwIfAborted();
    for (const name of names) {
      await writer.write(name, block, gridBlock(model, grid, name, block));
    }
    onProgress?.(block + 1, plan.blocks.length);
  }
  return { computed: model.columns * model.rows * names.length, reused: 0 };
}
