import { median } from "d3-array";
import { canonicalName, isKnownVariable } from "../../../posterior/variables.ts";
import { baseName } from "../../archive/source-file.ts";

/** The variable that a file's name speaks of, as in 210.0_64.0_vsv.mod. */
export function variableInName(file: string): string | undefined {
  const names = new Set(baseName(file).split(/[^a-z]+/i).filter(isKnownVariable).map(canonicalName));
  return names.size === 1 ? [...names][0] : undefined;
}

/** Headings for a profile without a header, where its numbers allow one reading. */
export function guessHeadings(rows: number[][], variable: string): string[] | undefined {
  const width = rows[0]?.length ?? 0;
  rows = rows.filter((row) => row.length === width);
  const depths = rows.map((row) => row[0]!).filter((depth) => !Number.isNaN(depth));
  // A column of thicknesses or longitudes goes up and down, or stands still.
  const deepens = depths.every((depth, i) => !(depth < depths[i - 1]!) && depth !== depths[i - 4]);
  if (!deepens || !(depths.at(-1)! > depths[0]!)) return undefined;
  // A dispersion curve has the same shape, but its periods do not start at zero.
  if (depths[0]! > (depths.length >= 10 ? 1 : 0)) return undefined;

  const ratio = (a: number, b: number): number =>
    median(rows.filter((row) => row[a]! > 0 && row[b]! > 0), (row) => row[a]! / row[b]!) ?? 0;
  // Vs over density lies below this range, and Vp over density above it.
  const isVpOverVs = (a: number, b: number): boolean => ratio(a, b) > 1.5 && ratio(a, b) < 2.05;
  if (width === 2) return ["depth", variable];
  if (width === 3 && ratio(2, 1) < 0.25) return ["depth", variable, `${variable}_sd`];
  const speeds = isVpOverVs(1, 2) ? ["vp", "vs"] : isVpOverVs(2, 1) ? ["vs", "vp"] : undefined;
  if (!speeds || depths[0] !== 0) return undefined;
  if (width === 3) return ["depth", ...speeds];
  const density = median(rows, (row) => row[3]! > 100 ? row[3]! / 1000 : row[3]) ?? 0;
  if (density < 1.5 || density > 14) return undefined;
  if (width === 4) return ["depth", ...speeds, "density"];
  return width === 6 && speeds[0] === "vp" ? ["depth", ...speeds, "density", "qp", "qs"] : undefined;
}
