import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ALLOCATOR } from "../../bin/allocator.js";
import { DEMO_MODEL } from "../../src/workflows/demo/install.ts";
import { messagesOf, startChild } from "./child.ts";

export const TOKEN = "benchmark";

export interface Server extends AsyncDisposable {
  url: string;
  /** The address of the synthetic model. */
  model: string;
  /** The sum of the samples of `/metrics` whose names and labels match. */
  metric(pattern: RegExp): Promise<number>;
  /** These two need Linux. */
  peakMegabytes(): number;
  cpuSeconds(): number;
}

/** `lithoscope serve` in a process of its own, from this checkout or from another. */
export async function startServer(
  directory: string,
  flags: string[] = [],
  checkout?: string,
): Promise<Server> {
  const main = checkout ? pathToFileURL(join(checkout, "src/cli/main.ts")).href : "../../src/cli/main.ts";
  const args = ["serve", "--data", directory, "--port", "0", "--json", "--log-level", "error", ...flags];
  const child = startChild(main, args, { ...!checkout && ALLOCATOR, LITHOSCOPE_TOKEN: TOKEN });
  const { url } = await messagesOf(child)<{ url: string }>();
  const about = (file: string): string => readFileSync(`/proc/${child.pid}/${file}`, "utf8");
  return {
    url,
    model: `${url}/v1/models/${DEMO_MODEL}`,
    metric: async (pattern) =>
      (await (await fetch(`${url}/metrics`)).text()).split("\n").filter((line) => pattern.test(line))
        .reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0),
    peakMegabytes: () => Number(/VmHWM:\s*(\d+)/.exec(about("status"))![1]) * 1024 / 1e6,
    cpuSeconds: () =>
      about("stat").split(" ").slice(13, 15).reduce((sum, ticks) => sum + Number(ticks), 0) / 100,
    async [Symbol.asyncDispose](): Promise<void> {
      child.kill();
      await child.stdin.close();
      await child.status;
    },
  };
}

/** A synthetic two-layer station, as the body and headers of its `PUT`. */
export function stationUpload(lon: number, lat: number): RequestInit {
  const rows = [[0, 3.2], [40, 3.9], [40, 4.4], [150, 4.5]].map((row) => `${lon},${lat},${row},0.1,40,2`);
  return {
    method: "PUT",
    headers: { authorization: `Bearer ${TOKEN}`, "content-type": "text/csv" },
    body: ["lon,lat,depth,vs,vs_sd,moho,sediment", ...rows].join("\n"),
  };
}
