/** An ESRI shapefile, with the .dbf, .prj and .cpg beside it. */
import { isUtf8 } from "node:buffer";
import { readFile } from "node:fs/promises";
import { read } from "shapefile";
import { InputError, NotFoundError } from "../../errors.ts";

/** As a GeoJSON FeatureCollection. */
export async function readShapefile(file: string): Promise<unknown> {
  const beside = (extension: string) =>
    readFile(file.slice(0, -3) + (file.endsWith("SHP") ? extension.toUpperCase() : extension)).catch(() =>
      undefined
    );
  const [shp, dbf, prj, cpg] = await Promise.all(["shp", "dbf", "prj", "cpg"].map(beside));
  if (!shp) throw new NotFoundError("there is no such file, or it cannot be read", { file });
  if (/^\s*PROJC/i.test(String(prj))) {
    throw new InputError("is projected. Convert it with ogr2ogr -t_srs EPSG:4326", { file });
  }
  if (shp.length < 100 || shp.readInt32BE(0) !== 9994 || 2 * shp.readInt32BE(24) > shp.length) {
    throw new InputError("is not a shapefile, or is cut short", { file });
  }
  try {
    const records = dbf?.subarray(dbf.readUInt16LE(8));
    const encoding =
      cpg?.toString().trim().replace(/^(ANSI )?(125\d)$/, "windows-$2").replace(/^8859-?/, "iso-8859-")
        .replace(/^65001$/, "utf-8") ||
      (records && isUtf8(records) ? "utf-8" : "windows-1252");
    return await read(new Uint8Array(shp), dbf && new Uint8Array(dbf), { encoding });
  } catch (error) {
    throw new InputError(`cannot be read as a shapefile (${(error as Error).message})`, { file });
  }
}
