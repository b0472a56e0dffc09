/** A layered model for the forward solvers, from model96 or a table. */
import { checkedLayers } from "../../forward/check-layers.ts";
import type { Layers } from "../../forward/layers.ts";
import { readLayerRows } from "./layer-columns.ts";
import { isModel96, type Model96Layer, readModel96 } from "./model96.ts";
import { toUtf8 } from "../table/encoding.ts";

/** A fluid this deep is the outer core of a whole-Earth model. */
const CORE_KM = 2800;

/** `columns` says what a table's columns hold, as in `top=1,vs=2,vp=3,density=4`. */
export function readLayerTable(
  source: Uint8Array | string,
  file: string,
  warnings: string[] = [],
  columns?: string,
): Layers {
  const text = new TextDecoder().decode(toUtf8(source, file, []));
  const rows = isModel96(text.replace(/^\s*#.*$/gm, ""))
    ? readModel96(text, file, warnings, true)
    : readLayerRows(text, file, columns, warnings);
  return checkedLayers(aboveCore(rows, warnings), file);
}

function aboveCore(rows: Model96Layer[], warnings: string[]): Model96Layer[] {
  let topKm = 0;
  for (const [i, { thickness, vs }] of rows.entries()) {
    if (vs === 0 && topKm > CORE_KM) {
      warnings.push(
        `The core, from ${topKm.toFixed(0)} km, is left out, and the layer above it is the half-space.`,
      );
      return rows.slice(0, i);
    }
    topKm += thickness;
  }
  return rows;
}
