import { describeSource, describeStat, unitOf } from "../../tiles/labels.ts";
import type { MapSpectrum } from "../analysis/spectrum/spectrum.ts";
import type { SliceStat } from "../query/slice-view.ts";

/** Which map a spectrum is of, and the unit of its power. */
export function describeMap(map: MapSpectrum, stat: SliceStat): string {
  const { variable, depth, axis, level } = map, unit = unitOf(map, stat);
  const at = depth === null ? "" : ` at ${depth} ${axis?.unit ?? "km"}`;
  return `${describeSource(map)}, ${describeStat(stat, level)} of ${variable}${at}${
    unit && `, power in (${unit})²`
  }`;
}
