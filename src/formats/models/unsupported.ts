import { InputError } from "../../errors.ts";
import { hasMagic, headText, type SourceFile } from "../archive/source-file.ts";
import type { Format } from "./format.ts";

const METADATA =
  "it describes stations but holds no Earth model; give it as --stations, with the results that it places";

const TO_GEOTIFF = "convert it with gdal_translate IN OUT.tif";

const SIGNATURES: [magic: string, reason: string][] = [
  ...["DSAA", "DSBB", "DSRB"].map((magic): [string, string] => [magic, `is a Surfer grid; ${TO_GEOTIFF}`]),
  ["\0\0\x27\x0a", "is a shapefile; save its points as CSV"],
  ["MATLAB 5", "is a MATLAB file; save the table as CSV"],
  ["PAR1\x15", "is a Parquet file; save the table as CSV"],
  ["BZh9", "is compressed with bzip2; unpack it, or use gzip or zip"],
  ["\xfd7zXZ", "is compressed with xz; unpack it, or use gzip or zip"],
  ["\x28\xb5\x2f\xfd", "is compressed with zstd; unpack it, or use gzip or zip"],
  ["7z\xbc\xaf", "is a 7-Zip archive; unpack it, or use tar or zip"],
  ["version https://git-lfs", "is a Git LFS pointer, not the data; run `git lfs pull`"],
];

const OPENINGS: [pattern: RegExp, reason: string][] = [
  [/<(\w+:)?FDSNStationXML/, `is StationXML; ${METADATA}`],
  [/^#\s*Network\s*\|\s*Station\s*\|.*\|\s*StartTime/i, `is an FDSN station list; ${METADATA}`],
  [/^\s*<(!doctype html|html)/i, "is a web page, not the data; download the raw file"],
  [/^\s*ncols\s+\d+\s+nrows\s/i, `is an ESRI ASCII grid; ${TO_GEOTIFF}`],
  [/^\s*<\?xml/, "is XML; save the table as CSV"],
  [/^\s*(\[\s*)?\{\s*"/, "is JSON; save the table as CSV"],
];

function reasonFor(file: SourceFile): string | undefined {
  const text = headText(file);
  return (SIGNATURES.find(([magic]) => hasMagic(file.head, magic)) ??
    OPENINGS.find(([pattern]) => pattern.test(text)))?.[1] ??
    (/\.grd$/i.test(file.name) && file.head[2] === 0 && file.head[3] === 0
      ? "may be one of GMT's native binary grids; convert it with gmt grdconvert IN OUT.nc"
      : undefined);
}

/** Files that can be named but not read, so that the refusal says what they are. */
export const unsupported: Format = {
  claim: (files) => files.filter(reasonFor),
  read([file]): never {
    throw new InputError(reasonFor(file!)!, { file: file!.name });
  },
};
