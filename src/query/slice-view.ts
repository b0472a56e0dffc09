import type { Bounds } from "../geo/bounds.ts";
import { STATISTICS } from "../posterior/statistics.ts";
import type { AnswerHeader } from "./answers.ts";

export const SECTION_STATS = [...STATISTICS, "width", "anomaly"] as const;
/** `probability` is that of exceeding a threshold. */
export const SLICE_STATS = [...SECTION_STATS, "probability"] as const;
export type SliceStat = typeof SLICE_STATS[number];

/** One variable at one depth, ready to be sampled at any pixels. */
export interface SliceView {
  header: AnswerHeader;
  /** The depth as asked for, or null for a variable that has none. */
  depth: number | string | null;
  /** From the first covered node to the last. A global model has `east - west + step = 360`. */
  bounds: Bounds;
  /** Degrees between nodes. The corners of `bounds` are nodes. */
  step: number;
  /** Between rows, where that differs. */
  latStep?: number;
  /** The values at every pairing, row by row: `[lats.length][lons.length]`. NaN is no data. It may use `spare`, of that size. */
  sample(stat: SliceStat, lons: Float64Array, lats: Float64Array, spare?: Float32Array): Float32Array;
  /** The 2nd and 98th percentiles over the whole slice, so that all tiles share a scale; null if it is empty. */
  range(stat: SliceStat): [number, number] | null;
  /** The value that `anomaly` is a percentage of; null if the slice is empty. Of a model, its mean. */
  reference(): number | null;
  /** `id@version`, when `anomaly` is measured from another model. */
  referenceModel?: string;
  threshold?: number;
}
