/** Whether dispersion's errors are honest on synthetic correlations, and how it compares with published results. */
import { max, mean, median } from "d3-array";
import { textTable } from "../../src/cli/shell/text-table.ts";
import { Random } from "../../src/numerics/random.ts";
import {
  againstAftan,
  againstHawaii,
  againstSweden,
  againstUsant,
  rms,
} from "../../test/observations/dispersion/published.ts";
import {
  correlation,
  kept,
  measure,
  scatteredPairs,
  scores,
  withNoise,
} from "../../test/observations/dispersion/synthetic.ts";

const random = new Random(Number(Deno.env.get("SEED") ?? 1), "dispersion");
const pairs = scatteredPairs(16, 7, random).map((pair) => ({ ...pair, values: correlation(pair.km) }));
const slipped = (cycles: number[]): number => cycles.filter((value) => Math.abs(value) > 0.5).length;
const held = (values: number[]): string =>
  `${Math.round(100 * mean(values, (value) => Number(Math.abs(value) < 1.645))!)}%`;
const CASES: Record<string, [level: number, kind?: { early: boolean; count?: number }]> = {
  "faint noise": [0.001],
  "noise": [0.005],
  "loud noise": [0.012],
  "early noise": [0.005, { early: true }],
  "early noise, 6 sub-stacks": [0.005, { early: true, count: 6 }],
};
console.log(textTable(
  [
    "synthetic",
    "filter bias",
    "kept",
    "median SNR",
    "phase: RMS error/sd",
    "90% holds",
    "group: RMS error/sd",
    "90% holds",
    "wrong cycles",
  ],
  Object.entries(CASES).flatMap(([name, [level, kind]]) => {
    const noisy = pairs.map((pair) => withNoise(pair, level, random, kind));
    return ["keep", "remove"].map((filterBias) => {
      const rows = kept(measure(noisy, { filterBias })), { phase, group, cycles } = scores(rows);
      const errors = [phase, group].flatMap((values) => [rms(values).toFixed(2), held(values)]);
      return [
        name,
        filterBias,
        rows.length,
        median(rows, ({ snr }) => snr)!.toFixed(0),
        ...errors,
        slipped(cycles),
      ];
    });
  }),
));

const [data] = Deno.args;
if (data) {
  const row = <Field extends string>(
    name: string,
    rows: NoInfer<Record<Field, number> & { cycles?: number }>[],
    field: Field,
    statistic: "largest" | "median" | "RMS",
  ): (string | number | null)[] => {
    const gaps = rows.map((each) => Math.abs(each[field])),
      cycles = rows.flatMap(({ cycles }) => cycles ?? []);
    const value = { largest: max(gaps)!, median: median(gaps)!, RMS: rms(gaps) }[statistic];
    return [name, rows.length, statistic, value.toFixed(4), cycles.length > 0 ? slipped(cycles) : null];
  };
  const published = await againstAftan(data, "published", { periods: [8, 10, 12, 15, 20] });
  const m15a = await againstAftan(data, "m15a");
  const table = [
    row("AFTAN's case, phase", published, "phaseGap", "largest"),
    row("AFTAN's case, group", published, "groupGap", "largest"),
    row("M15A, phase", m15a, "phaseGap", "median"),
    row("M15A, group", m15a, "groupGap", "median"),
    row("Hawaii", await againstHawaii(data), "gap", "RMS"),
    row(
      "California, 20 s",
      await againstUsant(data, "noise-california-2005-05/correlations", 20),
      "gap",
      "RMS",
    ),
  ];
  for (const name of ["ZZ", "TT", "RR", "ZR", "RZ"]) {
    table.push(row(`Sweden, ${name}`, await againstSweden(data, name), "gap", "median"));
  }
  console.log(`\n${textTable(["published", "values", "statistic", "km/s or s", "wrong cycles"], table)}`);
}
