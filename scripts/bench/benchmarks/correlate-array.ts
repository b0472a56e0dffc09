/** Noise correlation of 100 synthetic vertical stations over 30 days, and from that the cost of a large array. */
import { writeSyntheticNoise } from "../../../src/workflows/demo/noise.ts";
import type { Benchmark } from "../benchmark.ts";
import { messagesOf, startChild } from "../child.ts";

const RUN = { stations: 100, days: 30 }, LARGE = { stations: 400, days: 730 };
const pairsOf = ({ stations }: typeof RUN): number => stations * (stations - 1) / 2;

export const run: Benchmark = async (workspace) => {
  const folder = workspace.newFolder();
  await writeSyntheticNoise(folder, { ...RUN, vertical: true });
  const child = startChild("correlate-array-child.ts", [folder, workspace.newFolder()]);
  const { stationDays, pairs, writing, wall, megabytes } = await messagesOf(child)<
    Record<"stationDays" | "pairs" | "writing" | "wall" | "megabytes", number>
  >();
  await child.status;
  const longer = LARGE.days / RUN.days, wider = pairsOf(LARGE) / pairsOf(RUN);
  const hours = (channels: number): number =>
    (stationDays * channels * longer * LARGE.stations / RUN.stations +
      channels ** 2 * wider * (pairs * longer + writing)) / 3600;
  return [
    { name: "100 stations by 30 days on two threads", value: wall, unit: "s" },
    { name: "peak memory", value: megabytes, unit: "MB", target: 1500 },
    { name: "station-days", value: stationDays, unit: "CPU s" },
    { name: "pairs", value: pairs, unit: "CPU s" },
    { name: "writing SAC", value: writing, unit: "CPU s" },
    {
      name: "rate",
      value: pairsOf(RUN) * RUN.days / (stationDays + pairs + writing),
      unit: "pair-days a CPU s",
    },
    { name: "scaled to 400 stations for two years, ZZ", value: hours(1), unit: "CPU hours" },
    { name: "scaled to 400 stations for two years, nine components", value: hours(3), unit: "CPU hours" },
  ];
};
