/** Batches, transects and COG beside the usual tools. The peers give the mean alone, or copy finished bands. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DEMO_MODEL } from "../../../src/workflows/demo/install.ts";
import { queryPoints } from "../../../src/query/point.ts";
import { querySlice } from "../../../src/query/slice.ts";
import { queryTransect } from "../../../src/query/transect.ts";
import { Random } from "../../../src/numerics/random.ts";
import { Store } from "../../../src/store/store.ts";
import { writeGeoTiff } from "../../../tiles/geotiff.ts";
import type { Benchmark, Figure } from "../benchmark.ts";
import { cpuMs, runPeer } from "../peer.ts";
import { lines, places } from "../workload.ts";

function beside(name: string, ours: number, peer: string, theirs: number): Figure[] {
  return [
    { name: `${name}: Lithoscope`, value: ours, unit: "ms" },
    { name: `${name}: ${peer}`, value: theirs, unit: "ms" },
    { name: `${name}: ratio`, value: ours / theirs, unit: "times", target: 1 },
  ];
}

export const run: Benchmark = async (workspace) => {
  const { directory } = await workspace.synthetic();
  const store = Store.open(directory);
  const model = store.model(DEMO_MODEL);
  const [netcdf, tif] = [join(directory, "volume.nc"), join(directory, "bands.tif")];
  const main = fileURLToPath(new URL("../../../src/cli/main.ts", import.meta.url));
  const args = ["run", "-A", main, "export", DEMO_MODEL, netcdf, "--no-quantiles", "--data", directory];
  await new Deno.Command(Deno.execPath(), { args }).output();

  const figures: Figure[] = [];
  const random = new Random(1, "depths");
  const sections = lines(20);
  const transects = sections.map((line) => queryTransect(model, { line })).map(({ lon, lat, depth }) => ({
    lon,
    lat,
    depth,
  }));
  for (const count of [10_000, 100_000]) {
    const points = places(count).map(([lon, lat]) => [lon, lat, random.uniform(0, 150)] as const);
    const peer = runPeer<{ batch: number; transect: number }>("sample.py", { netcdf, points, transects });
    figures.push(
      ...beside(`${count} points`, await cpuMs(() => queryPoints(model, { points })), "xarray", peer.batch),
    );
    if (count < 100_000) continue;
    const ms = await cpuMs(() => sections.forEach((line) => queryTransect(model, { line })));
    figures.push(...beside("1,000 km transect", ms / sections.length, "xarray", peer.transect));
  }
  for (const resolution of [0.25, 0.05]) {
    const write = (): Uint8Array | Promise<Uint8Array> =>
      writeGeoTiff(querySlice(model, { depth: 30 }), { resolution });
    const file = await write();
    await Deno.writeFile(tif, file);
    const peer = runPeer<{ ms: number; bytes: number }>("cog.py", { tif });
    figures.push(
      ...beside(`COG at ${resolution} degree`, await cpuMs(write), "GDAL", peer.ms),
      {
        name: `COG at ${resolution} degree: size against GDAL's`,
        value: file.length / peer.bytes,
        unit: "times",
      },
    );
  }
  store.close();
  return figures;
};
