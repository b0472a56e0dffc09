import { InputError, listNames } from "../../errors.ts";
import type { StationSet } from "../../posterior/posterior.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import type { SourceFile } from "../archive/source-file.ts";
import { bayHunter } from "./bayhunter/results.ts";
import type { Format, Part } from "./format.ts";
import { crust1Part } from "./grid/crust1.ts";
import { gridHint, stationsToGrid } from "./grid/from-stations.ts";
import { findGrid, readGrid } from "./grid/read-grid.ts";
import { Intake } from "../archive/intake.ts";
import { listFiles } from "../sources/list-files.ts";
import { mergeParts } from "./merge-parts.ts";
import { checkOptions, type ReadOptions } from "./read-options.ts";
import { isStationList, type ListedStation, readStationList } from "../places/station-list.ts";
import { findSlices, readSlices } from "./text-slices.ts";
import { textTables } from "./text-tables.ts";
import { unpack } from "../sources/unpack.ts";
import { unsupported } from "./unsupported.ts";

/** In order of precedence. The last claims whatever is left. */
const FORMATS: Format[] = [bayHunter, unsupported, textTables];
const NOT_STATIONS = 'which is a whole model and not stations; give it to "lithoscope import" or the inbox';

interface Opened {
  files: SourceFile[];
  name: string;
  options: ReadOptions;
  intake: Intake;
}

/** The grid or the stations in files, folders and archives. One bad file refuses them all. */
export async function readSource(
  paths: string[],
  options: ReadOptions = {},
): Promise<StationSet | GridModel> {
  return await readEither(await openPaths(paths, options));
}

/** The same for one file or archive in memory. `name` is used for detection and messages, and never opened. */
export async function readSourceBytes(
  bytes: Uint8Array,
  name: string,
  options: ReadOptions = {},
): Promise<StationSet | GridModel> {
  return await readEither(await openBytes(bytes, name, options));
}

export function isGrid(source: StationSet | GridModel): source is GridModel {
  return "variables" in source;
}

/** As `readSource`, but a grid is refused. */
export async function readPaths(paths: string[], options: ReadOptions = {}): Promise<StationSet> {
  return await readStations(await openPaths(paths, options));
}

/** As `readSourceBytes`, but a grid is refused. */
export async function readBytes(
  bytes: Uint8Array,
  name: string,
  options: ReadOptions = {},
): Promise<StationSet> {
  return await readStations(await openBytes(bytes, name, options));
}

/** For `ReadOptions.stations`. */
export async function readStationLists(paths: string[]): Promise<ListedStation[]> {
  return await listedIn((await openPaths(paths, {})).files);
}

async function listedIn(files: SourceFile[]): Promise<ListedStation[]> {
  const lists: ListedStation[][] = [];
  for (const file of files) lists.push(await readStationList(await file.bytes(), file.name));
  return lists.flat();
}

async function openPaths(paths: string[], options: ReadOptions): Promise<Opened> {
  checkOptions(options);
  const intake = new Intake(options);
  const companions = (name: string): string[] =>
    crust1Part(name) ? ["crust1.bnds"] : FORMATS.flatMap((format) => format.companions?.(name) ?? []);
  return { files: await listFiles(paths, companions, intake), name: listNames(paths), options, intake };
}

async function openBytes(bytes: Uint8Array, name: string, options: ReadOptions): Promise<Opened> {
  checkOptions(options);
  const intake = new Intake(options);
  intake.storedBytes = bytes.length;
  return { files: await unpack(bytes, name, bytes.length, intake), name, options, intake };
}

async function readEither(opened: Opened): Promise<StationSet | GridModel> {
  const { files, options, intake } = opened;
  if (!findGrid(files, options)) {
    const set = await readStations(opened);
    if (options.grid) return stationsToGrid(set, opened.name);
    const hint = gridHint(set);
    if (hint) set.warnings.unshift(hint);
    return set;
  }
  const grid = await readGrid(files, options);
  intake.advance(Infinity);
  return grid;
}

async function readStations({ files, name, options, intake }: Opened): Promise<StationSet> {
  const grid = findGrid(files, options);
  if (grid) throw new InputError(`is ${grid.kind}, ${NOT_STATIONS}`, { file: grid.file.name });
  if (options.variables) {
    throw new InputError("--variables is for grids; leave out a table's columns with --columns ignore=...", {
      parameter: "variables",
    });
  }
  const lists = files.filter(isStationList);
  if (lists.length > 0 && lists.length < files.length) {
    options = { ...options, stations: options.stations ?? await listedIn(lists) };
    files = files.filter((file) => !lists.includes(file));
  }
  const parts: Part[] = [];
  for (const format of FORMATS) {
    if (format === textTables) {
      const slices = findSlices(files, options);
      if (slices.length > 0) parts.push(...await readSlices(slices, options));
      const taken = new Set(slices.map(({ file }) => file));
      files = files.filter((file) => !taken.has(file));
    }
    const claimed = new Set(format.claim(files));
    if (claimed.size === 0) continue;
    for await (const part of format.read([...claimed], options)) parts.push(part);
    files = files.filter((file) => !claimed.has(file));
  }
  const set = mergeParts(parts);
  if (set.stations.length === 0) {
    throw new InputError("holds no station with any data: it has no files, or every value is blank", {
      file: name,
    });
  }
  if (intake.skipped.length > 0) set.warnings.push(`Not read, as not data: ${listNames(intake.skipped)}.`);
  intake.advance(Infinity);
  return set;
}
