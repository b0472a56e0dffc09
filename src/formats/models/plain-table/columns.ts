import { InputError, listNames } from "../../../errors.ts";
import { canonicalName, defaultUnit, isKnownVariable, isSurfaceName } from "../../../posterior/variables.ts";
import type { ReadOptions } from "../read-options.ts";
import { azimuthWarning, isAzimuth } from "./azimuth.ts";
import { guessHeadings, variableInName } from "./guess-headings.ts";
import { FALLBACKS, type Heading, NAMELESS, parseHeading, type Role } from "../../table/heading.ts";
import { type DecimalMark, isNumber, parseCell } from "../../table/number.ts";
import type { TextTable } from "../../table/text-table.ts";
import { parseUnit } from "../../table/units.ts";
import { rootUnit, varianceOf } from "./variance.ts";

type Refuse = (reason: string) => never;

const STATISTIC =
  /^(.+?)_(median|mode|min|max|lo|hi|low|high|lower|upper|var|variance|[pq]?\d+|\d_?(sigma|sd|std))$/;

/** What each column of a table holds. */
export function assignColumns(table: TextTable, options: ReadOptions): Heading[] {
  const { file, mark, warnings } = table;
  const refuse: Refuse = (reason) => {
    throw new InputError(reason, { file, line: (table.header ?? table.first).line });
  };
  const mapping = Object.entries(options.columns ?? {});
  const variable = options.variable === undefined ? variableInName(file) : canonicalName(options.variable);
  let headings = table.headings;
  if (!headings && mapping.some(([, value]) => /^\d/.test(value))) {
    // A name may follow the numbers.
    const last = Math.max(
      ...mapping.flatMap(([, value]) => value.split(",").map(Number).filter(Number.isInteger)),
    );
    headings = Array(Math.max(table.width, Math.min(last, table.sample[0]?.length ?? 0))).fill("");
  } else if (!headings) {
    const rows = table.sample.map((row) =>
      row.slice(0, table.width).map((cell) => parseCell(cell, mark)?.value ?? NaN)
    );
    headings = guessHeadings(rows, variable ?? "vs") ?? refuse(
      "there is no header, and the numbers do not show what the columns are; add a header such as " +
        '"lon lat depth vs", or number the columns in the manner of --columns lon=1,lat=2,depth=3,vs=4',
    );
    warnings.push(
      `There is no header; the columns are read as ${headings.join(", ")}. Change that with --columns.`,
    );
  }
  const columns = headings!.map(parseHeading);
  const cellsOf = (column: Heading): string[] =>
    table.sample.map((row) => row[columns.indexOf(column)] ?? "")
      .filter((cell) => !Number.isNaN(parseCell(cell, mark)?.value));
  const isText = (column: Heading): boolean => {
    const cells = cellsOf(column);
    return cells.filter(isNumber).length < cells.length / 2;
  };

  const chosen = applyMapping(columns, mapping, refuse);
  const find = (role: Role): Heading | undefined => columns.find((column) => column.role === role);
  for (const [name, role] of FALLBACKS) {
    const column = columns.find((column) =>
      column.role === "value" && column.name === name && !chosen.has(column)
    );
    if (!column) continue;
    if (!find(role) && !(role === "depth" && find("top"))) {
      column.role = role;
      if (role === "depth") {
        warnings.push(
          `Column "${column.text}" is read as depth. If it holds layer tops, give --columns top=${
            columns.indexOf(column) + 1
          }.`,
        );
      } else if (role !== "station") warnings.push(`Column "${column.text}" is read as ${role}.`);
    } else if (role === "station") column.role = "ignore";
  }
  for (const column of columns.filter((column) => !chosen.has(column))) {
    if (column.role === "value" && NAMELESS.has(column.name)) {
      const name = variable ?? (column.name === "value" ? "value" : "vs");
      if (columns.some((other) => other.role === "value" && other.name === name)) continue;
      if (!options.variable) {
        warnings.push(`Column "${column.text}" is read as ${name}. Change that with --variable.`);
      }
      for (const sd of columns) if (sd.role === "sd" && sd.name === column.name) sd.name = name;
      column.name = name;
    } else if (column.role === "value" && !isKnownVariable(column.name) && isText(column)) {
      column.role = "ignore";
    } else if (["station", "network"].includes(column.role) && find(column.role) !== column) {
      column.role = "ignore";
    }
  }
  settleLayers(columns, table.sample);
  nameLoneDepth(columns, chosen, variable, options.variable !== undefined, warnings);
  findVariances(columns, chosen, warnings);
  for (const column of columns.filter(({ role }) => role === "value")) {
    if (!isAzimuth(column.name, "", column.unit?.base ?? column.remark ?? "")) continue;
    column.role = "ignore";
    chosen.add(column);
    warnings.push(azimuthWarning(`Column "${column.text}"`));
  }
  pairDeviations(columns, warnings, refuse);
  namePerturbations(columns, cellsOf, mark, warnings);
  checkColumns(columns, refuse);
  checkStatistics(columns, warnings, refuse);

  const unused = columns.flatMap((column, i) =>
    column.role === "ignore" && !chosen.has(column) && (column.text || cellsOf(column).length > 0)
      ? [column.text ? `"${column.text}"` : `number ${i + 1}`]
      : []
  );
  if (unused.length > 0) warnings.push(`Columns not imported: ${listNames(unused, 10)}.`);
  for (const column of columns) {
    column.mayBeText = column.role === "value" && !isKnownVariable(column.name) &&
      cellsOf(column).length === 0;
    column.isLabel = ["station", "network", "draw", "chain"].includes(column.role);
  }
  return columns;
}

/** Returns the columns whose role the user chose. */
function applyMapping(columns: Heading[], mapping: [string, string][], refuse: Refuse): Set<Heading> {
  const chosen = new Set<Heading>();
  const locate = (value: string): Heading | undefined =>
    columns.find(({ text }) => text.toLowerCase() === value.trim().toLowerCase()) ??
      (/^\s*\d+\s*$/.test(value) ? columns[Number(value) - 1] : undefined);
  const same = (a: Heading, b: Heading): boolean =>
    a.role === b.role && (a.name === b.name || (a.role !== "value" && a.role !== "sd"));
  const absent = (key: string, value: string): never =>
    refuse(`--columns gives ${key}=${value}, but the columns are ${describe(columns)}`);
  const units = mapping.filter(([key, value]) => key !== "ignore" && !locate(value));
  for (const [key, value] of mapping.filter((entry) => !units.includes(entry))) {
    const wanted = parseHeading(key);
    for (const item of key === "ignore" ? value.split(",") : [value]) {
      const column = locate(item) ?? absent(key, item);
      for (const other of columns) if (!chosen.has(other) && same(other, wanted)) other.role = "ignore";
      Object.assign(column, { role: wanted.role, name: wanted.name, text: column.text || key });
      column.unit = wanted.unit ?? column.unit;
      column.datum = wanted.datum ?? column.datum;
      column.isStated = wanted.unit !== undefined || wanted.role !== "value" && wanted.role !== "sd";
      if (wanted.unit) column.remark = undefined;
      chosen.add(column);
    }
  }
  for (const [key, value] of units) {
    const wanted = parseHeading(key);
    const column = columns.find((column) => same(column, wanted)) ??
      columns.find(({ name }) => FALLBACKS.get(name) === wanted.role) ?? absent(key, value);
    column.unit = parseUnit(value) ?? absent(key, value);
    column.isStated ||= column.role === "value" || column.role === "sd";
  }
  return chosen;
}

/** `thickness` is of layers only where speeds follow one another down a station; `top` beside `depth` is spare. */
function settleLayers(columns: Heading[], sample: string[][]): void {
  const index = (role: Role): number => columns.findIndex((column) => column.role === role);
  const repeats = ["lon", "lat"] as const;
  const stacked = index("lon") < 0 ||
    sample.some((row, i) => repeats.every((role) => row[index(role)] === sample[i - 1]?.[index(role)]));
  const hasSpeed = columns.some(({ role, name }) => role === "value" && isSpeed(name));
  const [hasTop, hasDepth] = [index("top") >= 0, index("depth") >= 0];
  for (const column of columns) {
    if (column.role === "depth" && hasTop) column.role = "ignore";
    else if (column.role === "bottom" && !hasTop) column.role = "value";
    else if (column.role === "thickness" && !hasTop && (hasDepth || !hasSpeed || !stacked)) {
      column.role = "value";
    } else if (column.role === "chain" && index("draw") < 0) column.role = "draw";
  }
}

/** In a table of a surface, the value is often headed just `depth`. */
function nameLoneDepth(
  columns: Heading[],
  chosen: Set<Heading>,
  variable: string | undefined,
  isGiven: boolean,
  warnings: string[],
): void {
  const values = columns.filter(({ role }) => role === "value");
  const lone = values.length === 0
    ? columns.find(({ role }) => role === "depth")
    : isGiven && values.length === 1 && ["thickness", "thick", "h"].includes(values[0]!.name) && values[0];
  if (
    !lone || chosen.has(lone) || !variable ||
    !(isSurfaceName(variable) || isGiven && !isKnownVariable(variable))
  ) return;
  for (const sd of columns) if (sd.role === "sd" && sd.name === lone.name) sd.name = variable;
  Object.assign(lone, { role: "value", name: variable });
  if (!isGiven) {
    warnings.push(
      `Column "${lone.text}" is read as ${variable}, after the file's name. Change that with --variable.`,
    );
  }
}

/** A variance stands in for a missing sd. One in an unsquared unit may be either, and is left as it is. */
function findVariances(columns: Heading[], chosen: Set<Heading>, warnings: string[]): void {
  const has = (role: Role, name?: string): boolean =>
    columns.some((column) => column.role === role && (name === undefined || column.name === name));
  for (const column of columns) {
    const written = parseHeading(column.text);
    const [of, root] = [varianceOf(written.name), rootUnit(column.remark ?? "")];
    if (written.unit || (column.remark && !root)) continue;
    if (
      column.role === "value" && of && !chosen.has(column) && has("value", of) && !has("sd", of) &&
      !has("draw")
    ) {
      Object.assign(column, { role: "sd", name: of });
    }
    if (column.role !== "sd" || (of === undefined && !root)) continue;
    Object.assign(column, { isVariance: true, unit: column.unit ?? root, remark: undefined });
    warnings.push(`Column "${column.text}" is a variance, so its square root is the standard deviation.`);
  }
}

function pairDeviations(columns: Heading[], warnings: string[], refuse: Refuse): void {
  const values = columns.filter(({ role }) => role === "value");
  if (values.length === 0) return;
  columns.forEach((column, i) => {
    if (column.role !== "sd") return;
    if (column.name === "") {
      const before = columns[i - 1];
      const of = before?.role === "value" ? before : values.length === 1 ? values[0] : undefined;
      column.name = of?.name ??
        refuse(
          `it is not clear what "${column.text}" is the error of; say so, as with --columns ${
            values[0]?.name ?? "vs"
          }_sd=${i + 1}`,
        );
      if (values.length > 1) {
        warnings.push(`"${column.text}" is read as the standard deviation of ${column.name}.`);
      }
    } else if (!values.some(({ name }) => name === column.name)) {
      if (column.name === "vs" && values.some(({ name }) => name === "vsv")) column.name = "vsv";
      else if (isKnownVariable(column.name)) refuse(`there is "${column.text}" but no column ${column.name}`);
      else column.role = "ignore";
    }
  });
}

function namePerturbations(
  columns: Heading[],
  cellsOf: (column: Heading) => string[],
  mark: DecimalMark,
  warnings: string[],
): void {
  for (const column of columns) {
    if (column.role !== "value" || !["km/s", "g/cm3"].includes(defaultUnit(column.name))) continue;
    if ((column.unit ?? parseCell(cellsOf(column)[0] ?? "", mark)?.unit)?.base !== "%") continue;
    const { name } = column;
    for (const same of columns) {
      const isItsSd = same.role === "sd" && same.name === name && (same.unit?.base ?? "%") === "%";
      if (same === column || isItsSd) same.name = `d${name}`;
    }
    warnings.push(`"${column.text}" is in percent, so it is served as the perturbation d${name}.`);
  }
}

function checkColumns(columns: Heading[], refuse: Refuse): void {
  const seen = new Map<string, Heading>();
  for (const column of columns.filter(({ role }) => role !== "ignore")) {
    const key = column.role === "value" || column.role === "sd"
      ? `${column.role} ${column.name}`
      : column.role;
    const earlier = seen.get(key);
    if (earlier) {
      refuse(
        `"${earlier.text}" and "${column.text}" are the same column; leave one out, as with --columns ignore=${
          columns.indexOf(column) + 1
        }`,
      );
    }
    seen.set(key, column);
  }
  const lacks = (what: string): never =>
    refuse(`there is no ${what} column among ${describe(columns)}; rename one, or name it with --columns`);
  const values = columns.filter(({ role }) => role === "value");
  if (seen.has("lon") !== seen.has("lat")) lacks(seen.has("lon") ? "lat" : "lon");
  if (values.length === 0 && seen.has("depth")) {
    refuse(
      `there is no value among ${
        describe(columns)
      }; if the depth is a surface's, name it, as with --variable moho`,
    );
  }
  if (values.length === 0) lacks("value (vs, moho, ...)");
  if (seen.has("depth") || seen.has("top") || seen.has("thickness")) return;
  if (
    values.some(({ name }) => isSpeed(name)) &&
    !values.some(({ name }) => isSurfaceName(name) || name === "h")
  ) {
    lacks("depth");
  }
}

/** Columns that a user may expect to shape the intervals, but that would be served as variables of their own. */
function checkStatistics(columns: Heading[], warnings: string[], refuse: Refuse): void {
  const has = (role: Role): boolean => columns.some((column) => column.role === role);
  for (const { text, name } of columns.filter(({ role }) => role === "value")) {
    if (has("draw") && !has("weight") && name.includes("weight")) {
      refuse(
        `"${text}" may weight the draws; head plain weights "weight", or leave it out with --columns ignore=${
          columns.findIndex((column) => column.text === text) + 1
        }`,
      );
    }
    if (isKnownVariable(STATISTIC.exec(name)?.[1] ?? "") || /^\d_?(sigma|sd|std)$/.test(name)) {
      warnings.push(
        `Column "${text}" is served as a variable of its own. Intervals come only from draws or an sd.`,
      );
    }
  }
}

export function isSpeed(name: string): boolean {
  return (defaultUnit(name) === "km/s" || name === "dvs" || name === "dvp") && !isSurfaceName(name);
}

function describe(columns: Heading[]): string {
  return listNames(columns.map(({ text }, i) => text ? `"${text.slice(0, 40)}"` : `${i + 1}`), 20);
}
