/** Slices at several depths as the bands of one GeoTIFF. */
import { InputError, LimitError } from "../src/errors.ts";
import { parseDepths } from "../src/query/depth.ts";
import type { ModelSource } from "../src/query/model-source.ts";
import { select } from "../src/query/selection.ts";
import { querySlice, type SliceQuery } from "../src/query/slice.ts";
import type { SliceView } from "../src/query/slice-view.ts";
import { cogTask } from "./cog.ts";
import { type Credits, type GeoTiffOptions, sliceBands, sliceMetadata } from "./geotiff.ts";
import { choosePixelGrid } from "./pixel-grid.ts";

export const MAX_STACK_BANDS = 5_000;
/** Pixels times bands. The file is held in memory, because its directory comes first. */
export const MAX_STACK_VALUES = 50_000_000;

/** One slice a depth, by default at the model's own levels. A surface has just one. */
export function queryStack(model: ModelSource, query: SliceQuery & { depths?: string }): SliceView[] {
  const refuse = (reason: string): InputError => new InputError(reason, { parameter: "depths" });
  if (query.depth !== undefined) throw refuse("give depth or depths, not both");
  const { header, field: { spec } } = select(model, query);
  if (!spec.depths) {
    if (query.depths === undefined) return [querySlice(model, query)];
    throw refuse(`${header.variable} has no depth, so it takes no depths`);
  }
  return [...new Set(parseDepths(query.depths ?? spec.depths))].map((depth) =>
    querySlice(model, { ...query, depth })
  );
}

/** Bands go depth by depth, and within a depth by statistic. It yields wherever it may be paused. */
export function stackTask(
  views: SliceView[],
  options: GeoTiffOptions = {},
  credits?: Credits,
): Generator<void, Uint8Array[]> {
  const { stats = ["mean"] } = options;
  const first = views[0]!;
  const grid = choosePixelGrid(first, options);
  const { name: axis, unit } = first.header.axis ?? { name: "depth", unit: "km" };
  const bands = views.flatMap((view) =>
    sliceBands(view, stats).map((band) => ({
      ...band,
      name: view.depth === null ? band.name : `${band.name} at ${view.depth} ${unit}`,
      metadata: {
        stat: band.name,
        [axis]: view.depth,
        reference: band.name === "anomaly" ? view.reference() : null,
      },
    }))
  );
  if (bands.length > MAX_STACK_BANDS || bands.length * grid.width * grid.height > MAX_STACK_VALUES) {
    throw new LimitError(
      `the stack has ${bands.length} bands of ${grid.width} by ${grid.height} pixels. The limits are ` +
        `${MAX_STACK_BANDS} bands and ${MAX_STACK_VALUES / 1e6} million values: give fewer depths, or a bbox`,
      { parameter: "depths" },
    );
  }
  return cogTask(grid, bands, sliceMetadata(first, credits), "band");
}
