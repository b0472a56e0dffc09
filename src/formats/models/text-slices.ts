/** Text files that each hold a map at one depth. Their nodes are stations, as in any table. */
import { range } from "d3-array";
import { InputError } from "../../errors.ts";
import { canonicalName, isKnownVariable, isSurfaceName } from "../../posterior/variables.ts";
import { baseName, folderName, headText, type SourceFile } from "../archive/source-file.ts";
import type { Part } from "./format.ts";
import { variableOfFile } from "./grid/meaning.ts";
import { positionInPath } from "../places/position.ts";
import type { ReadOptions } from "./read-options.ts";
import { findLevels, inOneUnit, type Level, levelsWarning, twoNumbers } from "./slice-levels.ts";
import { toUtf8 } from "../table/encoding.ts";
import { isRecognised, parseHeading } from "../table/heading.ts";
import { parseCell, toNumber } from "../table/number.ts";
import { readTable } from "./plain-table/read-table.ts";
import { openTable, type TextTable } from "../table/text-table.ts";
import { parseUnit } from "../table/units.ts";

interface Opening {
  /** One a column: the file's own, the user's, or else assumed. Empty for a column that has none. */
  headings: string[];
  isAssumed: boolean;
  notes: string;
  /** The first rows. */
  rows: string[][];
}

export interface Slice {
  file: SourceFile;
  level: Level;
}

/** By position, then by depth. */
type Values = Map<string, Map<number, number>>;

const roleOf = (heading: string): string => {
  const { role, name } = parseHeading(heading);
  return name === "x" ? "lon" : name === "y" ? "lat" : role;
};
const isByDepth = (heading: string): boolean => {
  const { name } = parseHeading(heading);
  return isKnownVariable(name) && !isSurfaceName(name);
};

/** The files that are maps, of something other than a surface, and that state a depth. */
export function findSlices(files: SourceFile[], options: ReadOptions): Slice[] {
  if (options.lon !== undefined) return [];
  const maps = files.flatMap((file) => {
    const { headings, isAssumed, notes, rows } = openingOf(headText(file), file.name, options);
    const roles = headings.map(roleOf);
    const distinct = (role: string): number => new Set(rows.map((row) => row[roles.indexOf(role)])).size;
    const isMap = roles.includes("lon") && roles.includes("lat") && distinct("lon") + distinct("lat") > 2 &&
      distinct("depth") === 1 && !roles.some((role) => /^(top|thickness|draw|chain)$/.test(role)) &&
      !headings.some((heading) => isSurfaceName(parseHeading(heading).name));
    // Without a header, the rows may as well be the depths of one node.
    const isProfile = isAssumed && rows.every((row, i) =>
      i === 0 || toNumber(row[0]) >= toNumber(rows[i - 1]![0])
    ) &&
      (options.stations || positionInPath(file.name));
    if (!isMap || isProfile) return [];
    const own = rows[0]![roles.indexOf("depth")];
    const unit = parseHeading(headings[roles.indexOf("depth")] ?? "").unit;
    const level = own === undefined
      ? undefined
      : { value: toNumber(own) / (unit?.per ?? 1), unit: unit ? "km" : "" };
    const places = new Set(rows.map((row) => `${row[roles.indexOf("lon")]} ${row[roles.indexOf("lat")]}`));
    const needsDepth = !level &&
      headings.some((heading) => /^d?v[ps][vh]?$/.test(parseHeading(heading).name));
    return [{
      file,
      name: file.name,
      notes,
      headings,
      level,
      places,
      needsDepth,
      isAssumed,
      isByDepth: headings.some(isByDepth),
    }];
  });
  // Files that each list other stations are the parts of one table.
  const alike = Map.groupBy(maps, ({ headings }) => headings.join());
  const likely = maps.filter((map) => {
    const others = alike.get(map.headings.join())!;
    return options.slices || map.needsDepth || (map.isAssumed && others.length > 1) ||
      others.some((other) => other !== map && !other.places.isDisjointFrom(map.places));
  });
  const named = likely.filter(({ level }) => !level);
  const levels = findLevels(named, options);
  return likely.flatMap((map) => {
    const level = map.level ?? levels[named.indexOf(map)];
    const isSeries = alike.get(map.headings.join())!.length > 1 && !map.headings.includes("");
    const pair = /([\d.]+)(?:k?m)?(?:[_-]|_?to_?)([\d.]+)[ _-]?k?m(?![a-z])/i.exec(baseName(map.name));
    if (isSeries && !level && pair) throw twoNumbers(pair.slice(1), map.name);
    if (isSeries && level?.unit === "s") {
      throw new InputError(
        "is a map at one period, and text slices must be by depth; make each a grid file with the period in " +
          "its name, as in gmt xyz2grd phase_10s.xyz -Gphase_10s.grd -R... -I..., and import those",
        { file: map.name },
      );
    }
    return level && level.unit !== "s" ? [{ file: map.file, level }] : [];
  });
}

/** The slices are joined into a plain table for each set of depths, which is read as any other. */
export async function readSlices(slices: Slice[], options: ReadOptions): Promise<Part[]> {
  const name = folderName(slices[0]!.file.name) || slices[0]!.file.name;
  const levels = inOneUnit(slices.map(({ level }) => level), name);
  const warnings = new Set([levelsWarning(levels)]);
  const columns = new Map<string, { files: Map<number, string>; values: Values }>();
  for (const [i, { file }] of slices.entries()) {
    const [bytes, depth] = [await file.bytes(), levels[i]!.value];
    const text = new TextDecoder().decode(toUtf8(bytes, file.name, []).subarray(0, 4096));
    const { headings, isAssumed, rows } = openingOf(text, file.name, options);
    if (isAssumed && headings.includes("")) {
      throw new InputError(
        `has ${headings.length} columns and no header; name them, as in --columns lon=1,lat=2,vs=3,vs_sd=4 or lon=1,lat=2,depth=3,vs=4`,
        { file: file.name },
      );
    }
    if (isAssumed) {
      warnings.add(`Slices with no header are read as ${headings.join(", ")}. Change that with --columns.`);
    }
    // Under names that mean nothing, a speed needs no depth beside it.
    const keys = headings.map(roleOf).map((role, at) => {
      if (role === "lon" || role === "lat") return role;
      const isText = rows.every((row) => !parseCell(row[at] ?? "", "."));
      return /^(value|sd|depth)$/.test(role) && (!isText || isByDepth(headings[at]!)) ? `c${at}` : "ignore";
    });
    const unused = headings.filter((heading, at) => heading && heading !== "ignore" && keys[at] === "ignore");
    if (unused.length > 0) warnings.add(`Columns of the slices not imported: ${unused.join(", ")}.`);
    const numbers = Map.groupBy(range(1, keys.length + 1), (number) => keys[number - 1]!);
    const table = readTable(bytes, file.name, {
      columns: Object.fromEntries([...numbers].map(([key, own]) => [key, own.join()])),
    });
    for (const warning of table.warnings) {
      if (!warning.includes("~2")) {
        warnings.add(warning.replace(/\bc(\d+)\b/g, (key, at) => headings[at] ?? key));
      }
    }
    for (const [at, heading] of headings.entries()) {
      const refuse = (reason: string): never => {
        throw new InputError(reason, { file: file.name });
      };
      if (keys[at] !== `c${at}`) continue;
      const read = table.stations.map(({ surfaces }) =>
        (surfaces[`c${at}`] as { mean?: number })?.mean ?? NaN
      );
      if (roleOf(heading) === "depth") {
        if (new Set(read).size > 1) {
          refuse("has several depths, but begins as a slice at one; import it apart");
        }
        continue;
      }
      // The first reading has already converted a unit that the file states.
      const { role, name: variable } = parseHeading(heading), unit = table.units[`c${at}`];
      const title = unit && parseUnit(unit) ? `${variable}${role === "sd" ? "_sd" : ""} (${unit})` : heading;
      const column = columns.get(title) ?? { files: new Map(), values: new Map() as Values };
      if (column.files.has(depth)) {
        refuse(`gives ${heading} at the same depth as ${column.files.get(depth)}; import them apart`);
      }
      columns.set(title, column).get(title)!.files.set(depth, file.name);
      table.stations.forEach(({ lon, lat }, row) => {
        const place = `${lon},${lat}`, own = column.values.get(place) ?? new Map<number, number>();
        if (own.has(depth) && !Object.is(own.get(depth), read[row])) {
          refuse(`has two values at ${lon}, ${lat}`);
        }
        column.values.set(place, own.set(depth, read[row]!));
      });
    }
  }

  const depthsOf = ({ files }: { files: Map<number, string> }): number[] =>
    [...files.keys()].sort((a, b) => a - b);
  return [...Map.groupBy(columns, ([, column]) => depthsOf(column).join()).values()].map((group) => {
    const depths = depthsOf(group[0]![1]), { unit } = levels[0]!;
    const lines = [`lon,lat,depth${unit && ` (${unit})`},${group.map(([title]) => `"${title}"`)}\n`];
    for (const place of new Set(group.flatMap(([, { values }]) => [...values.keys()]))) {
      const cells = (depth: number): number[] =>
        group.map(([, { values }]) => values.get(place)?.get(depth) ?? NaN);
      lines.push(depths.map((depth) => `${place},${depth},${cells(depth)}\n`).join(""));
    }
    const units = Object.entries(options.columns ?? {}).filter(([, value]) => parseUnit(value));
    try {
      const table = readTable(lines.join(""), name, {
        ...options,
        columns: Object.fromEntries(units),
      });
      return { ...table, warnings: [...warnings, ...table.warnings] };
    } catch (error) {
      // The line would be that of the joined table, which the user never sees.
      throw error instanceof InputError ? new InputError(error.reason, { file: name }) : error;
    }
  });
}

function openingOf(text: string, file: string, { columns = {}, variable }: ReadOptions): Opening {
  let table: TextTable;
  try {
    // The text is a file's beginning, so its last line may be cut.
    table = openTable(
      text.replace(/[^\r\n]*$/, ""),
      file,
      (heading) => isRecognised(parseHeading(heading)),
      [],
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { headings: [], isAssumed: true, notes: "", rows: [] };
  }
  const { width } = table,
    rows = table.sample.filter((row) => row.filter((cell) => parseCell(cell, table.mark)).length >= 3);
  const header = table.headings?.some((cell) => /^(lon|lat|depth|top|thickness)$/.test(roleOf(cell)))
    ? table.headings
    : undefined;
  const above = [...table.preamble, ...table.header ? [table.header] : []].map(({ text }) => text);
  const name = variable === undefined ? variableOfFile(file) : canonicalName(variable);
  const isNumbered = Object.values(columns).some((value) => /^\d/.test(value));
  const assumed = isNumbered ? [] : ["lon", "lat", name ?? "v"];
  // In x y z, as GMT writes it, z is the value.
  const headings = range(width).map((i) =>
    header?.[i]?.replace(
      /^(z|v|vel|velocity|value)\b/i,
      (own) => own.toLowerCase() === "z" && width > 3 ? "depth" : name ?? own.replace(/z/i, "v"),
    ) ?? assumed[i] ?? ""
  );
  for (const [key, value] of Object.entries(columns)) {
    for (const item of value.split(",")) {
      const at = /^\d+$/.test(item)
        ? Number(item) - 1
        : header?.findIndex((own) => own.toLowerCase() === item.toLowerCase());
      if (at !== undefined && at in headings) headings[at] = key;
    }
  }
  return { headings, isAssumed: !header && !isNumbered, notes: above.join("\n"), rows };
}
