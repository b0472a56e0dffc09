import { POWERS } from "../../numerics/decimals.ts";
import { parseUnit, type Unit } from "./units.ts";

export type DecimalMark = "." | ",";

export interface Cell {
  /** NaN is no data. */
  value: number;
  unit?: Unit;
  /** Whether a mark that could have been decimal was read as grouping thousands. */
  grouped?: boolean;
}

const NO_DATA =
  /^(|[-+]?(nan|inf|infinity|∞)|half.?space|na|n\/a|#n\/a|<na>|null|none|nd|missing|-{1,3}|[–—.?])$/i;
const NUMBER = /^([-+]?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*)(?:[ed]([-+]?\d+))?\s*(.*)$/i;
const EITHER = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Digits with at most a sign and a decimal mark, as nearly every cell is. NaN for anything else. */
export function plainNumber(bytes: Uint8Array, start: number, end: number, mark: number): number {
  const negative = bytes[start] === 45;
  let [whole, digits, decimals] = [0, 0, -1];
  for (let at = negative ? start + 1 : start; at < end; at++) {
    const digit = bytes[at]! - 48;
    if (digit >= 0 && digit <= 9) {
      whole = whole * 10 + digit;
      digits++;
      if (decimals >= 0) decimals++;
    } else if (bytes[at] === mark && decimals < 0) decimals = 0;
    else if ((bytes[at]! | 32) === 101 && digits > 0 && end - at === 4) {
      const [sign, tens, ones] = [44 - bytes[at + 1]!, bytes[at + 2]! - 48, bytes[at + 3]! - 48];
      if (Math.abs(sign) !== 1 || tens < 0 || tens > 9 || ones < 0 || ones > 9) return NaN;
      const power = sign * (10 * tens + ones) - Math.max(decimals, 0);
      return (negative ? -1 : 1) * (power < 0 ? whole / POWERS[-power]! : whole * POWERS[power]!);
    } else return NaN;
  }
  if (digits === 0 || digits > 22) return NaN;
  return (negative ? -whole : whole) / POWERS[Math.max(decimals, 0)]!;
}

/** An empty cell or `nan`, of which a grid may have millions. */
export function isNan(bytes: Uint8Array, start: number, end: number): boolean {
  return end === start ||
    end - start === 3 && (bytes[start]! | 32) === 110 && bytes[start + 1] === 97 &&
      (bytes[end - 1]! | 32) === 110;
}

/** A number as people write it, perhaps with a unit; undefined if it is not one. */
export function parseCell(text: string, mark: DecimalMark, bases?: readonly string[]): Cell | undefined {
  if (NO_DATA.test(text)) return { value: NaN };
  if (text.length > 80) return undefined;
  const match = NUMBER.exec(text.normalize("NFKC").replace(/^'/, "").replace(/[−–]/g, "-"));
  if (!match) return undefined;
  const [, written = "", exponent = "0", suffix = ""] = match;
  const unit = /^[\p{L}°%]/u.test(suffix) ? parseUnit(suffix, bases) : undefined;
  if (suffix && !unit) return undefined;

  // Nobody groups thousands before an exponent.
  const grouped = EITHER.test(written) && !written.includes(mark) && match[2] === undefined;
  const groups = /^[-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?$/.exec(written);
  const digits = groups && (grouped || !EITHER.test(written)) ? written.replaceAll(groups[1]!, "") : written;
  const value = Number(`${digits.replace(",", ".")}e${exponent}`);
  return Number.isFinite(value) ? { value, unit, grouped } : undefined;
}

export function isNumber(text: string): boolean {
  return !Number.isNaN(parseCell(text, ".", ["Hz", "s/km", "s"])?.value ?? NaN);
}

/** NaN for anything but a number with no unit. A lone comma in it is a decimal mark. */
export function toNumber(text: string = ""): number {
  const cell = parseCell(text, text.includes(".") ? "." : ",");
  return cell && !cell.unit ? cell.value : NaN;
}

/** Decided by the cells that can be read only one way: 3,52 can, and 3,520 cannot. */
export function decimalMark(cells: string[], semicolons: boolean): DecimalMark {
  const commas = cells.filter((cell) => /^[-+−]?[\d.]*,\d+[^.,]*$/.test(cell));
  if (commas.length === 0) return ".";
  const points = cells.filter((cell) => /^[-+−]?[\d,]*\.\d+[^.,]*$/.test(cell));
  const certain = (list: string[]): number => list.filter((cell) => !EITHER.test(cell.split(" ")[0]!)).length;
  const lead = certain(commas) - certain(points);
  return lead > 0 || (lead === 0 && semicolons) ? "," : ".";
}
