/** How often the spectrum's 90% intervals hold known spectra and correlations. Takes the number of trials. */
import { mean } from "d3-array";
import { multitaper } from "../../src/analysis/spectrum/multitaper.ts";
import { chooseTapers } from "../../src/analysis/spectrum/tapers.ts";
import { Random } from "../../src/numerics/random.ts";
import { boxPatch, randomFields } from "./spectrum-fields.ts";

const trials = Number(Deno.args[0] ?? 60);
const patch = boxPatch(-125, 25, -67, 49, 1), tapers = chooseTapers(patch, 180, {});
const { bandwidth } = tapers, rows = [];
for (const slope of [0, 1, 2, 3]) {
  const truth = (l: number): number => (l + 5) ** -slope,
    draw = randomFields(patch, truth, 175, new Random(7, slope));
  const cases = Array.from({ length: trials }, () => {
    const first = draw(), noise = draw();
    const second = first.map((value, i) => 0.6 * value + 0.8 * noise[i]!);
    const { degree, powers, correlation, doubt } = multitaper(patch, tapers, [first, second], 150, 0.9);
    const { estimate, lower, upper } = powers[0]!;
    return degree.map((l, k) => ({
      l,
      trusted: Number(!doubt[k]),
      ratio: estimate[k]! / truth(l),
      power: Number(lower[k]! < truth(l) && truth(l) < upper[k]!),
      correlation: Number(correlation!.lower[k]! < 0.6 && 0.6 < correlation!.upper[k]!),
    }));
  }).flat();
  for (const [from, to] of [[bandwidth, 2 * bandwidth], [2 * bandwidth, 150]] as const) {
    const all = cases.filter(({ l }) => l > from && l <= to), kept = all.filter(({ trusted }) => trusted);
    const means = (["ratio", "power", "correlation"] as const).map((
      name,
    ) => [name, mean(kept, (each) => each[name])?.toFixed(2)]);
    rows.push({
      slope,
      from,
      to,
      trusted: (kept.length / all.length).toFixed(2),
      ...Object.fromEntries(means),
    });
  }
}
console.table(rows);
