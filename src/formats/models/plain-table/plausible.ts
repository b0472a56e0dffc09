/** Numbers that the Earth can have one by one, but not together. A column that the user has named draws only a warning. */
import { median } from "d3-array";
import { defaultUnit } from "../../../posterior/variables.ts";
import { looksLikeDepths } from "../layers.ts";
import type { Column, Rows } from "../../table/heading.ts";
import { nameLines } from "../../table/lines.ts";

/** No rock below this depth is this slow, in km and km/s. */
const [DEEP_KM, SLOWEST_DEEP_VS] = [20, 1];
/** Enough rows to judge a column by. */
const SAMPLE = 5000;

/** `lists` are the rows of each profile, in file order. Every column is in our units. */
export function checkPlausible(rows: Rows, lists: Uint32Array[], warnings: string[]): void {
  const doubt = (column: Column, row: number, reason: string): void => {
    if (!column.isStated) rows.refuse(row, reason);
    warnings.push(`${rows.file}, line ${rows.lineOf(row)}: ${reason.split(";")[0]}.`);
  };
  const [depth, thickness] = [rows.find("depth") ?? rows.find("top"), rows.find("thickness")];
  const vs = rows.find("value", "vs") ?? rows.find("value", "vsv");
  const some = lists.slice(0, 100);
  const along = ({ values }: Column, list: Uint32Array): number[] => Array.from(list, (row) => values[row]!);

  if (thickness && !depth && some.every((list) => looksLikeDepths(along(thickness, list)))) {
    const { text, number } = thickness;
    doubt(
      thickness,
      0,
      `"${text}" starts at 0 and only grows, as depths do; give --columns top=${number} if it holds ` +
        `the tops of layers, or --columns thickness=${number} if it does hold thicknesses`,
    );
  }
  const grows = (km: number[]): boolean => km.length > 3 && km.every((each, i) => each > (km[i - 1] ?? 0));
  if (thickness && !depth && !thickness.isStated && some.every((list) => grows(along(thickness, list)))) {
    warnings.push(
      `"${thickness.text}" only grows. If it holds depths, give --columns depth=${thickness.number}.`,
    );
  }
  if (depth && vs && some.every((list) => endsInHalfSpace(along(depth, list), along(vs, list)))) {
    const { text, number } = depth;
    doubt(
      depth,
      lists[0]!.at(-1)!,
      `"${text}" is 0 in the last and fastest row, as a half-space's thickness is; give ` +
        `--columns thickness=${number} if it holds thicknesses, or --columns ${depth.role}=${number} if it does hold depths`,
    );
  }

  if (depth && vs) {
    const slow: number[] = [];
    let deep = 0;
    for (let row = 0; row < rows.count; row++) {
      if (!(depth.values[row]! >= DEEP_KM && vs.values[row]! > 0)) continue;
      deep++;
      if (vs.values[row]! < SLOWEST_DEEP_VS) slow.push(row);
    }
    const fault = `"${vs.text}" is ${vs.values[slow[0]!]} km/s at ${
      depth.values[slow[0]!]
    } km, where no rock is so slow`;
    if (2 * slow.length > deep) {
      doubt(
        vs,
        slow[0]!,
        `${fault}; give --columns d${vs.name}_km_s=${vs.number} if it is a perturbation in km/s, ` +
          `--columns ${depth.role}=m if the depths are metres, or --columns ${vs.name}=km/s to keep it`,
      );
    } else if (slow.length > 0) {
      warnings.push(`${rows.file}: ${fault}. See ${nameLines(slow.map(rows.lineOf))}.`);
    }
  }

  const every = Math.ceil(rows.count / SAMPLE);
  const sample = Array.from({ length: Math.floor(rows.count / every) }, (_, i) => i * every);
  for (const sd of rows.columns.filter(({ role }) => role === "sd")) {
    // A thin sediment or a perturbation may well be smaller than its error.
    if (!["km/s", "g/cm3"].includes(defaultUnit(sd.name)) && sd.name !== "moho" || sd.name === "moho_jump") {
      continue;
    }
    const { values, text } = rows.find("value", sd.name)!;
    const share = median(sample, (row) => values[row]! > 0 ? sd.values[row]! / values[row]! : NaN) ?? 0;
    const fault = `"${sd.text}" is typically ${
      Math.round(100 * share)
    }% of "${text}", which is large for its standard deviation`;
    if (share >= 0.75) {
      doubt(
        sd,
        0,
        `${fault}; give --columns ${sd.name}_sd=% if it is in percent, --columns ignore=${sd.number} if it is ` +
          `something else, or --columns ${sd.name}_sd=${defaultUnit(sd.name)} to keep it`,
      );
    } else if (share > 0 && share < 5e-4 && !sd.unit) {
      warnings.push(
        `"${sd.text}" is read in the unit of "${text}", which makes it very small. If it is not, give --columns ${sd.name}_sd=${
          defaultUnit(sd.name)
        }.`,
      );
    } else if (share >= 0.4) warnings.push(`${rows.file}: ${fault}.`);
  }
}

function endsInHalfSpace(depths: number[], speeds: number[]): boolean {
  const upper = speeds.slice(0, -1);
  return upper.length >= 2 && depths.at(-1) === 0 && depths.slice(0, -1).every((km) => km > 0) &&
    depths.some((km, i) => km > depths[i - 1]!) &&
    upper.every((speed) => speed < speeds.at(-1)!);
}
