/**
 * Sets `align=moho` beside the Moho-relative query and the plain one, on a lattice of places over a whole model.
 * Usage: check-alignment.ts <data directory> <model> [degrees between places] [pick]
 */
import { max, range } from "d3-array";
import { textTable } from "../../src/cli/shell/text-table.ts";
import { STATISTICS } from "../../src/posterior/statistics.ts";
import { describeModel } from "../../src/query/model.ts";
import { queryPoint } from "../../src/query/point.ts";
import { queryProfile } from "../../src/query/profile.ts";
import { Store } from "../../src/store/store.ts";

const [directory, id, degrees = "0.7", pick] = Deno.args;
const store = Store.open(directory!), model = store.model(id!);
const [west, south, east, north] = describeModel(model).bounds, step = Number(degrees);
const NEAR_KM = [-1, -0.5, 0.5, 1], FAR_KM = [-30, -20, 20, 30];
const gaps = new Map<string, number[][]>();
let disordered = 0;

function note(name: string, differences: number[]): void {
  if (!gaps.has(name)) gaps.set(name, []);
  gaps.get(name)!.push(differences.map(Math.abs));
}

for (const lat of range(south, north, step)) {
  for (const lon of range(west, east < west ? east + 360 : east, step)) {
    const place = { lon, lat, pick }, moho = queryPoint(model, { ...place, variable: "moho" }).median;
    if (moho === null) continue;
    const offsets = [...NEAR_KM, ...FAR_KM], depths = offsets.map((km) => moho + km);
    const aligned = queryProfile(model, { ...place, depths, align: "moho" });
    const plain = queryProfile(model, { ...place, depths });
    offsets.forEach((km, d) => {
      if (aligned.mean[d] === null) return;
      const [lower, median, upper] = [aligned.lower[d], aligned.median[d]!, aligned.upper[d]];
      if ((lower ?? median) > median || median > (upper ?? median)) disordered++;
      const depth = `moho${km > 0 ? "+" : ""}${km}`;
      if (!NEAR_KM.includes(km)) {
        return note(`aligned - plain, ${depth}`, STATISTICS.map((s) => aligned[s][d]! - plain[s][d]!));
      }
      const relative = queryPoint(model, { ...place, depth });
      if (relative.mean === null) return;
      note(`aligned - ${depth}`, STATISTICS.map((s) => aligned[s][d]! - relative[s]!));
      note(`plain - ${depth}`, STATISTICS.map((s) => plain[s][d]! - relative[s]!));
    });
  }
}
console.log(textTable(
  ["largest difference", "places", ...STATISTICS, "means over 0.01"],
  [...gaps].map(([name, rows]) => [
    name,
    rows.length,
    ...STATISTICS.map((_, s) => max(rows, (row) => row[s])!.toFixed(4)),
    rows.filter(([mean]) => mean! > 0.01).length,
  ]),
));
console.log(`${disordered} intervals out of order`);
store.close();
