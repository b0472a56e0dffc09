/** Finds the maps of one data set, and their periods. */
import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { sort } from "d3-array";
import { InputError } from "../../errors.ts";
import type { DispersionKind } from "../../observations/station-data.ts";
import type { MapFormat } from "./map-file.ts";
import { looseRows } from "../table/lines.ts";
import { toNumber } from "../table/number.ts";
import { readText } from "../table/read-text.ts";

/** How each published set names its files, by the kinds that it holds. */
const PUBLISHED: Partial<Record<MapFormat, Partial<Record<DispersionKind, string>>>> = {
  usant15: { rayleighPhase: "R{period}_USANT15.pix", lovePhase: "L{period}_USANT15.pix" },
  aswms: { rayleighPhase: "helmholtz_stack_LHZ_{period}.xyz" },
  natomo: { rayleighGroup: "vc_{period}_001.xyz" },
};

/** `path` is a published set's folder, or a file name with `{period}` in it. A name may end in a further `.gz`. */
export async function listMaps(
  path: string,
  format: MapFormat,
  kind: DispersionKind,
): Promise<{ file: string; period: number }[]> {
  const names = PUBLISHED[format];
  const isPattern = basename(path).includes("{period}");
  if (!isPattern && !names?.[kind]) {
    const reason = names
      ? `${format} holds ${Object.keys(names).join(" and ")}, not ${kind}`
      : "needs {period} in its name";
    throw new InputError(reason, { file: path });
  }
  const [folder, pattern] = isPattern ? [dirname(path), basename(path)] : [path, names![kind]!];
  const escaped = pattern.split("{period}").map((part) => part.replace(/[^\w]/g, "\\$&"));
  const matcher = new RegExp(`^${escaped.join("(\\d+(?:\\.\\d+)?)")}(\\.gz)?$`);
  const entries = await readdir(folder).catch(() => {
    throw new InputError("there is no such folder", { file: folder });
  });
  // NATOMO's names count the lines of a list of periods.
  const listed = format === "natomo" &&
    looseRows(await readText(join(folder, "per.uniq")), folder).flatMap(({ cells }) => cells.map(toNumber));
  const files = new Map<number, string>();
  for (const name of entries.sort()) {
    const number = Number(matcher.exec(name)?.[1]);
    if (Number.isNaN(number)) continue;
    const period = listed ? listed[number] : number;
    if (!(period! > 0)) throw new InputError("has no period", { file: join(folder, name) });
    if (!files.has(period!)) files.set(period!, join(folder, name));
  }
  if (files.size === 0) throw new InputError(`holds no file named ${pattern}`, { file: folder });
  return sort(files, ([period]) => period).map(([period, file]) => ({ file, period }));
}
