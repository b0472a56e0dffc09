/**
 * How often the 90% interval of Vs holds Earths that are unlike the prior, and at what width.
 *
 *     deno run -A scripts/checks/unlike-coverage.ts [--count=N] [--rf] [--seed=N] [--options=JSON]
 *
 * `--count` is of each family. Seed 1 gave the Earths on which the defaults were chosen, so report on another. The
 * interval score (Gneiting and Raftery 2007) is the width plus 20 times any miss, and lower is better.
 */
import process from "node:process";
import { parseArgs } from "node:util";
import { mean, median, range } from "d3-array";
import { textTable } from "../../src/cli/shell/text-table.ts";
import { invertStation } from "../../src/inversion/invert.ts";
import { Random } from "../../src/numerics/random.ts";
import type { ProfileDraws } from "../../src/posterior/posterior.ts";
import { eachDepth } from "../../src/posterior/profile-column.ts";
import { families, layersOf, observe } from "./unlike-earths.ts";

const DEPTHS = [1, 2, 3, 5, 7.5, 10, 15, 20, 25, 30, 35, 40, 50, 60, 80, 100, 120, 150].map((km) =>
  km + 0.01
);
const text = { type: "string" } as const;
const { count = "20", seed = "2", rf = false, options = "{}" } =
  parseArgs({ options: { count: text, seed: text, options: text, rf: { type: "boolean" } } }).values;
const { prior, sampler } = JSON.parse(options);

const trials: {
  family: string;
  km: number;
  isInside: boolean;
  error: number;
  width: number;
  score: number;
}[] = [];
const runs: { family: string; converged: boolean; seconds: number }[] = [];
for (const [family, draw] of Object.entries(await families())) {
  for (const i of range(Number(count))) {
    const random = new Random(Number(seed), `${family} ${i}`), earth = draw(random);
    const data = observe(layersOf(earth, random), rf, random), before = process.cpuUsage();
    const options = { prior: { attenuation: false, ...prior }, sampler };
    const { profiles, inversion } = invertStation({
      id: `${family} ${i}`,
      lon: 0,
      lat: 0,
      seed: 1,
      data,
      options,
    });
    const { user, system } = process.cpuUsage(before);
    runs.push({ family, converged: inversion!.converged, seconds: (user + system) / 1e6 });
    eachDepth(profiles.vs as ProfileDraws, DEPTHS, (values, level) => {
      const km = DEPTHS[level]!, truth = earth.vs(km), sorted = values.toSorted();
      const [lower, upper] = [0.05, 0.95].map((p) => sorted[Math.floor(p * sorted.length)]!) as [
        number,
        number,
      ];
      const miss = Math.max(0, lower - truth, truth - upper), width = upper - lower;
      trials.push({
        family,
        km,
        isInside: miss === 0,
        error: mean(sorted)! - truth,
        width,
        score: width + 20 * miss,
      });
    });
  }
}

const percent = <T>(list: T[], test: (item: T) => boolean): string =>
  `${Math.round(100 * list.filter(test).length / list.length)}%`;
const summary = (some: typeof trials): string[] => [
  percent(some, ({ isInside }) => isInside),
  ...(["error", "width", "score"] as const).map((name) => mean(some, (trial) => trial[name])!.toFixed(3)),
];
const names = [...new Set(runs.map(({ family }) => family))], heads = ["inside", "bias", "width", "score"];
console.log(textTable(
  ["km", ...heads, ...names],
  DEPTHS.map((km) => {
    const here = trials.filter((trial) => trial.km === km);
    return [
      (km - 0.01).toFixed(1),
      ...summary(here),
      ...names.map((name) => summary(here.filter(({ family }) => family === name)).slice(0, 2).join(" ")),
    ];
  }),
));
console.log(
  textTable(
    ["Earths", ...heads, "converged", "median CPU s", "mean"],
    [...names, "all"].map((name) => {
      const isOf = ({ family }: { family: string }): boolean => name === "all" || family === name;
      const seconds = runs.filter(isOf).map(({ seconds }) => seconds);
      return [
        name,
        ...summary(trials.filter(isOf)),
        percent(runs.filter(isOf), ({ converged }) => converged),
        median(seconds)!.toFixed(2),
        mean(seconds)!.toFixed(2),
      ];
    }),
  ),
);
