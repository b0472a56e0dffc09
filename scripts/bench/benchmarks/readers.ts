/** The real server, read at a steady rate while idle and then while uploads keep it rebuilding. */
import { setTimeout as pause } from "node:timers/promises";
import { quantile } from "d3-array";
import { DEMO_MODEL } from "../../../src/workflows/demo/install.ts";
import type { Benchmark } from "../benchmark.ts";
import { messagesOf, startChild } from "../child.ts";
import { lines, places } from "../workload.ts";

const TOKEN = "benchmark";

export const run: Benchmark = async (workspace) => {
  const args = [
    "serve",
    "--data",
    await workspace.copyOfSynthetic(),
    "--port",
    "0",
    "--json",
    "--log-level",
    "error",
  ];
  const server = startChild("../../src/cli/main.ts", args, { LITHOSCOPE_TOKEN: TOKEN });
  const { url } = await messagesOf(server)<{ url: string }>();
  const model = `${url}/v1/models/${DEMO_MODEL}`;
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
      const rows = [[0, 3.2], [40, 3.9], [40, 4.4], [150, 4.5]].map((row) => `${lon},${lat},${row},0.1,40,2`);
      const { job } = await (await fetch(`${model}/stations/new${i}`, {
        method: "PUT",
        headers: { authorization: `Bearer ${TOKEN}`, "content-type": "text/csv" },
        body: ["lon,lat,depth,vs,vs_sd,moho,sediment", ...rows].join("\n"),
      })).json();
      for (let state = "queued"; state !== "succeeded"; await pause(100)) {
        state = (await (await fetch(`${url}/v1/jobs/${job}`)).json()).state;
        if (state === "failed") throw new Error("A rebuild failed.");
      }
    }
  }

  try {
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
  } finally {
    server.kill();
    await server.stdin.close();
    await server.status;
  }
};
