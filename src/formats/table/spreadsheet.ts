/** Workbooks of Excel and LibreOffice. A sheet becomes CSV, row for row, so a message's line is the sheet's row. */
import type { CellObject, WorkBook } from "@e965/xlsx";
import { csvFormatRows } from "d3-dsv";
import { InputError, listNames } from "../../errors.ts";
import type { Intake } from "../archive/intake.ts";
import { hasMagic } from "../archive/source-file.ts";
import { isZip, unzip } from "../archive/zip.ts";
import { isNumber } from "./number.ts";

const WITH_SHEET = /^(.*\.(?:xls[xmb]?|ods))#([^/]+)$/i;
const OFFICE_MEMBER = /\[Content_Types\]\.xml|xl\/workbook|vnd\.oasis\.opendocument|META-INF\/manifest\.xml/;

/** `book.xlsx#Love` names one sheet of `book.xlsx`. */
export function withoutSheet(path: string): string {
  return WITH_SHEET.exec(path)?.[1] ?? path;
}

/** The first bytes suffice for the old binary format. A zip lists its members at its end. */
export function isSpreadsheet(bytes: Uint8Array, file: string): boolean {
  if (hasMagic(bytes, "\xd0\xcf\x11\xe0")) return true;
  if (!isZip(bytes) || /\.zip$/i.test(file)) return false;
  return /\.(xls[xmb]?|ods)$/i.test(withoutSheet(file)) ||
    OFFICE_MEMBER.test(new TextDecoder().decode(bytes.subarray(-8192)));
}

/** The sheet that `file` names, or else the only visible one that holds rows of numbers. */
export async function sheetAsCsv(bytes: Uint8Array, file: string, intake: Intake): Promise<Uint8Array> {
  // Unpacked once under the limit on size, which the library would not keep to.
  if (isZip(bytes)) await unzip(bytes, file, intake);
  const { read } = await import("@e965/xlsx");
  let book: WorkBook;
  try {
    book = read(bytes, { dense: true, cellNF: true, cellFormula: false, cellHTML: false });
  } catch (error) {
    const cause = (error as Error).message.slice(0, 100);
    throw new InputError(`cannot be read as a spreadsheet (${cause}); save the table as CSV`, { file });
  }
  const cellsOf = (name: string): string[][] =>
    Array.from(book.Sheets[name]?.["!data"] ?? [], (row = []) => Array.from(row, cellText));
  const wanted = WITH_SHEET.exec(file)?.[2];
  const names = book.SheetNames.filter((name, i) =>
    wanted === undefined
      ? !book.Workbook?.Sheets?.[i]?.Hidden && cellsOf(name).some((row) => row.filter(isNumber).length >= 2)
      : name.toLowerCase() === wanted.toLowerCase()
  );
  if (names.length !== 1) {
    const sheets = listNames((names.length > 1 ? names : book.SheetNames).map((name) => `"${name}"`), 20);
    const lack = wanted === undefined ? "no sheet with rows of numbers" : `no sheet "${wanted}"`;
    const cure = `choose one as in "${withoutSheet(file)}#${names[0]}"`;
    throw new InputError(
      names.length > 1 ? `has the tables ${sheets}; ${cure}` : `has ${lack} among ${sheets}`,
      { file },
    );
  }
  const rows = cellsOf(names[0]!);
  // A cell that is merged downward, as a station's name often is, holds for each of its rows.
  for (const { s: top, e: bottom } of book.Sheets[names[0]!]!["!merges"] ?? []) {
    const isData = (row: string[]): boolean => row.some((cell, i) => i !== top.c && isNumber(cell));
    for (const row of rows.slice(top.r + 1, bottom.r + 1).filter(isData)) {
      row[top.c] = rows[top.r]![top.c] ?? "";
    }
  }
  const used = rows.filter((row) => row.some(Boolean));
  const from = used.reduce((least, row) => Math.min(least, row.findIndex(Boolean)), Infinity);
  const to = used.reduce((most, row) => Math.max(most, row.findLastIndex(Boolean) + 1), 0);
  if (used.length * (to - from) > intake.room) throw intake.tooLarge(file);
  const padded = rows.map((row) =>
    row.some(Boolean) ? Array.from({ length: to - from }, (_, i) => row[from + i] ?? "") : []
  );
  // A comment stays one, however many commas it holds.
  const lines = padded.map((row) => /^[#%!]\D/.test(row[0] ?? "") ? row.join() : csvFormatRows([row]));
  return new TextEncoder().encode(`${lines.join("\n")}\n`);
}

/** A number keeps all its digits, whatever the sheet shows. A percentage, date or error is as it is shown. */
function cellText(cell: CellObject | undefined): string {
  if (cell?.t !== "n") return (cell?.w ?? String(cell?.v ?? "")).replace(/\s+/g, " ").trim();
  const format = String(cell.z ?? "").replace(/"[^"]*"|\[[^\]]*\]|\\./g, "");
  if (format.includes("%")) return `${Number((100 * Number(cell.v)).toPrecision(15))}%`;
  return /yy|dd|mmm|d\W+m|m\W+d|h:/i.test(format) ? cell.w ?? "date" : String(cell.v);
}
