/**
 * Lithoscope as a library, for Deno. See docs/library.md.
 *
 * @module
 */
export { BusyError, InputError, LimitError, NotFoundError, TooLargeError } from "./errors.ts";
export type { ReadOptions } from "./formats/models/read-options.ts";
export { isGrid, readBytes, readPaths, readSource } from "./formats/models/read.ts";
export { buildModel, type BuildResult } from "./workflows/build/build.ts";
export type { BuildOptions } from "./workflows/build/source.ts";
export { importGrid } from "./workflows/import/grid.ts";
export { type ImportOptions, type ImportResult, importStations } from "./workflows/import/stations.ts";
export { validationReport } from "./workflows/build/validation.ts";
export type { Posterior, Profile, StationSet, Surface } from "./posterior/posterior.ts";
export type * from "./query/answers.ts";
export type * from "./query/history-answers.ts";
export type * from "./query/validation-answer.ts";
export { describeModel } from "./query/model.ts";
export { type PointQuery, type PointsQuery, queryPoint, queryPoints } from "./query/point.ts";
export { type ProfileQuery, queryProfile } from "./query/profile.ts";
export type { SliceStat, SliceView } from "./query/slice-view.ts";
export { querySlice, type SliceQuery } from "./query/slice.ts";
export { queryStation, queryStations, type StationQuery } from "./query/stations.ts";
export { queryTransect, type TransectQuery } from "./query/transect.ts";
export type { ModelVersion } from "./store/model-version.ts";
export { type OpenOptions, Store } from "./store/store.ts";
export type { GridModel, GridVariable } from "./volume/grid-model.ts";
export { writeGeoTiff } from "../tiles/geotiff.ts";
export { resolveStyle } from "../tiles/style.ts";
export { renderTile } from "../tiles/tile.ts";
