/** Quick reads, while the costliest requests that the limits allow all run at once. `curl` makes those. */
import { execFile } from "node:child_process";
import { devNull } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { promisify } from "node:util";
import { quantile } from "d3-array";
import type { Benchmark } from "../benchmark.ts";
import { startServer } from "../server.ts";
import { places } from "../workload.ts";

/** About 19,700 samples of 100 depths. */
const SECTION = "transect?line=-122,38,-75,40&spacing=0.205&depths=1:100:1";

export const run: Benchmark = async (workspace) => {
  const directory = await workspace.copyOfSynthetic(), batch = join(directory, "points.json");
  const points = places(200_000).map((place, i) => [...place, 1 + i % 140]);
  await Deno.writeTextFile(batch, JSON.stringify({ points }));
  await using server = await startServer(directory);
  const { url, model } = server;
  // A server with nothing else to do shows how much of the wait is the machine's.
  await using control = await startServer(directory, ["--read-only"]);
  const quick = {
    "/healthz": `${url}/healthz`,
    "cached tile": `${model}/tiles/5/6/12.png?depth=30`,
    "point": `${model}/point?lon=-110&lat=40&depth=30`,
    "/healthz of an idle server": `${control.url}/healthz`,
  };
  const heavy = [
    [`${model}/${SECTION}&format=csv`],
    [`${model}/${SECTION}`, "--compressed"],
    [`${model}/${SECTION}&format=png`],
    [`${model}/tiles/5/6/12.png?variable=middle_crust`],
    [`${model}/tiles/5/6/12.png?depth=18:42`],
    [`${model}/points`, "--data-binary", `@${batch}`],
    [
      `${
        model.replace("v1/models", "edr/collections")
      }/cube?bbox=-120,30,-80,48&resolution-x=200&resolution-y=100` +
      "&z=R20/5/5&parameter-name=vs,vs_sd,vs_median,vs_lower,vs_upper",
    ],
    [`${model}/slice.tif?depth=30&resolution=0.011`],
    [`${model}/export.nc?variable=vs`],
  ];

  async function p99Until(isDone: (rounds: number) => boolean): Promise<number[]> {
    const times: number[][] = Object.keys(quick).map(() => []);
    while (!isDone(times[0]!.length)) {
      for (const [i, address] of Object.values(quick).entries()) {
        const start = performance.now();
        const response = await fetch(address);
        if (!response.ok) throw new Error(await response.text());
        await response.arrayBuffer();
        times[i]!.push(performance.now() - start);
      }
      await pause(5);
    }
    return times.map((each) => quantile(each, 0.99)!);
  }

  /** Gives the bytes received. */
  async function curl(args: string[]): Promise<number> {
    const flags = ["-sSf", "--noproxy", "*", "-o", devNull, "-w", "%{size_download}"];
    return Number((await promisify(execFile)("curl", [...flags, ...args])).stdout);
  }

  await p99Until((rounds) => rounds >= 20);
  const idle = await p99Until((rounds) => rounds >= 100);
  let start = performance.now(), isOver = false;
  const [busy, sizes] = await Promise.all([
    p99Until(() => isOver),
    Promise.all(heavy.map(curl)).finally(() => isOver = true),
  ]);
  const seconds = (performance.now() - start) / 1000;
  start = performance.now();
  await curl([...heavy[7]!, "--range", "-16384"]);
  return [
    ...Object.keys(quick).flatMap((name, i) => [
      { name: `${name}, 99th percentile, idle`, value: idle[i]!, unit: "ms" },
      { name: "under the heavy requests", value: busy[i]!, unit: "ms", target: Math.max(50, 5 * idle[i]!) },
    ]),
    { name: "all heavy requests", value: seconds, unit: "s" },
    { name: "CPU time of the server", value: server.cpuSeconds(), unit: "s" },
    { name: "the CSV", value: sizes[0]! / 1e6, unit: "MB" },
    { name: "the GeoTIFF", value: sizes[7]! / 1e6, unit: "MB" },
    { name: "another range of it, with curl's start", value: performance.now() - start, unit: "ms" },
    { name: "peak memory of the server", value: server.peakMegabytes(), unit: "MB", target: 1000 },
  ];
};
