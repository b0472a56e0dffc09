/** Which columns of a table of inter-station measurements hold what. */
import { distanceKm } from "../../geo/sphere.ts";
import { type Declared, DeclaredTable, type TableFormat } from "../table/declared-columns.ts";
import { splitLine } from "../table/scanner.ts";
import { textLines } from "../table/lines.ts";
import { toNumber } from "../table/number.ts";

const PLACES = ["lon1", "lat1", "lon2", "lat2"] as const;
export type Role =
  | typeof PLACES[number]
  | "lon"
  | "lat"
  | "velocity"
  | "time"
  | "period"
  | "frequency"
  | "sd"
  | "amplitude"
  | "source"
  | "station"
  | "kind";
export type PathTable = DeclaredTable<Role>;

const HINT =
  "Name the columns in a header, or give --columns, as lon1,lat1,lon2,lat2,velocity with - for others";

const anglesOf = (role: string): string[] => ["degrees", role.startsWith("lon") ? "east" : "north"];

const FORMAT: TableFormat<Role> = {
  rules: [
    ...PLACES.map((role) => ({ role, names: new RegExp(`^${role}$`), bases: anglesOf(role) })),
    { role: "ignore", names: /group|^d?_?u(_|$)|_u$/ },
    { role: "kind", names: /^(kind|wave|mode|type|comp|component)(_type|_number)?$/, isLabel: true },
    {
      role: "sd",
      names: /^(sd|σ|d_?[tvc]$|unc|sig)|std|err|sigma|uncert|sd$|unc$|standard_?dev/,
      bases: ["km/s", "s", "%"],
    },
    { role: "ignore", names: /^(dist|length|delta|origin|start(_?time)?$|end(_?time)?$|date)/ },
    { role: "amplitude", names: /^amp(l|litude)?$/ },
    { role: "source", names: /^(source|event|first)(_?(id|name))?$|^sta(tion)?_?1$/, isLabel: true },
    { role: "station", names: /^(receiver|station|second)(_?(id|name))?$|^sta(tion)?_?2$/, isLabel: true },
    { role: "lon", names: /lon(?!ger)|lng|^(ev|st)_?lo\d?$|^(lo|x)_?[12ab]$/, bases: anglesOf("lon") },
    { role: "lat", names: /(?<!re|calcu)lat|^(ev|st)_?la\d?$|^(la|y)_?[12ab]$/, bases: anglesOf("lat") },
    { role: "period", names: /^per$|period/, bases: ["s"] },
    { role: "frequency", names: /^freq|^f$/, bases: ["Hz"] },
    {
      role: "velocity",
      names:
        /(?<!le)vel(?!_?t)|speed|^[vc]_?(ph(ase)?|r|l|obs|avg|mean)?$|^(ph(ase)?|p)_?v$|^phase\(km\/s\)$/,
      bases: ["km/s"],
    },
    { role: "time", names: /time|^tt?_?(ph(ase)?|obs)?$/, bases: ["s"] },
  ],
  keys: ["lon", "lat", ...PLACES],
  guess: guessColumns,
  flag: (list) => `--columns ${list}`,
};

/** Afterwards the table has each of the four coordinates once, a velocity or a time, and at most one of the rest. */
export function openPaths(
  text: string,
  file: string,
  given: string | undefined,
  warnings: string[],
): PathTable {
  const table: PathTable = new DeclaredTable(text, file, FORMAT, given, warnings);
  const refuse = (fault: string): never =>
    table.refuse(`the ${given ? "columns given have" : "header has"} ${fault}. ${HINT}`);
  const [lon, lat] = [table.all("lon", "lon1", "lon2"), table.all("lat", "lat1", "lat2")];
  if (lon.length !== 2 || lat.length !== 2) {
    refuse(`${lon.length} longitudes and ${lat.length} latitudes, and a path has two of each`);
  }
  if (new Set([...lon, ...lat].map(({ role }) => role).filter((role) => /\d/.test(role))).size < 4) {
    const end = ({ name }: Declared<Role>): string =>
      name.replace(/longitude|latitude|long?|lng|lat|lo|la|^[xy]/, "");
    if (end(lon[0]!) !== end(lat[0]!) && end(lon[0]!) === end(lat[1]!)) lat.reverse();
    [lon[0]!, lat[0]!, lon[1]!, lat[1]!].forEach((column, i) => column.role = PLACES[i]!);
  }
  // Beside a velocity or another time, a bare T is the usual sign for the period, and a bare t for a time.
  const capital = table.all("time").find(({ text, isStated }) => /^T\b/.test(text) && !isStated);
  if (capital && table.all("velocity", "time").length > 1 && table.all("period").length === 0) {
    capital.role = "period";
  }
  const [velocity, time, sd] = (["velocity", "time", "sd", "period", "frequency"] as const).map((role) => {
    const found = table.all(role);
    if (found.length < 2) return found[0];
    return table.refuse(
      `${table.describe(found)} may each be the ${role}; choose one, as with ${
        table.flag(`${role}=${table.numberOf(found[0]!)}`)
      }`,
    );
  });
  if (velocity && time) (sd && isOfTime(sd) ? velocity : time).role = "ignore";
  if (!velocity && !time) refuse("no phase velocity or travel time");
  return table;
}

/** Undefined where the heading of an error does not say. */
export function isOfTime({ unit, name }: Declared<Role>): boolean | undefined {
  if (unit && unit.base !== "%") return unit.base === "s";
  return /time|^d_?t|_tt?$|^tt?_/.test(name) ? true : /(?<!tra)vel|^d_?[vc]$/.test(name) ? false : undefined;
}

/**
 * For a table with no header: two places and a value, or the layout of Barmin et al. (2001), which has a path's
 * number, two places with latitude first, a velocity, a weight and more.
 */
function guessColumns(table: PathTable): string {
  const { bytes, file, first, delimiter, width } = table.table, rows: number[][] = [];
  // More rows than the table's sample, since the first hundreds may all share one station.
  for (const { text } of textLines(bytes, file, first)) {
    if (/^\s*[^\s#%!>]/.test(text) && rows.push(splitLine(text, delimiter).map(toNumber)) >= 2000) break;
  }
  const every = (test: (row: number[]) => boolean): boolean => rows.every(test);
  const most = (test: (row: number[]) => boolean): boolean => rows.filter(test).length > 0.9 * rows.length;
  const isNumbered = width >= 6 && every((row) => Number.isInteger(row[0])) &&
    !every((row) => Number.isInteger(row[1]));
  const at = isNumbered ? 1 : 0;
  if (width < 5 || !most((row) => row.slice(at, at + 5).every(Number.isFinite))) {
    table.refuse(`has no header, and does not start with two places and a value. ${HINT}`);
  }
  const isLatitude = (i: number): boolean =>
    most((row) => Math.abs(row[i]!) <= 90 && Math.abs(row[i + 2]!) <= 90);
  const isLatFirst = isLatitude(at) && (!isLatitude(at + 1) || isNumbered && width >= 7);
  const [lon1, lat1] = isLatFirst ? [at + 1, at] : [at, at + 1];
  const km = (row: number[]): number =>
    distanceKm([row[lon1]!, row[lat1]!], [row[lon1 + 2]!, row[lat1 + 2]!]);
  const scatter = (of: (row: number[]) => number): number => {
    const sorted = rows.map(of).filter(Number.isFinite).sort((a, b) => a - b);
    return sorted[Math.floor(0.8 * sorted.length)]! / sorted[Math.floor(0.2 * sorted.length)]!;
  };
  // A time grows with its path's length, and a velocity does not.
  const value = scatter((row) => km(row) / row[at + 4]!) < scatter((row) => row[at + 4]!)
    ? "time"
    : "velocity";
  const isDistance = most((row) => Math.abs(km(row) / row[at + 4]! - 1) < 0.01);
  if (isDistance || !isNumbered && width > 5) {
    table.refuse(`has ${width} columns and no header to say what they are. ${HINT}`);
  }
  const order = `${isNumbered ? "-," : ""}${
    isLatFirst ? "lat1,lon1,lat2,lon2" : "lon1,lat1,lon2,lat2"
  },${value}`;
  table.warn(`there is no header, so it is read as with --columns=${order}`);
  return order;
}
