import { checkpoint } from "../checkpoint.ts";
import { BLOCK_NODES } from "../geo/grid.ts";
import { computeNode, eachNode, emptyBlock } from "./block.ts";
import { Field, type FieldSpec } from "./field.ts";
import type { Layer } from "./layer.ts";
import { Planes } from "./plane-cache.ts";

/** A field with no depth that is interpolated block by block when first read, not stored. */
export function computedField(
  spec: FieldSpec,
  blocks: readonly number[],
  layer: Pick<Layer, "predict">,
): Field {
  const layout = { ...spec, levels: 1 };
  const reached = new Set(blocks);
  const whole = new Planes(spec.grid.blockCount, (block) => {
    if (!reached.has(block)) return null;
    checkpoint();
    const planes = emptyBlock(layout);
    eachNode(spec.grid, block, (node, lon, lat) => computeNode(layer, layout, planes, node, lon, lat));
    const joined = new Float32Array(planes.length * BLOCK_NODES);
    planes.forEach((plane, i) => joined.set(plane, i * BLOCK_NODES));
    return joined;
  });
  return new Field(
    spec,
    (block, plane) => whole.get(block)?.slice(plane * BLOCK_NODES, (plane + 1) * BLOCK_NODES) ?? null,
  );
}
