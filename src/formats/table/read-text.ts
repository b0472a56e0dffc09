import { readFile } from "node:fs/promises";
import { InputError, NotFoundError } from "../../errors.ts";
import { gunzip, isGzip } from "../archive/gzip.ts";
import { Intake } from "../archive/intake.ts";
import { toUtf8 } from "./encoding.ts";
import { isSpreadsheet, sheetAsCsv, withoutSheet } from "./spreadsheet.ts";

/** A file as text: unzipped, decoded, and as CSV if it is a spreadsheet. */
export async function readText(file: string): Promise<string> {
  const stored = await readFile(withoutSheet(file)).catch((error) => {
    if (error.code === "ENOENT") throw new NotFoundError("there is no such file", { file });
    throw new InputError(`cannot be read: ${error.message}`, { file });
  });
  const intake = new Intake({ maxBytes: 1 << 28 });
  let bytes = isGzip(stored) ? gunzip(stored, file, intake) : stored;
  if (isSpreadsheet(bytes, file)) bytes = await sheetAsCsv(bytes, file, intake);
  return new TextDecoder().decode(toUtf8(bytes, file, []));
}
