/** Where a table lies in a text: its titles, its header, its delimiter and its first row. Every format starts here. */
import { InputError } from "../../errors.ts";
import { toUtf8 } from "./encoding.ts";
import { delimiterOf, type Line, textLines } from "./lines.ts";
import { type DecimalMark, decimalMark, isNumber, parseCell } from "./number.ts";
import { COMMENT_MARK, type Delimiter, isComment, Scanner, splitLine } from "./scanner.ts";
import { isUnit } from "./units.ts";

export interface TextTable {
  file: string;
  bytes: Uint8Array;
  delimiter: Delimiter;
  mark: DecimalMark;
  /** Absent when the file has no header. */
  headings?: string[];
  header?: Line;
  /** How many columns there are. Text after them is a remark. */
  width: number;
  /** The titles and comments above the rows. */
  preamble: Line[];
  first: Line;
  /** The first rows. */
  sample: string[][];
  isHeading: IsHeading;
  warnings: string[];
}

/** Whether the format knows a heading. */
export type IsHeading = (text: string) => boolean;

interface HeaderRules {
  /** Whether a line is a title, although some of its words are headings. */
  isProse?(words: string[]): boolean;
  /** The user has numbered the columns, so a header that is too short for the rows is passed over. */
  isNumbered?: boolean;
}

interface Header {
  cells: string[];
  delimiter: Delimiter;
  /** How many of the cells are headings that the format knows. */
  score: number;
  index: number;
}

const DELIMITERS: Delimiter[] = ["\t", ";", "|", ",", " "];
const MAX_PREAMBLE_LINES = 2000;
const MAX_PREAMBLE_BYTES = 200_000;
const SAMPLE_ROWS = 60;
/** Two words that make one heading, where spaces also part the headings. */
const COMPOUND =
  /^(phase|group|wave|shear|rayleigh|love|[ps]|[ps].wave|standard|std\.?|travel|moho|crustal|layer|station|source|receiver|event) (vel|speed|slow|wave|phase|group|dev|err|time|depth|thick|name|code|lon|lat)/i;

export function openTable(
  source: Uint8Array | string,
  file: string,
  isHeading: IsHeading,
  warnings: string[],
  { isProse, isNumbered }: HeaderRules = {},
): TextTable {
  const bytes = toUtf8(source, file, warnings);
  let { first, above, header } = findFirstRow(bytes, file, isHeading, isProse);
  let delimiter = delimiterOf(first.text);
  if (delimiter === "\t" && !header) delimiter = " ";
  if (header) [header, delimiter] = fitHeader(header, above[header.index]!.text, first.text, delimiter);

  const row = splitLine(first.text, delimiter), lacking = header ? filled(row) - filled(header.cells) : 0;
  // R writes the rows' names in a first column that has no heading.
  if (lacking === 1 && /^\s*"\d+"/.test(first.text)) header!.cells.unshift("row");
  else if (lacking > 0 && isNumbered && isNumber(row[filled(header!.cells)]!)) header = undefined;

  const last = above.at(-1);
  if (!header && last && !isComment(last.text)) {
    const cells = splitHeader(last.text, delimiter);
    if (cells.length === splitLine(first.text, delimiter).length) {
      if (cells.some(isNumber)) [first, above] = [last, above.slice(0, -1)];
      else header = { cells, delimiter, score: 0, index: above.length - 1 };
    }
  }

  let headings = header?.cells;
  const preamble = above.slice(0, header?.index);
  // Whatever stands between the header and the first good row is a bad row, unless it is units or a rule.
  for (const line of header ? above.slice(header.index + 1) : []) {
    const cells = splitLine(line.text.replace(COMMENT_MARK, ""), delimiter);
    const isUnits = cells.some(isUnit) && cells.every((cell) => isUnit(cell) || /^[-[\]()]*$/.test(cell));
    if (isUnits && cells.length === headings!.length) {
      headings = headings!.map((text, i) =>
        isUnit(cells[i]!) ? `${text} (${cells[i]!.replace(/[[\]()]/g, "")})` : text
      );
    } else if (isComment(line.text)) preamble.push(line);
    else if (!/^[-=+|:,;\s]+$/.test(line.text)) {
      first = line;
      break;
    }
  }
  const found = { file, bytes, delimiter, header: header && above[header.index], preamble, first };
  return tableAt({ ...found, headings: headings?.slice(0, filled(headings)), isHeading, warnings });
}

/** For a format that has found its own header. */
export function tableAt(found: Omit<TextTable, "sample" | "mark" | "width">): TextTable {
  const scanner = new Scanner(found.bytes, found.delimiter, found.first.start);
  const sample: string[][] = [];
  while (sample.length < SAMPLE_ROWS && scanner.next() && !scanner.unclosedQuote) {
    if (!scanner.marked) sample.push(scanner.texts());
  }
  const mark = decimalMark(sample.flat(), found.delimiter === ";");
  return { ...found, sample, mark, width: found.headings?.length ?? numericWidth(sample, mark) };
}

function findFirstRow(
  bytes: Uint8Array,
  file: string,
  isHeading: IsHeading,
  isProse: HeaderRules["isProse"],
): { first: Line; above: Line[]; header?: Header } {
  const above: Line[] = [];
  let header: Header | undefined;
  for (const line of textLines(bytes, file)) {
    const mayBeRow = !isComment(line.text) || isMarkedRow(line.text, header);
    if (mayBeRow && (isData(line.text, header) || isLikeNextRow(bytes, line, file))) {
      return { first: line, above, header };
    }
    let next = asHeader(line.text, above.length, isHeading);
    if (next?.delimiter === " " && isProse?.(next.cells)) next = undefined;
    // A comment may explain the columns, but a header that is not commented out outranks it.
    const outranks = header && next && next.score >= 2 && isComment(above[header.index]!.text) &&
      !isComment(line.text);
    if (next && (outranks || next.score >= (header?.score ?? 1))) header = next;
    if (above.push(line) > MAX_PREAMBLE_LINES || line.start - above[0]!.start > MAX_PREAMBLE_BYTES) break;
  }
  const isHeaded = header !== undefined && header.score >= 2;
  const first = isHeaded && above.slice(header!.index + 1).find(({ text }) => !isComment(text));
  if (first) return { first, above: above.slice(0, above.indexOf(first)), header };
  const lack = isHeaded ? "has a header but no rows" : "has no rows of numbers";
  throw new InputError(above.length === 0 ? "is empty" : lack, { file, line: above.at(-1)?.line });
}

/** A row that is commented out, or whose station is named like `#1`. The row reader tells which. */
function isMarkedRow(text: string, header: Header | undefined): boolean {
  if (!header || header.score < 2 || !/^[#%!>]\w/.test(text)) return false;
  const cells = splitLine(text, header.delimiter);
  return cells.length === header.cells.length && cells.filter(isNumber).length >= 2;
}

function isData(text: string, header: Header | undefined): boolean {
  return DELIMITERS.some((delimiter) => {
    const cells = splitLine(text, delimiter).filter(Boolean);
    const numbers = cells.filter(isNumber).length;
    // Between spaces, a title such as "Survey 2004 12" has the same look, so a leading name needs more numbers.
    if (numbers >= 2 && numbers >= cells.length - 1 && (delimiter !== " " || isNumber(cells[0]!))) {
      return true;
    }
    if (header?.delimiter !== delimiter || numbers === 0) return false;
    return header.score >= 2
      ? numbers >= header.cells.length / 2 || delimiter !== " "
      : cells.length === numbers;
  });
}

/** Names before the numbers or remarks after them can outnumber them. Then a row is known by the one below it. */
function isLikeNextRow(bytes: Uint8Array, line: Line, file: string): boolean {
  const delimiter = delimiterOf(line.text);
  const shape = (text: string): string =>
    splitLine(text, delimiter).map((cell) => isNumber(cell) ? "n" : cell ? "t" : "").join("");
  const own = /^t*nn+/.exec(shape(line.text))?.[0];
  if (!own) return false;
  for (const { text, start } of textLines(bytes, file, line)) {
    if (start > line.start && !isComment(text)) return shape(text).startsWith(own.replace(/nnn+$/, "nnn"));
  }
  return own.endsWith("nnn");
}

function asHeader(text: string, index: number, isHeading: IsHeading): Header | undefined {
  const bare = text.replace(COMMENT_MARK, "").replace(/^(columns?|fields|format) *[:=]/i, "")
    .replace(isComment(text) ? /^\s*\|(.*)\|\s*$/ : /^$/, "$1");
  let best: Header | undefined;
  for (const delimiter of DELIMITERS) {
    const cells = splitHeader(bare, delimiter);
    if (cells.length < 2 && delimiter !== " ") continue;
    const score = cells.filter(isHeading).length;
    // Words of a title or of "Vs error" can be headings by chance, so spaces count only where nothing else splits.
    if (delimiter === " " && best && best.score >= 2) break;
    if (score > (best?.score ?? 0)) best = { cells, delimiter, score, index };
  }
  return best;
}

function splitHeader(text: string, delimiter: Delimiter): string[] {
  if (delimiter !== " ") return splitLine(text, delimiter);
  return (text.match(/"[^"]*"|(?:[^\s([]|[([][^)\]]{0,60}[)\]]|\s{1,8}(?=[([]))+/g) ?? [])
    .map((cell) => cell.replaceAll('"', "").trim());
}

/** The header as the first row bears it out, or none if it was prose, and the delimiter of the rows. */
function fitHeader(
  header: Header,
  written: string,
  row: string,
  delimiter: Delimiter,
): [Header | undefined, Delimiter] {
  const { cells, score } = header;
  const fits = (option: Delimiter, names = cells): boolean =>
    filled(splitLine(row, option)) === filled(names);
  if (header.delimiter === "\t" && splitLine(row, "\t").length !== cells.length && fits(" ")) {
    return [header, " "];
  }
  if (header.delimiter === " " ? fits(" ") : row.includes(header.delimiter)) {
    const isProse = isComment(written) && score < 2 && filled(cells) > 1 && !fits(header.delimiter);
    return [isProse ? undefined : header, header.delimiter];
  }
  if (fits(delimiter)) return [header, delimiter];
  const aligned = written.replace(COMMENT_MARK, "").trim().split(/\s{2,}|\t/);
  const joined = cells.reduce<string[]>((list, word, i) => {
    if (COMPOUND.test(`${cells[i - 1]} ${word}`)) list.push(`${list.pop()} ${word}`);
    else list.push(word);
    return list;
  }, []);
  const names = [aligned, joined].find((names) => fits(delimiter, names));
  if (names) return [{ ...header, cells: names }, delimiter];
  // A line that is mostly headings is a header even if it does not fit; the row is then refused, not guessed at.
  if (score < 2 || score <= cells.length / 2) return [undefined, delimiter];
  return [header, splitLine(row, header.delimiter).length > 1 ? header.delimiter : delimiter];
}

function filled(cells: string[]): number {
  return cells.findLastIndex(Boolean) + 1;
}

/** Up to the last column that holds a number, or a word for none, in at least half of the rows. */
function numericWidth(sample: string[][], mark: DecimalMark): number {
  const counts: number[] = [];
  for (const row of sample) {
    row.forEach((cell, i) =>
      counts[i] = (counts[i] ?? 0) + Number(cell !== "" && Boolean(parseCell(cell, mark) || isNumber(cell)))
    );
  }
  return counts.findLastIndex((count) => 2 * count >= sample.length) + 1;
}
