import type { SourceFacts } from "../posterior/posterior.ts";
import type { Uncertainty } from "../posterior/statistics.ts";

/** A model that is on a grid already. It is served on its own nodes, and not interpolated again. */
export interface GridModel extends SourceFacts {
  columns: number;
  rows: number;
  /**
   * Degrees, ascending, one a column and one a row. Longitude may run past 180, spans less than 360, and need not be
   * even. For a projected grid, each instead has one value a node, `[row][column]`.
   */
  lon: number[];
  lat: number[];
  projected?: boolean;
  /** By canonical name. */
  variables: Record<string, GridVariable>;
  /** What the levels are, when they are not depths in km. */
  axis?: Axis;
  caveats?: string[];
}

/** The unit by which an answer says that its values name classes. */
export const LABEL_UNIT = "label";

export interface Axis {
  name: string;
  unit: string;
  /** The periods whose chains disagreed. Ascending, and absent when there are none. */
  unconverged?: number[];
  /** The method of tomography that made the maps, where that is recorded. */
  method?: string;
}

/** Arrays are `[level][row][column]`, with NaN for no data. A shear speed of 0 is water, and is masked later. */
export interface GridVariable {
  /** After conversion, as in `StationSet.units`. */
  unit: string;
  /** Kilometres, never decreasing; one given twice is a discontinuity. Null for a surface, and with `nodeDepths`. */
  depths: number[] | null;
  /** For a layered model: each node's own depth of each level, under the same rules. */
  nodeDepths?: Float32Array;
  mean: Float32Array;
  sd?: Float32Array;
  /** One array for each of `PROBABILITIES`. It needs `sd`. */
  quantiles?: Float32Array[];
  /** Default: `posterior` with an `sd`, else `none`. */
  uncertainty?: Uncertainty;
  /** As in `LayerPlan`. Only a file that Lithoscope wrote says these. */
  followsMoho?: boolean;
  resampled?: boolean;
  /** Whole numbers from 0 to 254 that name classes. Its unit is `LABEL_UNIT`. */
  categorical?: boolean;
}
