import { InputError } from "../../errors.ts";
import { gunzip, isGzip } from "../archive/gzip.ts";
import type { Intake } from "../archive/intake.ts";
import { baseName, HEAD_BYTES, type SourceFile } from "../archive/source-file.ts";
import { isSpreadsheet, sheetAsCsv } from "../table/spreadsheet.ts";
import { isTar, untar } from "../archive/tar.ts";
import { isZip, unzip } from "../archive/zip.ts";

const MAX_NESTING = 6;
const NOT_DATA =
  /^(readme|licen[cs]e|copying|citation|changelog|notes?|(md5|sha\d+)sums?)\b|\.(md|rst|pdf|png|jpe?g|gif|svg|e?ps|html?|docx?|py|m|sh|ipynb|log|pkl|bib|bak)$|~$/i;

export const byName = new Intl.Collator("en", { numeric: true }).compare;

/** Whether to pass over something found in a folder or archive. Only what a person put there is reported. */
export function passOver(path: string, intake: Intake): boolean {
  if (/(^|\/)(\.[^./][^/]*|__MACOSX|Thumbs\.db|desktop\.ini)(\/|$)/i.test(path)) return true;
  if (!NOT_DATA.test(baseName(path))) return false;
  intake.skipped.push(baseName(path));
  return true;
}

/** The files within some bytes, through any gzip, tar and zip. `storedBytes` is their share of the progress. */
export async function unpack(
  bytes: Uint8Array,
  name: string,
  storedBytes: number,
  intake: Intake,
  nesting = 0,
): Promise<SourceFile[]> {
  if (nesting > MAX_NESTING) throw new InputError("archives are nested too deeply", { file: name });
  if (isGzip(bytes)) return await unpack(gunzip(bytes, name, intake), name, storedBytes, intake, nesting + 1);
  if (isSpreadsheet(bytes, name)) bytes = await sheetAsCsv(bytes, name, intake);
  if (!isTar(bytes) && !isZip(bytes)) {
    intake.spend(bytes.length, name);
    const read = (): Promise<Uint8Array> => {
      intake.advance(storedBytes);
      return Promise.resolve(bytes);
    };
    return [{ name, head: bytes.subarray(0, HEAD_BYTES), bytes: read }];
  }
  const members = await (isTar(bytes) ? untar : unzip)(bytes, name, intake);
  const total = members.reduce((sum, [, content]) => sum + content.length, 0);
  // Members that wait their turn, or are passed over, take memory too.
  intake.spend(total, name);
  const files: SourceFile[][] = [];
  for (const [path, content] of members.sort(([a], [b]) => byName(a, b))) {
    if (passOver(path, intake)) continue;
    intake.refund(content.length);
    const share = storedBytes * content.length / (total || 1);
    files.push(await unpack(content, `${name}/${path}`, share, intake, nesting + 1));
  }
  return files.flat();
}
