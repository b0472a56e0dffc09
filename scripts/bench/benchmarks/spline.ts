/** The spline sampler, to its default targets: each example curve alone, and Q22A with its receiver function. */
import { existsSync } from "node:fs";
import { realStations } from "../../checks/real-stations.ts";
import type { Benchmark, Figure } from "../benchmark.ts";
import { DATA } from "../calibration.ts";
import { exampleCurve, toTargets } from "../to-targets.ts";

function summary(name: string, runs: ReturnType<typeof toTargets>[], target: number): Figure[] {
  const seconds = runs.map(({ seconds }) => seconds).sort((a, b) => a - b);
  return [
    { name: `${name}, median`, value: seconds[seconds.length >> 1]!, unit: "s", target },
    { name: `${name}, slowest`, value: seconds.at(-1)!, unit: "s" },
    {
      name: `${name}, not converged`,
      value: runs.filter(({ converged }) => !converged).length,
      unit: "",
      target: 0,
    },
  ];
}

export const run: Benchmark = () => {
  const examples = [..."NS"].flatMap((row) => [..."123456"].map((column) => row + column));
  const figures = summary("one curve", examples.map((id) => toTargets(id, exampleCurve(id), 1)), 1);
  if (existsSync(DATA)) {
    const [id, data] = realStations(DATA)[0]!;
    figures.push(
      ...summary("with a receiver function", [1, 2, 3].map((seed) => toTargets(id, data, seed)), 6),
    );
  }
  return Promise.resolve(figures);
};
