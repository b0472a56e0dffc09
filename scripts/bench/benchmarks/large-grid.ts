import { join } from "node:path";
import type { Benchmark, Figure } from "../benchmark.ts";
import { checkGrid, type Layout, writeGrid } from "../large-grid.ts";
import { WatchedCommand } from "../watched-command.ts";

const GRIDS: Record<string, Layout> = {
  "200 MB of netCDF-3": ["NETCDF3_CLASSIC", "f4", "depth=100,lat=501,lon=1001", "vs"],
  "500 MB of netCDF-4": ["NETCDF4", "f4", "depth=250,lat=501,lon=1001", "vs"],
};

export const run: Benchmark = async (workspace) => {
  const figures: Figure[] = [];
  for (const [name, layout] of Object.entries(GRIDS)) {
    const folder = workspace.newFolder();
    const [file, data] = [join(folder, "grid.nc"), join(folder, "data")];
    writeGrid(file, layout);
    const command = new WatchedCommand(["import", "large", file, "--data", data]);
    await command.output;
    checkGrid(data, "large", layout);
    figures.push(
      { name: `import and build ${name}`, value: command.cpuSeconds, unit: "CPU s" },
      { name: "peak memory", value: command.megabytes, unit: "MB", target: 1500 },
    );
  }
  return figures;
};
