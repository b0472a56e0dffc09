/** An uncached tile, from the query to the PNG, beside GDAL and MapServer on the same slice. */
import { join } from "node:path";
import { cross, mean, range } from "d3-array";
import { DEMO_MODEL } from "../../../src/workflows/demo/install.ts";
import { querySlice } from "../../../src/query/slice.ts";
import { Store } from "../../../src/store/store.ts";
import { writeGeoTiff } from "../../../tiles/geotiff.ts";
import { resolveStyle } from "../../../tiles/style.ts";
import { renderTile } from "../../../tiles/tile.ts";
import type { Benchmark, Figure } from "../benchmark.ts";
import { cpuMs, runPeer } from "../peer.ts";

/** Zooms 4, 5 and 7, over the array and its edge. */
const TILES = [
  ...cross([4], range(2, 5), [5, 6], (...tile) => tile),
  ...cross([5], range(5, 9), range(11, 13), (...tile) => tile),
  ...cross([7], range(24, 30, 2), [47, 49], (...tile) => tile),
] as [z: number, x: number, y: number][];

export const run: Benchmark = async (workspace) => {
  const { directory } = await workspace.synthetic();
  const store = Store.open(directory);
  const model = store.model(DEMO_MODEL);
  const figures: Figure[] = [];
  // At 36 km the Moho crosses the slice, and pixels near it take the slow path.
  for (const depth of [10, 36, 100]) {
    const view = querySlice(model, { depth });
    const { min, max, colormap: { rgb } } = resolveStyle(view);
    const tif = join(directory, "slice.tif");
    await Deno.writeFile(tif, await writeGeoTiff(view, { stats: ["mean"] }));
    const order = {
      tif,
      tiles: TILES,
      min,
      max,
      colors: range(0, rgb.length, 3).map((at) => [...rgb.subarray(at, at + 3)]),
    };
    const peers = Object.entries({
      GDAL: { peer: "gdal" },
      "MapServer, palette": { peer: "mapserver", format: "png8" },
      "MapServer, RGBA": { peer: "mapserver", format: "png32" },
    }).map(([name, peer]) => ({
      name,
      ...runPeer<{ ms: number; bytes: number }>("tiles.py", { ...order, ...peer }),
    }));

    const renderAll = (): number[] =>
      TILES.map((tile) => {
        const slice = querySlice(model, { depth });
        return renderTile(slice, resolveStyle(slice), ...tile).length;
      });
    const bytes = mean(renderAll())!;
    const ms = await cpuMs(() => range(10).forEach(renderAll)) / TILES.length / 10;
    const fastest = peers.reduce((a, b) => b.ms < a.ms ? b : a);
    figures.push(
      ...[{ name: "Lithoscope", ms, bytes }, ...peers].flatMap(({ name, ms, bytes }) => [
        { name: `${depth} km: ${name}`, value: ms, unit: "ms" },
        { name: `${depth} km: ${name}, size`, value: bytes / 1000, unit: "kB" },
      ]),
      { name: `${depth} km: against the fastest peer`, value: ms / fastest.ms, unit: "times", target: 1 / 6 },
    );
  }
  store.close();
  return figures;
};
