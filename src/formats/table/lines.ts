/** A text line by line, for finding a table in it and for formats whose rows are not all alike. */
import { InputError, listNames } from "../../errors.ts";
import { toUtf8 } from "./encoding.ts";
import { isNumber, toNumber } from "./number.ts";
import { COMMENT_MARK, type Delimiter, isComment, splitLine } from "./scanner.ts";

export interface Line {
  text: string;
  /** Counted from 1. */
  line: number;
  /** Its first byte. */
  start: number;
}

export interface LooseRow extends Line {
  /** None, for a comment. */
  cells: string[];
  /** Absent unless every cell is a number. */
  numbers?: number[];
  /** What follows the mark, on a line that is a comment. */
  comment: string;
}

const MAX_LINE_BYTES = 20_000;

/** The lines of UTF-8 that hold anything but delimiters. */
export function* textLines(bytes: Uint8Array, file: string, from?: Line): Generator<Line> {
  const decoder = new TextDecoder();
  for (let { start, line } = from ?? { start: 0, line: 1 }; start < bytes.length; line++) {
    let end = start;
    while (end < bytes.length && bytes[end] !== 10 && bytes[end] !== 13) end++;
    if (end - start > MAX_LINE_BYTES) {
      throw new InputError("the line is too long for a table", { file, line });
    }
    const text = end > start ? decoder.decode(bytes.subarray(start, end)) : "";
    if (/[^\s,;|"]/.test(text)) yield { text, line, start };
    start = end + (bytes[end] === 13 && bytes[end + 1] === 10 ? 2 : 1);
  }
}

/** The delimiter that makes the most numbers of a row. */
export function delimiterOf(row: string): Delimiter {
  const share = (delimiter: Delimiter): number => {
    const cells = splitLine(row, delimiter).filter(Boolean), numbers = cells.filter(isNumber).length;
    // A remark has spaces, which must not win by a number or two within it.
    return cells.length > 1
      ? numbers / cells.length + (delimiter !== " " && numbers > 2 && !/\d,\d+\s+[-\d]/.test(row) ? 1 : 0)
      : 0;
  };
  // On a tie the comma loses, because in "0,5 3,2" it is a decimal mark.
  const best = (["\t", ";", "|", " ", ","] as const).reduce((a, b) => share(b) > share(a) ? b : a);
  return best === " " && /^[^a-z]*,\s/i.test(row) ? "," : best;
}

/** Every line of a small file, each split by its own delimiter. */
export function looseRows(source: Uint8Array | string, file: string): LooseRow[] {
  return Array.from(textLines(toUtf8(source, file, []), file), (line) => {
    const text = line.text.replace(/^[\s"]+|[\s,;"]+$/g, "");
    if (isComment(text)) return { ...line, text, cells: [], comment: text.replace(COMMENT_MARK, "").trim() };
    const delimiter = delimiterOf(line.text);
    const cells = splitLine(line.text, delimiter === "\t" ? " " : delimiter).filter(Boolean);
    const numbers = cells.map(toNumber);
    return { ...line, text, cells, numbers: numbers.some(Number.isNaN) ? undefined : numbers, comment: "" };
  });
}

/** For a message: "line 3", or "lines 3, 8, 9, 12, 20 and 4 more". */
export function nameLines(lines: readonly number[]): string {
  return `line${lines.length > 1 ? "s" : ""} ${listNames(lines, 8)}`;
}

/** Tells of lines that are passed over, so that none vanishes without a word. */
export function warnUnused(file: string, lines: readonly number[], why: string, warnings: string[]): void {
  if (lines.length > 0) warnings.push(`${file}: ${nameLines(lines)} left out, ${why}.`);
}
