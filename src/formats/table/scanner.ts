/** A space stands for any run of spaces and tabs. */
export type Delimiter = "\t" | ";" | "|" | "," | " ";

const [TAB, LF, CR, SPACE, BANG, QUOTE, HASH, PERCENT, SLASH, GREATER] = [
  9,
  10,
  13,
  32,
  33,
  34,
  35,
  37,
  47,
  62,
];
/** `#REF!` and its kin, in any language, begin like a comment. Skipping their row would lose data without a word. */
const SPREADSHEET_ERROR = /^\s*#(N\/A|[¡¿]?[\p{Lu}/0_]{3,}[!?](?![!?]))/u;
/** GMT begins each segment with `>`. */
export const COMMENT_MARK = /^\s*(?:[#%!>]|\/\/)[#%!>/]* */;
const decoder = new TextDecoder();

export function isComment(line: string): boolean {
  return COMMENT_MARK.test(line) && !SPREADSHEET_ERROR.test(line);
}

/** Rows of delimited UTF-8 (RFC 4180), as byte ranges: a table of millions of rows makes no strings. */
export class Scanner {
  /** Of the current row, counted from 1. */
  line = 0;
  count = 0;
  /** Whether the row begins with a comment mark. It is split all the same, since a station may be named `#1`. */
  marked = false;
  unclosedQuote = false;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly #delimiter: number;
  #rowStart = 0;

  constructor(readonly bytes: Uint8Array, delimiter: Delimiter, private at = 0, private nextLine = 1) {
    this.#delimiter = delimiter.charCodeAt(0);
  }

  /** Moves to the next row that has anything in it. */
  next(): boolean {
    while (this.at < this.bytes.length) if (this.#split()) return true;
    return false;
  }

  text(cell: number): string {
    const text = decoder.decode(this.bytes.subarray(this.starts[cell], this.ends[cell]));
    return (this.bytes[this.starts[cell]! - 1] === QUOTE ? text.replaceAll('""', '"') : text).trim();
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, cell) => this.text(cell));
  }

  /** Tabs may be doubled to line a row up. That is certain where just `width` cells are filled. */
  closeGaps(width: number): void {
    const { starts, ends } = this;
    const filled = Array.from({ length: this.count }, (_, i) => i).filter((i) => ends[i]! > starts[i]!);
    if (
      filled.length !== width || filled.at(-1)! < width ||
      !filled.every((i) => /^[-+\d.]/.test(this.text(i)) || i === 0)
    ) return;
    filled.forEach((from, to) => [starts[to], ends[to]] = [starts[from]!, ends[from]!]);
    this.count = width;
  }

  /** The current row as it is written. */
  whole(): string {
    return decoder.decode(this.bytes.subarray(this.#rowStart, this.at)).trimEnd();
  }

  #split(): boolean {
    const { bytes, starts, ends } = this;
    const [delimiter, size] = [this.#delimiter, bytes.length];
    const spaced = delimiter === SPACE;
    const other = spaced ? TAB : delimiter;
    const padding = delimiter === TAB ? SPACE : TAB;
    let [at, count, filled] = [this.at, 0, false];
    this.#rowStart = at;
    this.line = this.nextLine;
    this.unclosedQuote = false;
    for (;;) {
      while (at < size && (bytes[at] === SPACE || bytes[at] === padding)) at++;
      const first = at < size ? bytes[at]! : LF;
      if (count === 0) {
        this.marked = first === PERCENT || first === BANG || first === GREATER || this.#opensComment(at);
      } else if (spaced && this.#opensComment(at)) {
        at = this.#endOfLine(at);
        break;
      }
      if (spaced && (first === LF || first === CR)) break;
      let start = at;
      const close = first === QUOTE && !this.marked ? this.#closingQuote(at + 1) : -1;
      if (close >= 0) at = close + 1;
      for (; at < size; at++) {
        const byte = bytes[at]!;
        if (byte === delimiter || byte === other || byte === LF || byte === CR) break;
        if ((byte === HASH || byte === SLASH) && this.#endsNumber(start, at)) break;
      }
      let end = at;
      if (bytes[at] === HASH || bytes[at] === SLASH) at = this.#endOfLine(at);
      while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
      if (close >= 0 && end === close + 1) [start, end] = [start + 1, close];
      starts[count] = start;
      ends[count++] = end;
      filled ||= end > start;
      if (at >= size || bytes[at] === LF || bytes[at] === CR) break;
      at++;
    }
    this.at = at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
    this.nextLine++;
    this.count = count;
    return filled;
  }

  #opensComment(at: number): boolean {
    const { bytes } = this;
    if (bytes[at] !== HASH) return bytes[at] === SLASH && bytes[at + 1] === SLASH;
    return !SPREADSHEET_ERROR.test(decoder.decode(bytes.subarray(at, at + 32)));
  }

  /** A comment may follow a number within its cell, but in a name such as `Site #2` the mark is text. */
  #endsNumber(start: number, at: number): boolean {
    return at - start < 40 && this.#opensComment(at) &&
      /^[-+]?[\d.,]+([eE][-+]?\d+)?\s*$/.test(decoder.decode(this.bytes.subarray(start, at)));
  }

  #endOfLine(at: number): number {
    while (at < this.bytes.length && this.bytes[at] !== LF && this.bytes[at] !== CR) at++;
    return at;
  }

  #closingQuote(from: number): number {
    const { bytes } = this;
    let lines = 0;
    for (let at = from; at < bytes.length; at++) {
      if (bytes[at] === LF) lines++;
      else if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) {
        this.nextLine += lines;
        return at - 1;
      }
    }
    this.unclosedQuote = true;
    return -1;
  }
}

export function splitLine(text: string, delimiter: Delimiter): string[] {
  const scanner = new Scanner(new TextEncoder().encode(text), delimiter);
  return scanner.next() ? scanner.texts() : [];
}
