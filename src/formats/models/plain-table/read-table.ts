import { InputError, listNames } from "../../../errors.ts";
import type { DepthDatum, Posterior } from "../../../posterior/posterior.ts";
import { isSurfaceName } from "../../../posterior/variables.ts";
import type { Part } from "../format.ts";
import type { ReadOptions } from "../read-options.ts";
import { assignColumns, isSpeed } from "./columns.ts";
import { convertRows } from "./convert.ts";
import { groupRows, hasDepth } from "./group-rows.ts";
import { isRecognised, parseHeading, type Rows, statedDatum } from "../../table/heading.ts";
import { checkPlausible } from "./plausible.ts";
import { tracerFor } from "./polylines.ts";
import { readRows } from "../../table/rows.ts";
import { buildStation } from "./station.ts";
import { openTable, type TextTable } from "../../table/text-table.ts";
import { checkEnding } from "./truncation.ts";

export interface Table extends Part {
  /** False for a table without positions. The caller must place it. */
  placed: boolean;
  assumedBaseKm?: number;
}

/** The plain table, in any of its forms. */
export function readTable(stored: Uint8Array | string, file: string, options: ReadOptions): Table {
  const warnings: string[] = [];
  const table = openPlain(stored, file, options, warnings);
  const preamble = table.preamble.map(({ text }) => text);
  const rows = readRows(table, assignColumns(table, options));
  const units = convertRows(rows, preamble, warnings);
  const groups = groupRows(rows, warnings, options.stations !== undefined && options.lon === undefined);
  const lists = groups.flatMap(({ draws }) => draws);
  checkEnding(table.bytes, rows, lists, warnings);
  checkPlausible(rows, lists, warnings);
  if (!hasDepth(rows)) renameBulkSpeeds(rows, units, warnings);

  const values = rows.columns.filter(({ role }) => role === "value");
  const profiles = values.filter(({ name }) => hasDepth(rows) && !isSurfaceName(name));
  const surfaces = values.filter((column) => !profiles.includes(column));
  const tracer = profiles.length > 0
    ? tracerFor(rows, lists, profiles.map(({ values }) => values), options.maxDepthKm, warnings)
    : undefined;
  const notes = new Set<string>();
  const built = groups.map((group) => buildStation(rows, group, { profiles, surfaces, tracer }, notes));
  warnings.push(...notes);
  const stations = keepFilled(built, units, warnings);
  const placed = rows.find("lon") !== undefined;
  if (placed) applyOptions(rows, stations, options, warnings);
  const depthDatum = findDatum(rows, preamble, warnings);
  return { file, placed, stations, units, depthDatum, assumedBaseKm: tracer?.assumedBaseKm, warnings };
}

/** From its header alone. */
export function hasStationColumn(stored: Uint8Array, file: string, options: ReadOptions): boolean {
  return assignColumns(openPlain(stored, file, options, []), options).some(({ role }) => role === "station");
}

function openPlain(
  stored: Uint8Array | string,
  file: string,
  options: ReadOptions,
  warnings: string[],
): TextTable {
  const given = Object.values(options.columns ?? {});
  return openTable(
    stored,
    file,
    (text) => given.includes(text) || isRecognised(parseHeading(text)),
    warnings,
    { isNumbered: given.filter((column) => /^\d+$/.test(column)).length > 1 },
  );
}

/** Beside a Moho and without a depth, a speed is the whole crust's, and must not pass for the profile. */
function renameBulkSpeeds(rows: Rows, units: Record<string, string>, warnings: string[]): void {
  for (const name of Object.keys(units).filter(isSpeed)) {
    for (const column of rows.columns) if (column.name === name) column.name = `bulk_${name}`;
    units[`bulk_${name}`] = units[name]!;
    delete units[name];
    warnings.push(`There is no depth column, so ${name} is served as the surface bulk_${name}.`);
  }
}

function keepFilled(stations: Posterior[], units: Record<string, string>, warnings: string[]): Posterior[] {
  const names = stations.map((
    { profiles, surfaces },
  ) => [...Object.keys(profiles), ...Object.keys(surfaces)]);
  const used = new Set(names.flat());
  for (const name of Object.keys(units).filter((name) => !used.has(name))) {
    delete units[name];
    if (used.size > 0) warnings.push(`Column ${name} has no values, and is left out.`);
  }
  const empty = stations.filter((_, i) => names[i]!.length === 0).map(({ id }) => id).filter(Boolean);
  if (empty.length > 0) warnings.push(`Stations with no values are left out: ${listNames(empty)}.`);
  return stations.filter((_, i) => names[i]!.length > 0);
}

function applyOptions(rows: Rows, stations: Posterior[], options: ReadOptions, warnings: string[]): void {
  const [only] = stations.length === 1 ? stations : [];
  if (options.lon !== undefined) {
    warnings.push("The table gives positions, so --lon and --lat are not used for it.");
  }
  if (options.elevationM !== undefined) {
    if (only && only.elevationM === undefined) only.elevationM = options.elevationM;
    else warnings.push("The elevation given is not used: the table has its own, or several stations.");
  }
  if (options.station === undefined || stations.length === 0) return;
  if (rows.find("station")) {
    if (only?.id !== options.station) {
      warnings.push("The table names its stations, so --station is not used for it.");
    }
  } else if (only) only.id = options.station;
  else {
    throw new InputError(`holds ${stations.length} positions, so they cannot all be "${options.station}"`, {
      file: rows.file,
      parameter: "station",
    });
  }
}

function findDatum(rows: Rows, preamble: string[], warnings: string[]): DepthDatum | undefined {
  const depth = rows.find("depth") ?? rows.find("top");
  const headed = new Set(
    rows.columns.filter(({ role }) => role !== "elevation").flatMap(({ datum }) => datum ?? []),
  );
  if (headed.size > 1) rows.refuse(0, "some columns count from sea level and others from the surface");
  const noted = new Set(
    preamble.filter((line) => /depth/i.test(line) && !/\b(not|water|elevation)\b/i.test(line))
      .flatMap((line) => statedDatum(line) ?? []),
  );
  const datum = [...headed][0] ?? (noted.size === 1 ? [...noted][0] : undefined);
  if (!datum && depth?.values.some((km) => km < 0)) {
    warnings.push(
      'Some depths are negative. If they count from sea level, head the column "depth below sea level".',
    );
  }
  return datum;
}
