/** A variable by offset from the Moho. It is computed from the stations when asked for, so any stored version has it. */
import { LRUCache } from "lru-cache";
import { checkpoint } from "../checkpoint.ts";
import { BLOCK_NODES, offsetInBlock } from "../geo/grid.ts";
import { profileAboutMoho } from "../posterior/about-moho.ts";
import type { Posterior } from "../posterior/posterior.ts";
import { profileColumn } from "../posterior/profile-column.ts";
import type { Picker } from "../posterior/quantity.ts";
import { computeNode, emptyBlock } from "../volume/block.ts";
import { Field } from "../volume/field.ts";
import type { Layer } from "../volume/layer.ts";
import { offsetLayer, OFFSETS_KM } from "../volume/offset-layer.ts";
import type { ModelSource } from "./model-source.ts";
import { nodeLayer } from "./node-layer.ts";
import { perModelCache } from "./per-model.ts";
import { layersOf, withEverySurface } from "./recipe-field.ts";
import type { Places } from "./sample.ts";

/** A node's distributions, `[plane][level]`. */
type NodeAt = (column: number, row: number) => Float32Array;

const LEVELS = OFFSETS_KM.length;
/** About 14 MB. */
const KEPT_NODES = 4000;
const known = perModelCache<NodeAt>(6);

/** It has values only around the places: a line needs a few of the nodes in each block that it crosses. */
export function offsetField(model: ModelSource, variable: string, places: Places, picker?: Picker): Field {
  const nodeAt = known(model, `${variable} ${picker?.pick.rule}`, () => nodesOf(model, variable, picker));
  const { grid, window, positive, uncertainty } = model.field(variable).spec;
  const blocks = new Map<number, Map<number, Float32Array>>();
  for (let i = 0; i < places.lon.length; i++) {
    checkpoint();
    const [x, y] = grid.locate(places.lon[i]!, places.lat[i]!, window);
    for (let corner = 0; corner < 4 && !Number.isNaN(x + y); corner++) {
      const column = ((x | 0) + (corner & 1)) % grid.spec.columns;
      const row = Math.min((y | 0) + (corner >> 1), grid.spec.rows - 1);
      const block = grid.blockOf(column, row);
      if (!blocks.has(block)) blocks.set(block, new Map());
      blocks.get(block)!.set(offsetInBlock(column, row), nodeAt(column, row));
    }
  }
  const spec = { grid, window, positive, uncertainty, depths: OFFSETS_KM, shaped: true, resampled: true };
  return new Field(spec, (block, plane) => {
    if (!blocks.has(block)) return null;
    const values = new Float32Array(LEVELS * BLOCK_NODES).fill(NaN);
    for (const [offset, node] of blocks.get(block)!) {
      for (let level = 0; level < LEVELS; level++) {
        values[level * BLOCK_NODES + offset] = node[plane * LEVELS + level]!;
      }
    }
    return values;
  });
}

function nodesOf(model: ModelSource, variable: string, picker?: Picker): NodeAt {
  const { grid } = model;
  const layer = layerOf(model, variable, picker);
  const layout = { levels: LEVELS, shaped: true, positive: model.field(variable).spec.positive };
  const planes = emptyBlock(layout);
  const nodes = new LRUCache<number, Float32Array>({ max: KEPT_NODES });
  return (column, row) => {
    let node = nodes.get(row * grid.spec.columns + column);
    if (node) return node;
    nodes.set(row * grid.spec.columns + column, node = new Float32Array(planes.length * LEVELS));
    computeNode(layer, layout, planes, 0, ...grid.position(column, row));
    for (let i = 0; i < node.length; i++) {
      const plane = planes[i / LEVELS | 0]!, at = i % LEVELS * BLOCK_NODES;
      node[i] = plane[at]!;
      plane[at] = NaN;
    }
    return node;
  };
}

function layerOf(model: ModelSource, variable: string, picker?: Picker): Pick<Layer, "predict"> {
  if (model.manifest.isGrid) {
    const about = (node: Posterior) => profileAboutMoho(node, variable, OFFSETS_KM, picker);
    return nodeLayer(model, (node) => profileColumn(about(node), undefined, OFFSETS_KM));
  }
  const layers = layersOf(model);
  return offsetLayer(
    layers.network(variable),
    layers.interpolator,
    (station, offsets) => profileAboutMoho(withEverySurface(model, station), variable, offsets, picker),
  );
}
