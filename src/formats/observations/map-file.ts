/** One period's dispersion map, as its authors publish it. */
import { median, range } from "d3-array";
import { InputError } from "../../errors.ts";
import { wrapLongitude } from "../../geo/bounds.ts";
import { RADIANS } from "../../geo/sphere.ts";
import type { DispersionMap } from "../../observations/dispersion-map.ts";
import { DeclaredTable } from "../table/declared-columns.ts";

export const MAP_FORMATS = ["usant15", "aswms", "natomo", "lat-lon-value", "lon-lat-value"] as const;
export type MapFormat = typeof MAP_FORMATS[number];

const FLATTENING = 1 / 298.257223563;
/** NATOMO fills cells that have less ray length than this with the continent's mean. */
const LEAST_RAY_KM = 50;

const ROLES = ["lon", "lat", "value", "fourth"] as const;
const RULES = ROLES.map((role) => ({ role, names: new RegExp(`^${role}(g|g?itude)?$`) }));

export function readMapCells(
  text: string,
  file: string,
  format: MapFormat,
  warnings: string[] = [],
): DispersionMap["cells"] {
  const width = format === "usant15" || format === "natomo" ? 4 : 3;
  const reference = Number(/^#\s*PVELREF:\s*([\d.]+)/m.exec(text)?.[1]);
  if (format === "usant15" && !(reference > 0)) throw new InputError("has no #PVELREF: line", { file });
  const order = format === "lon-lat-value" ? ["lon", "lat"] : ["lat", "lon"];
  const list = [...order, "value", "fourth"].slice(0, width).join();
  const table = new DeclaredTable(
    text,
    file,
    {
      rules: RULES,
      keys: ["lon", "lat"],
      guess: () => list,
      flag: () => format,
    },
    list,
    warnings,
  );
  if (table.columns.length !== width) table.refuse(`a row of the format ${format} must be ${width} numbers`);
  if (table.columns[0]!.said === order[1]) {
    table.refuse(
      `the header puts ${order[1]} first, unlike the format ${format}; use ${order[1]}-${order[0]}-value`,
    );
  }
  const rows = table.read(...table.columns);
  const cells = range(rows.count).flatMap((row) => {
    let [lon = 0, lat = 0, value = 0, fourth = 0] = ROLES.map((role) => rows.find(role)?.values[row]);
    const line = rows.lineOf(row);
    if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 360)) {
      throw new InputError(`longitude ${lon} and latitude ${lat} is no place. Is the format ${format}?`, {
        file,
        line,
      });
    }
    if (format === "usant15") [lat, value] = [geographic(lat), reference * (1 + fourth / 100)];
    const isMeasured = value > 0 && (format !== "natomo" || fourth > LEAST_RAY_KM);
    return isMeasured ? [{ lon: wrapLongitude(lon), lat, value }] : [];
  });
  if (cells.length < 4) throw new InputError("has fewer than four measured cells", { file });
  const isInMetres = median(cells, ({ value }) => value)! > 100;
  return isInMetres ? cells.map((cell) => ({ ...cell, value: cell.value / 1000 })) : cells;
}

function geographic(geocentric: number): number {
  return Math.atan(Math.tan(geocentric * RADIANS) / (1 - FLATTENING) ** 2) / RADIANS;
}
