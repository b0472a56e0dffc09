import { InputError } from "../src/errors.ts";
import { runAtOnce } from "../src/pace.ts";
import { STATISTICS } from "../src/posterior/statistics.ts";
import type { ModelFacts } from "../src/query/model-source.ts";
import { isPeriodAxis } from "../src/query/periods.ts";
import type { SliceStat, SliceView } from "../src/query/slice-view.ts";
import { cogTask, joinParts } from "./cog.ts";
import type { Band, Metadata } from "./cog-levels.ts";
import { unitOf } from "./labels.ts";
import { choosePixelGrid, type GridOptions } from "./pixel-grid.ts";

export interface GeoTiffOptions extends GridOptions {
  /** One band each, in this order. */
  stats?: readonly SliceStat[];
}

export type Credits = Pick<ModelFacts, "title" | "credit">;

/** The slice as a cloud-optimised GeoTIFF. */
export function writeGeoTiff(
  view: SliceView,
  options?: GeoTiffOptions,
  credits?: Credits,
): Uint8Array<ArrayBuffer> {
  return joinParts(runAtOnce(geoTiffTask(view, options, credits)));
}

/** The same in parts, yielding wherever it may be paused. */
export function geoTiffTask(
  view: SliceView,
  options: GeoTiffOptions = {},
  credits?: Credits,
): Generator<void, Uint8Array[]> {
  const { stats = STATISTICS } = options;
  const bands = sliceBands(view, stats);
  return cogTask(choosePixelGrid(view, options), bands, {
    ...sliceMetadata(view, credits),
    [view.header.axis?.name ?? "depth"]: view.depth,
    reference: stats.some((stat) => stat === "anomaly") ? view.reference() : null,
  }, "pixel");
}

export function sliceBands(view: SliceView, stats: readonly SliceStat[]): Band[] {
  if (stats.length === 0) throw new InputError("Name at least one statistic.", { parameter: "stat" });
  return [...new Set(stats)].map((stat) => ({
    name: stat,
    unit: unitOf(view.header, stat),
    sample: (lons, lats) => view.sample(stat, lons, lats),
  }));
}

/** What does not depend on the depth. */
export function sliceMetadata({ header, threshold, referenceModel }: SliceView, credits?: Credits): Metadata {
  const { model, version, variable, level, uncertainty, depthDatum, synthetic, picked, minus } = header;
  return {
    model,
    version,
    title: credits?.title,
    credit: credits?.credit,
    caveats: header.caveats?.join(" "),
    variable,
    level,
    uncertainty,
    depth_datum: isPeriodAxis(header.axis) ? null : depthDatum,
    synthetic: synthetic || null,
    picked,
    minus,
    threshold,
    reference_model: referenceModel,
  };
}
