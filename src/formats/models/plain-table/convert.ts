import { MODEL_RADIUS_KM } from "../../../geo/sphere.ts";
import { defaultUnit, isKnownVariable } from "../../../posterior/variables.ts";
import { areSwapped, wrapLon } from "../../places/position.ts";
import type { Column, Rows } from "../../table/heading.ts";

/** What can occur in the Earth, by variable or else by unit. A speed or density may also be 0. */
export const RANGES = new Map<string, [least: number, most: number]>([
  ["km/s", [0.01, 15]],
  ["vs", [0.01, 9]],
  ["vsv", [0.01, 9]],
  ["vsh", [0.01, 9]],
  ["moho_jump", [-5, 5]],
  ["g/cm3", [0.5, 15]],
  ["km", [0, 30]],
  ["moho", [0, 150]],
  ["lab", [0, 500]],
  ["%", [-100, 100]],
]);
export const SMALLER_UNIT: Record<string, string> = { "km/s": "m/s", "g/cm3": "kg/m3", km: "m" };
export const FILLS = new Set([
  -999,
  -999.25,
  -999.9,
  -999.99,
  -9999,
  -9999.9,
  -12345,
  -99999,
  -999999,
  9999,
  99999,
  999999,
]);
const DECLARED_FILL =
  /(?:fill[ _]?value|missing[ _]?value|no[ _]?data(?:[ _]value)?)\s*[:= ]\s*(-?\d[\d.e+]*)/i;
/** Any model that reaches such a depth in km holds a Vs at least this fast. One that does not may be in metres. */
const LEAST_VS = {
  possible: [[5, 1], [20, 1.5], [300, 3], [700, 4.2]],
  likely: [[20, 2.5], [200, 3.7], [800, 5]],
} satisfies Record<string, [depthKm: number, vs: number][]>;

/** Brings every column to our units, in place, and refuses what cannot be. Returns each variable's unit. */
export function convertRows(rows: Rows, preamble: string[], warnings: string[]): Record<string, string> {
  const declaredFills = preamble.map((line) => Number(DECLARED_FILL.exec(line)?.[1])).filter(Number.isFinite);
  const units: Record<string, string> = {};
  for (const column of rows.columns) {
    if (["value", "sd", "elevation"].includes(column.role)) blankFills(column, declaredFills, warnings);
    const known = column.role !== "value" && column.role !== "sd" || isKnownVariable(column.name);
    if (!column.remark || column.unit || !known) continue;
    const reason = `"${column.remark}" in "${column.text}" is not a known unit`;
    // Nothing in the numbers would show a wrong guess at a depth or at the width of an error.
    if (["depth", "top", "bottom", "thickness", "sd"].includes(column.role)) {
      rows.refuse(0, `${reason}; change the heading, or give the unit with --columns`);
    }
    warnings.push(`${reason}.`);
  }
  for (const column of rows.columns.filter(({ role }) => role === "value")) {
    units[column.name] = convertVariable(rows, column, warnings);
  }
  convertPositions(rows, warnings);
  convertElevation(rows, warnings);
  convertDepths(rows, warnings);
  return units;
}

function blankFills({ values, text, role, name }: Column, declared: number[], warnings: string[]): void {
  const found = new Set<number>(), isRelief = role === "elevation" || /^(topo|bathy)/.test(name);
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    const size = Math.abs(value);
    // The sea floor can lie at -999 m.
    const usual = size >= 999 &&
      (size >= 1e20 || (FILLS.has(value) && (!isRelief || size > 9000)));
    if (!usual && !(declared.length > 0 && declared.includes(value))) continue;
    found.add(value);
    values[row] = NaN;
  }
  if (found.size > 0) {
    warnings.push(`${[...found].slice(0, 3).join(", ")} in column "${text}" is read as no data.`);
  }
}

function convertVariable(rows: Rows, column: Column, warnings: string[]): string {
  const { name, values, text } = column;
  const expected = defaultUnit(name);
  // A perturbation may be absolute.
  const base = expected === "" || expected === "%" ? column.unit?.base ?? expected : expected;
  let per = unitsPer(rows, column, base);
  if (
    ["moho", "basement", "lab"].includes(name) && !values.some((km) => km > 0) && values.some((km) => km < 0)
  ) {
    divide(values, -1);
    warnings.push(`Column "${text}" is negative downward, so its sign is changed.`);
  }
  const range = isKnownVariable(name) && base === expected ? RANGES.get(name) ?? RANGES.get(base) : undefined;
  if (per === undefined && range && base in SMALLER_UNIT) {
    if (count(values, (value) => value > 3 * range[1]) > count(values, (value) => value > 0) / 2) {
      per = 1000;
      warnings.push(`Column "${text}" is too large for ${base}, so it is read as ${SMALLER_UNIT[base]}.`);
    } else if (base === "km" && ((rows.find("depth") ?? rows.find("top"))?.unit?.per ?? 1) !== 1) {
      warnings.push(`Column "${text}" has no unit and is read as km, although the depths are not in km.`);
    }
  }
  divide(values, per ?? 1);
  const bad = range ? values.findIndex((value) => value !== 0 && (value < range[0] || value > range[1])) : -1;
  if (bad >= 0) {
    const hint = values[bad]! < 0 && base === "km/s"
      ? `if it is a perturbation in percent, give --columns d${name}=${column.number}`
      : "check the value, or give the unit in the heading";
    rows.refuse(bad, `${name} of ${values[bad]} ${base} is outside ${range![0]} to ${range![1]}; ${hint}`);
  }

  const sd = rows.find("sd", name);
  if (sd) {
    if (sd.isVariance) sd.values.forEach((v, row) => sd.values[row] = v < 0 ? v : Math.sqrt(v));
    if (sd.unit?.base === "%" && base !== "%") {
      sd.values.forEach((v, row) => sd.values[row] = v * Math.abs(values[row]!) / 100);
    } else divide(sd.values, unitsPer(rows, sd, base || sd.unit?.base) ?? per ?? 1);
    const most = range?.[1] ?? Infinity;
    const row = sd.values.findIndex((value) => value < 0 || value > most);
    if (row >= 0) rows.refuse(row, `${sd.values[row]} ${base} cannot be the standard deviation of ${name}`);
  }
  return base || (isKnownVariable(name) ? "" : column.remark ?? "");
}

function convertPositions(rows: Rows, warnings: string[]): void {
  const [lon, lat] = [rows.find("lon"), rows.find("lat")];
  if (!lon || !lat) return;
  for (const [column, base] of [[lon, "east"], [lat, "north"]] as const) {
    if (column.unit?.base !== "degrees") divide(column.values, unitsPer(rows, column, base) ?? 1);
    requireValues(rows, column);
  }
  if (areSwapped(lon.values, lat.values)) {
    [lon.values, lat.values] = [lat.values, lon.values];
    warnings.push("Longitude and latitude are swapped back, because the latitudes exceed 90.");
  }
  for (let row = 0; row < rows.count; row++) {
    const [east, north] = [lon.values[row]!, lat.values[row]!];
    if (Math.abs(north) > 90) {
      rows.refuse(row, `latitude ${north} is outside -90 to 90; are longitude and latitude swapped?`);
    }
    if (east < -180 || east > 360) rows.refuse(row, `longitude ${east} is outside -180 to 360`);
    lon.values[row] = wrapLon(east);
  }
}

function convertElevation(rows: Rows, warnings: string[]): void {
  const column = rows.find("elevation");
  if (!column) return;
  const { values } = column;
  const per = unitsPer(rows, column, "km");
  if (per !== undefined) divide(values, per / 1000);
  else if (values.some((value) => Math.abs(value % 1) > 0) && !values.some((value) => Math.abs(value) > 9)) {
    warnings.push(
      'Elevations are read as metres, though all are under 9. If they are km, write "elevation (km)".',
    );
  }
  const bad = values.findIndex((value) => value < -12000 || value > 9000);
  if (bad >= 0) rows.refuse(bad, `an elevation of ${values[bad]} m is not on the Earth's surface`);
}

function convertDepths(rows: Rows, warnings: string[]): void {
  const columns = (["depth", "top", "bottom", "thickness"] as const).flatMap((role) => rows.find(role) ?? []);
  const [main] = columns;
  if (!main) return;
  if (main.role !== "thickness") requireValues(rows, main);
  const { values, text } = main;
  if (main.role !== "thickness" && !values.some((depth) => depth > 0) && count(values, (d) => d < -10) > 0) {
    if (new Set(values.subarray(0, 10_000)).size > 2 || !values.some((depth) => FILLS.has(depth))) {
      for (const column of columns) if (column.role !== "thickness") divide(column.values, -1);
      warnings.push(`Column "${text}" is negative downward, so its sign is changed.`);
    }
  }
  const above = values.findIndex((depth) => depth < 0);
  if (above >= 0 && !main.datum && !values.some((depth) => depth > 0) && !FILLS.has(values[above]!)) {
    rows.refuse(
      above,
      `no value of "${text}" is positive; make depth positive down, or head it "${text} below sea level"`,
    );
  }
  const per = unitsPer(rows, main, "km") ?? undeclaredDepthPer(rows, main, warnings);
  for (const column of columns) {
    divide(column.values, unitsPer(rows, column, "km") ?? per);
    const least = column.role === "thickness" ? 0 : -9;
    const bad = column.values.findIndex((km) => km < least || km > MODEL_RADIUS_KM);
    if (bad >= 0) rows.refuse(bad, `a ${column.role} of ${column.values[bad]} km is not in the Earth`);
  }
}

function undeclaredDepthPer(rows: Rows, { values, text, role }: Column, warnings: string[]): number {
  const deepest = largest(values, Infinity);
  if (deepest > MODEL_RADIUS_KM) {
    // One wild number among kilometres is a bad row, not a change of unit.
    const next = largest(values, deepest);
    if (FILLS.has(deepest) || (next > 0 && next < deepest / 20)) return 1;
    warnings.push(`Column "${text}" is too large for km, so it is read as m.`);
    return 1000;
  }
  const vs = rows.find("value", "vs") ?? rows.find("value", "vsv");
  const speed = vs ?? rows.find("value", "vp");
  const fastest = speed ? largest(speed.values, Infinity) : 0;
  const tooSlow = ([km, least]: [number, number]): boolean =>
    fastest > 0 && deepest >= km && fastest < least * (vs ? 1 : 1.7);
  const doubt =
    `${speed?.name} is at most ${fastest} km/s down to a depth of ${deepest}, which may be metres; ` +
    `give --columns ${role}=m or --columns ${role}=km`;
  if (LEAST_VS.possible.some(tooSlow)) rows.refuse(values.indexOf(deepest), doubt);
  if (LEAST_VS.likely.some(tooSlow)) warnings.push(`Depths are read as km, but ${doubt}.`);
  return 1;
}

function unitsPer(rows: Rows, { unit, text }: Column, base: string | undefined): number | undefined {
  if (unit && unit.base !== base) {
    rows.refuse(0, `column "${text}" has a unit that does not convert to ${base}`);
  }
  return unit?.per;
}

function requireValues(rows: Rows, { values, text }: Column): void {
  const row = values.findIndex(Number.isNaN);
  if (row >= 0) rows.refuse(row, `column "${text}" has no value`);
}

function divide(values: Float64Array, by: number): void {
  if (by !== 1) { for (let i = 0; i < values.length; i++) values[i] = values[i]! / by + 0; }
}

function count(values: Float64Array, test: (value: number) => boolean): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) if (test(values[i]!)) total++;
  return total;
}

function largest(values: Float64Array, below: number): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i]! > most && values[i]! < below) most = values[i]!;
  return most;
}
