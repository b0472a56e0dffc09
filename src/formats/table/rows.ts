/** A table's rows as columns of numbers. Each line is read, refused, or named in a warning. */
import { InputError } from "../../errors.ts";
import { type Line, nameLines, warnUnused } from "./lines.ts";
import { type DecimalMark, isNan, isNumber, parseCell, plainNumber } from "./number.ts";
import { COMMENT_MARK, isComment, Scanner, splitLine } from "./scanner.ts";
import type { TextTable } from "./text-table.ts";
import { isUnit, type Unit } from "./units.ts";

/** What a format has found a column to hold. */
export interface ColumnSpec {
  /** The heading as the file has it. */
  text: string;
  /** A column that is not read has the role `ignore`. */
  role: string;
  name: string;
  unit?: Unit;
  /** The units that the quantity may be kept in. */
  bases?: readonly string[];
  /** It holds names, not numbers. */
  isLabel?: boolean;
  /** Nothing shows yet whether it holds numbers. If its first entry is text, it is left empty. */
  mayBeText?: boolean;
  /** The user has said what it holds, so doubts about that are no longer grounds to refuse. */
  isStated?: boolean;
}

export type ReadColumn<Spec> = Spec & {
  /** Its place in the table, counted from 1. */
  number: number;
  /** One number a row. For a column of names, an index into `labels`. */
  values: Float64Array;
  labels?: string[];
};

export interface NumberRows<Spec extends ColumnSpec> {
  file: string;
  count: number;
  columns: ReadColumn<Spec>[];
  /** The comments among the rows. */
  notes: Omit<Line, "start">[];
  find(role: Spec["role"], name?: string): ReadColumn<Spec> | undefined;
  lineOf(row: number): number;
  refuse(row: number, reason: string): never;
}

type CellReader = (row: number) => void;
type Column = ReadColumn<ColumnSpec>;

// TauP's .nd files name a discontinuity on a line of its own.
const DISCONTINUITY = /^(ocean|ice|crust|mantle|moho|outer-core|inner-core|cmb|icb|iocb)$/;
const MARKDOWN_FENCE = /^```\w*$/;

/** The numbers are still in the file's units. `specs` has an entry for every column. */
export function readRows<Spec extends ColumnSpec>(table: TextTable, specs: Spec[]): NumberRows<Spec> {
  const { bytes, file, headings, first, warnings } = table;
  const scanner = new Scanner(bytes, table.delimiter, first.start, first.line);
  const refuse = (reason: string, line = scanner.line): never => {
    throw new InputError(reason, { file, line });
  };
  const width = specs.length;
  const required = requiredCells(table, specs);
  const capacity = Math.min(countLines(bytes), Math.ceil(bytes.length / required) + 1);
  const columns: ReadColumn<Spec>[] = [];
  const readers = specs.flatMap((spec, cell) => {
    if (spec.role === "ignore") return [];
    const column = { ...spec, number: cell + 1, values: new Float64Array(capacity) };
    columns.push(column);
    return spec.isLabel
      ? labelReader(scanner, cell, column)
      : numberReader(scanner, cell, column, table.mark, warnings, refuse);
  });

  const lines = new Uint32Array(capacity), notes: NumberRows<Spec>["notes"] = [];
  const [commented, remarks, footer]: [number[], number[], number[]] = [[], [], []];
  const titles = table.preamble.filter(({ text }) => !isComment(text) && !MARKDOWN_FENCE.test(text));
  for (const { text, line } of table.preamble) if (hidesRow(text, table)) commented.push(line);
  const numeric = specs.flatMap(({ role, isLabel }, cell) => role === "ignore" || isLabel ? [] : cell);
  const headerStart = headings?.[0]?.charCodeAt(0);
  let count = 0;
  while (scanner.next()) {
    const isNamed = scanner.marked && specs[0]!.isLabel && scanner.count === width &&
      /^([#%]\d+|[!>/]\S+)$/.test(scanner.text(0)) && scanner.texts().some(isNumber);
    if (scanner.marked && !isNamed || scanner.count === 1 && DISCONTINUITY.test(scanner.text(0))) {
      const text = scanner.whole();
      if (isOtherHeader(text, table)) refuse("the header changes here; give each part a file of its own");
      if (hidesRow(text, table)) commented.push(scanner.line);
      notes.push({ text, line: scanner.line });
      continue;
    }
    if (scanner.unclosedQuote) refuse("a quotation mark is never closed");
    // Files joined with cat repeat their header.
    if (bytes[scanner.starts[0]!] === headerStart && headings!.every((h, i) => h === scanner.text(i))) {
      continue;
    }
    if (scanner.count > width && table.delimiter === "\t") scanner.closeGaps(width);
    if (scanner.count === 1 && MARKDOWN_FENCE.test(scanner.text(0))) continue;
    if (count > 0 && isProse(scanner, numeric)) {
      footer.push(scanner.line);
      continue;
    }
    if (scanner.count < required) {
      refuse(`the row has ${scanner.count} of ${width} values; is the file cut short?`);
    }
    if (footer.length > 0) {
      refuse("text stands between the rows; begin it with # if it is a comment", footer[0]);
    }
    if (scanner.count > width && required === width) {
      const [word, ...more] = scanner.texts().slice(width).filter(Boolean);
      if (word && (isNumber(word) || more.length === 0 && isUnit(word))) {
        const cure = count === 0 && headings ? "; complete the header, or give the columns by number" : "";
        refuse(`the row has ${scanner.count} values for ${width} columns${cure}`);
      } else if (word && table.delimiter === " " && specs.at(-1)!.isLabel) {
        scanner.ends[width - 1] = scanner.ends[scanner.count - 1]!;
      } else if (word) remarks.push(scanner.line);
    }
    for (let i = 0; i < readers.length; i++) readers[i]!(count);
    lines[count++] = scanner.line;
  }
  if (count === 0) refuse("there are no rows of numbers");
  warnUnused(file, [...titles.map(({ line }) => line), ...footer], "as text around the table", warnings);
  warnUnused(file, commented, "as commented out", warnings);
  if (remarks.length > 0) {
    warnings.push(`${file}: text after the last column is not read, on ${nameLines(remarks)}.`);
  }
  for (const column of columns) column.values = column.values.subarray(0, count);
  return {
    file,
    count,
    columns,
    notes,
    find: (role, name) => columns.find((c) => c.role === role && (name === undefined || c.name === name)),
    lineOf: (row) => lines[row]!,
    refuse: (row, reason) => refuse(reason, lines[row]),
  };
}

/** Remarks may be absent or of several words, so a row's length counts only up to a last unread column of text. */
function requiredCells({ sample, mark }: TextTable, specs: ColumnSpec[]): number {
  const read = specs.findLastIndex(({ role }) => role !== "ignore") + 1;
  const text = specs.findIndex((_, i) =>
    i >= read &&
    2 * sample.filter((row) => row[i] !== undefined && parseCell(row[i], mark)).length < sample.length
  );
  return Math.max(1, text < 0 ? specs.length : text);
}

/** A credit or a note under the table. One word alone may be a row that was cut short. */
function isProse(scanner: Scanner, numeric: number[]): boolean {
  const [cell] = numeric;
  if (cell === undefined) return false;
  if (
    cell < scanner.count && scanner.ends[cell]! > scanner.starts[cell]! &&
    isDigitOrSign(scanner.bytes[scanner.starts[cell]!]!)
  ) return false;
  const cells = scanner.texts();
  return !numeric.some((i) => cells[i] && parseCell(cells[i], ".")) &&
    /^[\p{L}*†(].*\s\S|^end$/iu.test(cells.join(" ").trim());
}

function isDigitOrSign(byte: number): boolean {
  return byte >= 43 && byte <= 57;
}

/** Whether a comment is a row behind a mark, or a GMT segment header that gives a value. */
function hidesRow(text: string, { delimiter, sample: [row = []] }: TextTable): boolean {
  if (!isComment(text)) return false;
  if (/^\s*>.*\d/.test(text)) return true;
  const cells = splitLine(text.replace(COMMENT_MARK, ""), delimiter);
  const numbers = row.filter(isNumber).length,
    alike = row.filter((cell, i) => isNumber(cell) && isNumber(cells[i] ?? "")).length;
  // `#NV` and `####` stand in the first cell's place, with no space after the mark.
  return alike >= Math.max(2, numbers - 1) ||
    alike > 0 && cells.length === row.length && /^\s*#[A-Z#]/.test(text);
}

function isOtherHeader(text: string, { delimiter, width, headings, isHeading }: TextTable): boolean {
  if (!headings || text.length > 500) return false;
  const cells = splitLine(text.replace(COMMENT_MARK, ""), delimiter);
  return cells.length === width && cells.every(isHeading) &&
    cells.some((cell, i) => !headings[i]!.toLowerCase().startsWith(cell.toLowerCase())) &&
    cells.some((cell) => headings.includes(cell));
}

function countLines(bytes: Uint8Array): number {
  let count = 1;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === 10 || (bytes[at] === 13 && bytes[at + 1] !== 10)) count++;
  }
  return count;
}

function labelReader(scanner: Scanner, cell: number, column: Column): CellReader {
  const { bytes, starts, ends } = scanner;
  const labels: string[] = column.labels = [];
  const indices = new Map<string, number>();
  let [lastStart, lastLength, index] = [0, -1, 0];
  return (row) => {
    const start = starts[cell]!;
    const length = ends[cell]! - start;
    let same = length === lastLength;
    for (let i = 0; same && i < length; i++) same = bytes[start + i] === bytes[lastStart + i];
    if (!same) {
      const label = scanner.text(cell).normalize("NFC");
      index = indices.get(label) ?? labels.push(label) - 1;
      indices.set(label, index);
      [lastStart, lastLength] = [start, length];
    }
    column.values[row] = index;
  };
}

function numberReader(
  scanner: Scanner,
  cell: number,
  column: Column,
  mark: DecimalMark,
  warnings: string[],
  refuse: (reason: string) => never,
): CellReader {
  const { bytes, starts, ends } = scanner;
  const { values } = column;
  const markByte = mark.charCodeAt(0);
  const declared = column.unit;
  let [warned, bareCells, mixed] = [false, false, false];
  let isText = false;
  const written = (row: number): number => {
    const text = scanner.text(cell);
    isText = Boolean(column.mayBeText) && !parseCell(text, mark) &&
      values.subarray(0, row).every(Number.isNaN);
    if (isText) return NaN;
    const { value, unit, grouped } = parseCell(text, mark, column.bases) ??
      refuse(`"${text.slice(0, 40)}" in column "${column.text}" is not a number`);
    if (grouped && !warned) {
      warnings.push(
        `"${text}" in column "${column.text}" is read as ${value}, since the decimal mark is "${mark}".`,
      );
      warned = true;
    }
    if (!unit || unit.base === "degrees") return value;
    if (
      unit.base === (column.role.startsWith("lon") ? "east" : column.role.startsWith("lat") ? "north" : "")
    ) {
      if (value < 0) refuse(`"${text}" has both a sign and a hemisphere`);
      return value * unit.per * (declared?.per ?? 1);
    }
    column.unit ??= unit;
    if (unit.base !== column.unit.base) {
      refuse(`"${text}" is not in the unit of the rest of column "${column.text}"`);
    }
    if (unit.per !== column.unit.per) mixed = true;
    return value * column.unit.per / unit.per;
  };
  return (row) => {
    if (isText) return void (values[row] = NaN);
    const value = plainNumber(bytes, starts[cell]!, ends[cell]!, markByte);
    if (value === value) {
      values[row] = value;
      bareCells ||= value !== 0;
    } else values[row] = isNan(bytes, starts[cell]!, ends[cell]!) ? NaN : written(row);
    if (mixed && bareCells && !declared) {
      refuse(`column "${column.text}" mixes units, and some values have none`);
    }
  };
}
