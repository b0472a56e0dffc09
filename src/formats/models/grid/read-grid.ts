import { InputError, listNames } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { canonicalName } from "../../../posterior/variables.ts";
import type { GridModel } from "../../../volume/grid-model.ts";
import { hasMagic, headText, seekable, type SourceFile } from "../../archive/source-file.ts";
import { isModel96 } from "../model96.ts";
import { positionInPath } from "../../places/position.ts";
import type { ReadOptions } from "../read-options.ts";
import { crust1Part, readCrust1 } from "./crust1.ts";
import { type Dataset, Reading, sizeOf } from "./dataset.ts";
import { readGeoCsv } from "./geocsv.ts";
import { openGeoTiff } from "./geotiff.ts";
import { openNetcdf3 } from "./netcdf3.ts";
import { openNetcdf4 } from "./netcdf4.ts";
import { fromOldGmt } from "./old-gmt.ts";
import { pivot } from "./pivot.ts";
import { isTaup, readReference } from "./reference.ts";
import { type Opened, rankOf, stackSlices } from "./stack.ts";
import { toGrid } from "./to-grid.ts";

type Kind =
  | "netCDF"
  | "netCDF-4"
  | "GeoTIFF"
  | "GeoCSV"
  | "part of CRUST1.0"
  | "a 1-D model with no position";

/** What GDAL and GMT leave beside a grid. */
const SIDECAR = /\.(aux\.xml|ovr|tfw|prj|cpt)$|(^|\/)gmt\.(history|conf)$/i;

/** The first of the files that is a grid, and of what kind. */
export function findGrid(
  files: SourceFile[],
  options: ReadOptions,
): { file: SourceFile; kind: Kind } | undefined {
  for (const file of files) {
    const kind = kindOf(file);
    if (kind) return { file, kind };
  }
  const [file] = files;
  const isPlaced = options.lon !== undefined || options.stations || positionInPath(file?.name ?? "");
  if (file && files.length === 1 && !isPlaced && (isTaup(file) || isModel96(file))) {
    return { file, kind: "a 1-D model with no position" };
  }
}

function kindOf(file: SourceFile): Kind | undefined {
  if (["CDF\x01", "CDF\x02", "CDF\x05"].some((magic) => hasMagic(file.head, magic))) return "netCDF";
  if (hasMagic(file.head, "\x89HDF")) return "netCDF-4";
  if (["II*\0", "MM\0*", "II+\0", "MM\0+"].some((magic) => hasMagic(file.head, magic))) return "GeoTIFF";
  if (/^[ "]*#\s*(dataset\s*:\s*"?GeoCSV|global_\w+:[^]*^#\s*\w+_column:)/im.test(headText(file))) {
    return "GeoCSV";
  }
  if (crust1Part(file.name)) return "part of CRUST1.0";
}

/** Several files may each give some variables, or one depth, of one grid. */
export async function readGrid(files: SourceFile[], options: ReadOptions): Promise<GridModel> {
  const first = findGrid(files, options)!;
  if (first.kind === "part of CRUST1.0") return choose(await readCrust1(files, options), options, first.file);
  if (!kindOf(first.file)) return choose(await readReference(first.file, options), options, first.file);
  const sidecars = files.filter(({ name }) => SIDECAR.test(name) && files.length > 1);
  files = files.filter((file) => !sidecars.includes(file));
  const other = files.find((file) => !kindOf(file));
  if (other) {
    throw new InputError(`is not a grid, as ${first.file.name} is; import them apart`, { file: other.name });
  }
  const parts = await readFiles(files, options);
  const { grid, file } = parts[0]!;
  for (const part of parts.slice(1)) join(grid, part.grid, file, part.file);
  if (sidecars.length > 0) grid.warnings.push(`Not read: ${listNames(sidecars.map(({ name }) => name))}.`);
  const { vsv, ...others } = grid.variables;
  if (vsv && !others.vs && !others.vsh) {
    Object.assign(grid, { variables: { vs: vsv, ...others }, shearGivenAs: "vsv" });
    grid.warnings.push("Vsv is the only shear speed, so it is served as vs.");
  }
  if (options.lon !== undefined) {
    grid.warnings.push("A grid has its own positions, so --lon and --lat are not used.");
  }
  return grid;
}

/** Maps wait until all are open, since they may be the slices of one volume. */
async function readFiles(
  files: SourceFile[],
  options: ReadOptions,
): Promise<{ grid: GridModel; file: string }[]> {
  const grids = new Map<string, GridModel>();
  const maps: Opened[] = [];
  for (const file of files) {
    const reading = new Reading(file.name);
    const dataset = await openDataset(file, options, reading);
    const isMap = dataset.fields.every((field) =>
      rankOf(field) <= 2 && sizeOf(field.shape) <= LIMITS.gridNodes
    );
    if (dataset.isNameless || (isMap && files.length > 1)) maps.push({ dataset, reading });
    else grids.set(file.name, toGrid(dataset, options, reading));
  }
  for (const { dataset, reading } of stackSlices(maps, options)) {
    grids.set(reading.file, toGrid(dataset, options, reading));
  }
  return files.flatMap(({ name }) => grids.has(name) ? [{ grid: grids.get(name)!, file: name }] : []);
}

async function openDataset(file: SourceFile, options: ReadOptions, reading: Reading): Promise<Dataset> {
  const kind = kindOf(file);
  if (kind === "netCDF-4") return await openNetcdf4(await seekable(file), reading);
  if (kind === "GeoTIFF") return await openGeoTiff(await file.bytes(), reading);
  if (kind === "GeoCSV") return pivot(readGeoCsv(await file.bytes(), reading), options, reading);
  const dataset = openNetcdf3(await seekable(file), reading);
  return fromOldGmt(dataset, reading) ?? dataset;
}

function join(grid: GridModel, more: GridModel, earlier: string, file: string): void {
  const frame = ({ lon, lat, depthDatum, axis }: GridModel): string =>
    [lon, lat, depthDatum ?? "surface", axis?.name].join(";");
  const repeated = Object.keys(more.variables).find((name) => name in grid.variables);
  if (repeated || frame(grid) !== frame(more)) {
    const cause = repeated ? `both give ${repeated}` : "their nodes or depth datums differ";
    const cure = repeated
      ? ", or if they are slices, put each one's depth in its name, as in vs_10km.grd"
      : "";
    throw new InputError(`cannot be one model with ${earlier}, since ${cause}; import them apart${cure}`, {
      file,
    });
  }
  Object.assign(grid.variables, more.variables);
  grid.synthetic ||= more.synthetic;
  if (more.caveats) grid.caveats = [...grid.caveats ?? [], ...more.caveats];
  grid.credit = [...new Set([grid.credit, more.credit])].filter(Boolean).join("; ") || undefined;
  grid.warnings = [...new Set([...grid.warnings, ...more.warnings])];
}

function choose(grid: GridModel, { variables }: ReadOptions, { name: file }: SourceFile): GridModel {
  if (!variables) return grid;
  const chosen = variables.map(canonicalName).map((name) => {
    if (Object.hasOwn(grid.variables, name)) return [name, grid.variables[name]!];
    throw new InputError(`it has no variable ${name}; it has ${Object.keys(grid.variables).join(", ")}`, {
      file,
    });
  });
  return { ...grid, variables: Object.fromEntries(chosen) };
}
