/** Correlates a folder of synthetic noise on two threads, and prints what each stage cost. Usage: folder out */
import { join } from "node:path";
import process from "node:process";
import { correlate } from "../../src/workflows/correlate/run.ts";
import { peakMegabytes } from "./peak-memory.ts";

const [folder, out] = Deno.args as [string, string];
const seconds = { stationDays: 0, pairs: 0, writing: 0 };
let before = 0;
await correlate([join(folder, "records")], {
  out,
  stations: join(folder, "stations.csv"),
  threads: 2,
  onProgress(stage, done) {
    const { user, system } = process.cpuUsage(), now = (user + system) / 1e6, share = done % 1 || 1;
    // The first half of each round is its station-days.
    seconds[stage === "Writing" ? "writing" : share <= 0.5 ? "stationDays" : "pairs"] += now - before;
    before = now;
  },
});
console.log(JSON.stringify({ ...seconds, wall: performance.now() / 1000, megabytes: peakMegabytes() }));
