/** The eikonal maps of Alaska against Lili Feng's, at that map's nodes. */
import { deviation, mean, sum } from "d3-array";
import { readText } from "../../src/formats/table/read-text.ts";
import { fieldMap } from "../../src/tomography/eikonal/map.ts";
import { eikonal } from "../../src/tomography/eikonal/method.ts";
import { nodeAt } from "../../src/tomography/lattice.ts";
import { readPathFiles } from "../../src/workflows/tomography/run.ts";
import { DATA } from "../bench/calibration.ts";

const TABLES = { 20: "paths-alaska/raytomo_in_20_ZZ_ph.lst.gz", 40: "eikonal-alaska/times_40s.txt.gz" };

export async function againstAuthor(
  period: keyof typeof TABLES,
  step?: number,
): Promise<Record<"covered" | "r" | "bias" | "rms" | "inside90", number>> {
  const paths = await readPathFiles([`${DATA}/observations/${TABLES[period]}`], { period }, []);
  const { map } = fieldMap(eikonal.pose(paths.get(period)!, { period, step }));
  const text = await readText(`${DATA}/observations/eikonal-alaska/map_noise_${period}s.txt.gz`);
  const all = text.trim().split("\n").slice(1).map((line) => {
    const [lon, lat, theirs] = line.split(" ").map(Number), node = nodeAt(map.lattice, [lon!, lat!]);
    return { theirs: theirs!, ours: map.mean[node]!, sd: map.sd![node]! };
  });
  const shared = all.filter(({ ours }) => ours > 0);
  const [a, b] = [shared.map(({ theirs }) => theirs), shared.map(({ ours }) => ours)];
  const [meanA, meanB] = [mean(a)!, mean(b)!];
  return {
    covered: shared.length / all.length,
    r: sum(a, (value, i) => (value - meanA) * (b[i]! - meanB)) / (a.length - 1) / deviation(a)! /
      deviation(b)!,
    bias: meanB - meanA,
    rms: Math.sqrt(mean(shared, ({ ours, theirs }) => (ours - theirs) ** 2)!),
    inside90: mean(shared, ({ ours, theirs, sd }) => Number(Math.abs(ours - theirs) < 1.645 * sd))!,
  };
}

if (import.meta.main) console.table({ "20 s": await againstAuthor(20), "40 s": await againstAuthor(40) });
