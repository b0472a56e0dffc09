/** Depth averages and derived maps of a published grid: each node is its own station, and nothing is interpolated. */
import { BLOCK_NODES, offsetInBlock } from "../geo/grid.ts";
import type { Column } from "../posterior/column.ts";
import { KNOTS } from "../posterior/knots.ts";
import type { Posterior } from "../posterior/posterior.ts";
import { MEAN_PLANE, NODE_DEPTH_PLANE, SD_PLANE } from "../volume/block.ts";
import { justAbove } from "../volume/depth-axis.ts";
import type { Layer } from "../volume/layer.ts";
import type { ModelSource } from "./model-source.ts";

export function nodeLayer(model: ModelSource, columnOf: (node: Posterior) => Column): Pick<Layer, "predict"> {
  const { grid, manifest: { plan } } = model;
  const axes = new Map(
    Object.entries(plan.layers).map(([name, { depths }]) => [
      name,
      // The level that holds the upper side of a discontinuity goes back onto it.
      depths &&
      Float32Array.from(depths, (km, i) => km === justAbove(depths[i + 1] ?? NaN) ? depths[i + 1]! : km),
    ]),
  );

  function posteriorAt(column: number, row: number): Posterior {
    const [block, node] = [grid.blockOf(column, row), offsetInBlock(column, row)];
    const station: Posterior = { id: "", lon: NaN, lat: NaN, profiles: {}, surfaces: {} };
    for (const [name, axis] of axes) {
      const field = model.field(name);
      const read = (plane: number): Float32Array => {
        const values = field.plane(plane).get(block);
        if (!values) return new Float32Array(field.levels.length).fill(NaN);
        const column = new Float32Array(values.length / BLOCK_NODES);
        for (let level = 0; level < column.length; level++) {
          column[level] = values[level * BLOCK_NODES + node]!;
        }
        return column;
      };
      const [mean, sd] = [read(MEAN_PLANE), field.spec.uncertainty === "none" ? undefined : read(SD_PLANE)];
      if (axis) {
        station.profiles[name] = {
          kind: "moments",
          depth: field.spec.layered ? read(NODE_DEPTH_PLANE) : axis,
          mean,
          sd,
        };
      } else station.surfaces[name] = { kind: "moments", mean: mean[0]!, sd: sd?.[0] };
    }
    return station;
  }

  return {
    predict(lon, lat) {
      const [x, y] = grid.locate(lon, lat, plan.window);
      const { mean, sd, shape } = columnOf(posteriorAt(Math.round(x), Math.round(y)));
      return (level, mixture) => {
        if (Number.isNaN(mean[level]!)) return;
        mixture.add(1, mean[level]!, sd[level]! || 0, shape, level * KNOTS, 0, true);
      };
    },
  };
}
