/** The real server, read at a steady rate while idle and then while uploads keep it rebuilding. */
import { setTimeout as pause } from "node:timers/promises";
import { quantile } from "d3-array";
import type { Benchmark } from "../benchmark.ts";
import { startServer, stationUpload } from "../server.ts";
import { lines, places } from "../workload.ts";

export const run: Benchmark = async (workspace) => {
  await using server = await startServer(await workspace.copyOfSynthetic());
  const { url, model } = server;
  const [spots, sections] = [places(50_000), lines(5000)];
  let asked = 0;

  /** Profiles, with a tile for every four and a transect for every twenty, none of them asked for twice. */
  async function p99Until(isDone: () => boolean): Promise<number> {
    const times: number[] = [];
    while (!isDone()) {
      const i = asked++;
      const [lon, lat] = spots[i % spots.length]!;
      const route = i % 20 === 0
        ? `transect?line=${sections[i / 20 % sections.length]}`
        : i % 4 === 1
        ? `tiles/5/${5 + i % 5}/${11 + i % 3}.png?depth=${(5 + i * 0.013) % 150}&rescale=3,5`
        : `profile?lon=${lon}&lat=${lat}`;
      const start = performance.now();
      const response = await fetch(`${model}/${route}`);
      if (!response.ok) throw new Error(await response.text());
      await response.arrayBuffer();
      times.push(performance.now() - start);
      await pause(3);
    }
    return quantile(times, 0.99)!;
  }

  async function rebuildTenTimes(): Promise<void> {
    for (const [i, [lon, lat]] of spots.slice(0, 10).entries()) {
      const { job } = await (await fetch(`${model}/stations/new${i}`, stationUpload(lon, lat))).json();
      for (let state = "queued"; state !== "succeeded"; await pause(100)) {
        state = (await (await fetch(`${url}/v1/jobs/${job}`)).json()).state;
        if (state === "failed") throw new Error("A rebuild failed.");
      }
    }
  }

  await p99Until(() => asked >= 500);
  const idle = await p99Until(() => asked >= 2500);
  let rebuilt = false;
  const [busy] = await Promise.all([
    p99Until(() => rebuilt),
    rebuildTenTimes().finally(() => rebuilt = true),
  ]);
  return [
    { name: "99th percentile, idle", value: idle, unit: "ms" },
    { name: "through ten rebuilds", value: busy, unit: "ms" },
    { name: "ratio", value: busy / idle, unit: "times", target: 3 },
  ];
};
