import { cutLayersWarning, likelyBaseKm } from "../layers.ts";
import { orderByDepth } from "./depth-order.ts";
import type { Rows } from "../../table/heading.ts";

/** The points of a station's draws: each one's depth, and the row that holds its values (-1 in a gap). */
export interface Polylines {
  offsets: Uint32Array;
  depth: Float32Array;
  row: Int32Array;
}

export interface Tracer {
  trace(draws: Uint32Array[]): Polylines;
  /** Set where a last layer has no stated base. */
  assumedBaseKm?: number;
}

/** Orders every list of rows by depth, and settles where layers end. */
export function tracerFor(
  rows: Rows,
  lists: Uint32Array[],
  values: Float64Array[],
  maxDepthKm: number | undefined,
  warnings: string[],
): Tracer {
  const depth = rows.find("depth")?.values;
  if (depth) {
    for (const list of lists) orderByDepth(rows, list, depth, values);
    if (maxDepthKm !== undefined) {
      warnings.push("The maximum depth is not used, since the table is not of layers.");
    }
    return { trace: (draws) => tracePoints(draws, depth) };
  }

  const [stated, thickness] = [rows.find("top")?.values, rows.find("thickness")?.values];
  const top = stated ?? new Float64Array(rows.count);
  const given = rows.find("bottom")?.values;
  const bottom = new Float64Array(rows.count);
  let [open, likelyKm] = [-1, -Infinity];
  for (const list of lists) {
    if (stated) orderByDepth(rows, list, top, values);
    else {
      for (let i = 1; i < list.length; i++) {
        const above = list[i - 1]!;
        if (Number.isNaN(thickness![above])) rows.refuse(above, "the layer has no thickness");
        top[list[i]!] = top[above]! + thickness![above]!;
      }
    }
    list.forEach((row, i) => {
      const next = top[list[i + 1] ?? -1] ?? NaN;
      const isLast = i === list.length - 1;
      const own = given ? given[row]! : isLast && thickness?.[row] ? top[row]! + thickness[row] : NaN;
      if (own < top[row]! || own > next + 1e-4) {
        rows.refuse(row, "the layer ends above its top or below the next top");
      }
      bottom[row] = Number.isNaN(own) || Math.abs(own - next) <= 1e-4 ? next : own;
    });
    const last = list.at(-1)!;
    if (Number.isNaN(bottom[last])) open = last;
    const baseKm = Number.isNaN(bottom[last])
      ? likelyBaseKm(Array.from(list, (row) => top[row]!))
      : bottom[last]!;
    if (baseKm > likelyKm) likelyKm = baseKm;
  }
  const baseKm = maxDepthKm ?? likelyKm;
  if (maxDepthKm === undefined) {
    const lost = lists.map((list) => list.at(-1)!).find((row) =>
      Number.isNaN(bottom[row]) && top[row]! >= baseKm
    );
    if (lost !== undefined) rows.refuse(lost, "the only layer has no base; give --max-depth");
  } else if (top.some((km) => km >= baseKm)) warnings.push(cutLayersWarning(baseKm));
  return {
    trace: (draws) => traceLayers(draws, top, bottom, baseKm),
    assumedBaseKm: open >= 0 && maxDepthKm === undefined ? baseKm : undefined,
  };
}

function tracePoints(draws: Uint32Array[], depthOfRow: Float64Array): Polylines {
  const offsets = new Uint32Array(draws.length + 1);
  draws.forEach((list, i) => offsets[i + 1] = offsets[i]! + list.length);
  const row = new Int32Array(offsets[draws.length]!);
  draws.forEach((list, i) => row.set(list, offsets[i]));
  return { offsets, row, depth: gather(depthOfRow, row) };
}

function traceLayers(
  draws: Uint32Array[],
  top: Float64Array,
  bottom: Float64Array,
  baseKm: number,
): Polylines {
  const [offsets, depth, row]: [number[], number[], number[]] = [[0], [], []];
  for (const list of draws) {
    let reached = NaN;
    for (const layer of list) {
      const [from, to] = [top[layer]!, bottom[layer]! < baseKm ? bottom[layer]! : baseKm];
      if (to <= from) continue;
      if (reached < from) {
        depth.push(reached, from);
        row.push(-1, -1);
      }
      depth.push(from, reached = to);
      row.push(layer, layer);
    }
    offsets.push(row.length);
  }
  return { offsets: Uint32Array.from(offsets), depth: Float32Array.from(depth), row: Int32Array.from(row) };
}

export function gather(values: Float64Array, rows: Int32Array): Float32Array {
  const gathered = new Float32Array(rows.length);
  for (let i = 0; i < rows.length; i++) gathered[i] = rows[i]! < 0 ? NaN : values[rows[i]!]!;
  return gathered;
}
