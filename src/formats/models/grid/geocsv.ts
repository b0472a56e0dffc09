/** GeoCSV 2.0, with its `field_...` lists or with the EMC's lines for each variable. */
import { greatest } from "d3-array";
import { toUtf8 } from "../../table/encoding.ts";
import { isRecognised, parseHeading } from "../../table/heading.ts";
import { isNumber, parseCell } from "../../table/number.ts";
import { readRows } from "../../table/rows.ts";
import { type Delimiter, splitLine } from "../../table/scanner.ts";
import { tableAt } from "../../table/text-table.ts";
import { parseUnit } from "../../table/units.ts";
import type { Attributes, Field, Reading } from "./dataset.ts";

/** Fields along the one dimension of the file's rows. */
export interface RowSet {
  attributes: Attributes;
  fields: Field[];
  lines: Uint32Array;
  /** Whether the last row lacks its line break. */
  isUnfinished: boolean;
}

const DELIMITERS: Delimiter[] = ["|", "\t", ";", ",", " "];
const DECODER = new TextDecoder();
const MAX_COLUMNS = 1000;

export function readGeoCsv(stored: Uint8Array, reading: Reading): RowSet {
  const bytes = toUtf8(stored, reading.file, reading.warnings);
  const { notes, heading, ...header } = readHeader(bytes, reading);
  let { start, line } = header;
  const declared = notes.get("delimiter")?.replace(/^(["'])(.+)\1$/, "$2") ?? "";
  const delimiter = [...DELIMITERS.slice(0, -1), declared as Delimiter]
    .find((mark) => /^[\t!-/:-@^|~]$/.test(mark) && splitLine(heading, mark).filter(Boolean).length > 1) ??
    " ";
  const names = splitLine(heading, delimiter);
  while (names.at(-1) === "") names.pop();
  if (names.length < 2 || names.length > MAX_COLUMNS || names.some(isNumber)) {
    reading.refuse("the GeoCSV header must be followed by a row of column names", line);
  }

  const second = lineAt(bytes, start);
  const cells = splitLine(second.text, delimiter);
  const hasUnits = !/^"?#/.test(second.text) && !cells.some((cell) => cell !== "1" && isNumber(cell)) &&
    cells.some((cell) => parseUnit(cell));
  if (hasUnits) [start, line] = [second.next, line + 1];

  const { file, warnings } = reading, first = { start, line: line + 1, text: "" };
  const table = tableAt({
    file,
    bytes,
    delimiter,
    headings: names,
    preamble: [],
    first,
    isHeading: () => false,
    warnings,
  });
  const rows = readRows(
    table,
    names.map((name, i) => {
      const isFree = !isRecognised(parseHeading(name)) || parseHeading(name).role === "station";
      const isText = isFree &&
        2 * table.sample.filter((row) => !parseCell(row[i] ?? "", table.mark)).length > table.sample.length;
      return { text: name, name, role: name === "" || isText ? "ignore" : "field", mayBeText: isFree };
    }),
  );
  const { count } = rows, lines = Uint32Array.from({ length: count }, (_, row) => rows.lineOf(row));
  const isUnfinished = bytes.at(-1) !== 10 && bytes.at(-1) !== 13;
  if (isUnfinished && endsWithinValue(bytes)) {
    reading.refuse(
      "the file seems cut short in its last value; if it is whole, end it with a line break",
      lines[count - 1],
    );
  }

  const fields = rows.columns.map(({ name, number, values }): Field => {
    const i = number - 1, described = describeColumn(name, i, notes, delimiter);
    if (hasUnits && cells[i] && !described.attributes.has("units")) {
      described.attributes.set("units", cells[i].replace(/^[([](.*)[)\]]$/, "$1"));
    }
    // The EMC's converter copies these from netCDF although it writes the unpacked numbers.
    if (values.some((value) => value % 1 !== 0 && !Number.isNaN(value))) {
      for (const key of ["scale_factor", "add_offset"]) described.attributes.delete(key);
    }
    return { ...described, dimensions: ["row"], shape: [count], type: "float64", read: () => values };
  });
  const attributes = new Map([...notes, ...withPrefix(notes, "global")]);
  return { attributes, fields, lines, isUnfinished };
}

/** `start` is the byte after the row of column names, and `line` is that row's. */
function readHeader(
  bytes: Uint8Array,
  reading: Reading,
): { notes: Map<string, string>; heading: string; start: number; line: number } {
  const notes = new Map<string, string>();
  for (let start = 0, line = 1; start < bytes.length; line++) {
    const { text, next } = lineAt(bytes, start);
    start = next;
    const note = /^("?)#([^:]+):(.*)$/.exec(text);
    if (note) {
      const [key, value] = [note[2]!.trim().toLowerCase(), note[3]!.trim()];
      // A spreadsheet quotes these lines, and pads them to the width of the table.
      const bare = /^(field_|delimiter)/.test(key)
        ? value
        : value.slice(0, value.split("").findLastIndex((letter) => !",;".includes(letter)) + 1);
      notes.set(key, note[1] ? bare.replace(/"[,;]*$/, "").replaceAll('""', '"') : bare);
    } else if (
      !/^"?#/.test(text) && /[^\s,;|"]/.test(text) && notes.size > 0 && !isProse(text, bytes, start)
    ) {
      return { notes, heading: text, start, line };
    }
  }
  return reading.refuse("it has a GeoCSV header but no rows");
}

function lineAt(bytes: Uint8Array, start: number): { text: string; next: number } {
  let end = start;
  while (end < bytes.length && bytes[end] !== 10 && bytes[end] !== 13) end++;
  return {
    text: DECODER.decode(bytes.subarray(start, Math.min(end, start + 20_000))).trim(),
    next: end + (bytes[end] === 13 && bytes[end + 1] === 10 ? 2 : 1),
  };
}

/** A title above the column names, or an attribute of several lines with no comment mark after the first. */
function isProse(text: string, bytes: Uint8Array, next: number): boolean {
  const following = DECODER.decode(bytes.subarray(next, next + 2000));
  const known = countAxes(text);
  if (known < 2 && /^#\s*\w+:/m.test(following)) return true;
  return following.split(/[\r\n]+/, 5).some((row) => !/^"?#/.test(row) && countAxes(row) > known);
}

function countAxes(text: string): number {
  return greatest(
    DELIMITERS.map((mark) =>
      splitLine(text, mark).slice(0, 50).filter((cell) => /^(lon|lat|depth)$/.test(parseHeading(cell).role))
        .length
    ),
  )!;
}

function withPrefix(notes: Map<string, string>, prefix: string): [string, string][] {
  return [...notes].filter(([key]) => key.startsWith(`${prefix}_`)).map((
    [key, value],
  ) => [key.slice(prefix.length + 1), value]);
}

function describeColumn(
  heading: string,
  index: number,
  notes: Map<string, string>,
  delimiter: Delimiter,
): Pick<Field, "name" | "attributes"> {
  const listed = withPrefix(notes, "field").map(([key, list]): [string, string] => [
    key === "unit" ? "units" : key,
    list.split([delimiter, "|", ","].find((mark) => list.includes(mark)) ?? /\s+/)[index]?.trim().replace(
      /^"|"$/g,
      "",
    ) ?? "",
  ]).filter(([, value]) => value);
  const alias = [...notes].find(([key, value]) =>
    /_(column|variable)$/.test(key) && value.toLowerCase() === heading.toLowerCase()
  )
    ?.[0].replace(/_(column|variable)$/, "");
  const attributes = new Map([
    ...listed,
    ...withPrefix(notes, alias ?? "\0"),
    ...withPrefix(notes, heading.toLowerCase()),
  ]);
  return {
    name: alias && alias !== heading.toLowerCase() && !isRecognised(parseHeading(heading)) ? alias : heading,
    attributes,
  };
}

/** Whether the last number has fewer decimals than those above it, which all agree. */
function endsWithinValue(bytes: Uint8Array): boolean {
  const rows = new TextDecoder().decode(bytes.subarray(-4096)).split(/\r\n?|\n/).slice(1).slice(-20);
  const last = rows.pop() ?? "";
  const decimals = (row: string): number => /\.(\d*)$/.exec(row)?.[1]?.length ?? 0;
  const above = rows.filter((row) => /\d$/.test(row)).map(decimals);
  return /[\d.]$/.test(last) && above.length >= 8 && above.every((count) => count === above[0]) &&
    decimals(last) < above[0]!;
}
