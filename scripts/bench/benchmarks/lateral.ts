/** A synthetic array inverted together, with 200 draws on two threads, by CPU time. Run it alone for its memory. */
import process from "node:process";
import { invertArray } from "../../../src/workflows/invert/lateral.ts";
import { observe, smoothEarth } from "../../checks/lateral-earth.ts";
import type { Benchmark } from "../benchmark.ts";
import { peakMegabytes } from "../peak-memory.ts";

async function cpuSeconds(side: number, rows: number): Promise<number> {
  const stations = observe(smoothEarth(20), side, 20, { rows, draws: 200 }), before = process.cpuUsage();
  const found = [...(await invertArray({ stations }, { threads: 2 })).posteriors];
  if (!found.every(({ inversion }) => inversion!.converged)) throw new Error("the fit did not settle");
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export const run: Benchmark = async () => {
  const small = await cpuSeconds(10, 9), large = await cpuSeconds(30, 30);
  return [
    { name: "900 cells", value: large, unit: "s", target: 300 },
    { name: "900 cells: memory", value: peakMegabytes(), unit: "MB", target: 2000 },
    { name: "900 cells over 90", value: large / small, unit: "times", target: 15 },
  ];
};
