import type { Region } from "../../analysis/regions.ts";
import { InputError } from "../../errors.ts";
import { readText } from "../table/read-text.ts";
import { regionsFromGeoJson } from "./regions.ts";
import { readShapefile } from "./shapefile.ts";

/** GeoJSON, or the `.shp` of a shapefile. */
export async function readRegions(file: string, by?: string): Promise<Region[]> {
  if (/\.shp$/i.test(file)) return regionsFromGeoJson(await readShapefile(file), by, { file });
  const text = await readText(file);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    throw new InputError(`is neither GeoJSON nor a .shp file (${(error as Error).message})`, { file });
  }
  return regionsFromGeoJson(document, by, { file });
}
