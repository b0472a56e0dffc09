/** A server in its own process, asked one thing at a time over loopback, until it has read the whole model. */
import { cross, range } from "d3-array";
import { DEMO_MODEL } from "../../../src/workflows/demo/install.ts";
import type { Benchmark } from "../benchmark.ts";
import { messagesOf, startChild } from "../child.ts";
import { latency, lines, places } from "../workload.ts";

/** The zoom-5 tiles over the contiguous US, at 15 depths. */
const TILES = cross(range(10, 151, 10), cross(range(4, 11), range(10, 14)));

export const run: Benchmark = async (workspace) => {
  const child = startChild("serve-child.ts", [(await workspace.synthetic()).directory]);
  const message = messagesOf(child);
  const port = await message<number>();
  const get = async (route: string): Promise<void> => {
    const response = await fetch(`http://127.0.0.1:${port}/v1/models/${DEMO_MODEL}/${route}`);
    if (!response.ok) throw new Error(`${route}: ${await response.text()}`);
    await response.arrayBuffer();
  };
  const figures = [
    ...await latency("profile", places(3000), ([lon, lat]) => get(`profile?lon=${lon}&lat=${lat}`)),
    ...await latency("1,000 km transect", lines(200), (line) => get(`transect?line=${line}`), 30),
    ...await latency("tile", TILES, ([depth, [x, y]]) => get(`tiles/5/${x}/${y}.png?depth=${depth}`)),
    ...await latency(
      "GeoTIFF of the whole model",
      range(5, 150, 10),
      (depth) => get(`slice.tif?depth=${depth}`),
    ),
    ...await latency(
      "first point of a new depth range",
      range(10, 60, 10),
      (top) => get(`point?lon=-100&lat=40&depth=${top}:${top + 5}`),
    ),
  ];
  await child.stdin.close();
  figures.push({
    name: "peak memory of the server",
    value: await message<number>(),
    unit: "MB",
    target: 500,
  });
  await child.status;
  return figures;
};
