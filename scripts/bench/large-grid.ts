import { ok } from "node:assert";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { queryPoint } from "../../src/query/point.ts";
import { Store } from "../../src/store/store.ts";

/** As write-grid.py takes them. It needs Debian's python3-netcdf4. */
export type Layout = [format: string, type: "f4" | "f8" | "i2", dimensions: string, variables: string];

export function writeGrid(path: string, layout: Layout): void {
  execFileSync("/usr/bin/python3", [
    fileURLToPath(new URL("write-grid.py", import.meta.url)),
    path,
    ...layout,
  ]);
}

/** Throws unless the model answers with what write-grid.py wrote, to within its noise, from corner to corner. */
export function checkGrid(directory: string, id: string, [, , , variables]: Layout): void {
  const store = Store.open(directory);
  try {
    for (const variable of variables.split(",")) {
      for (let i = 0; i <= 100; i++) {
        const [lon, lat, depth] = [0.4 * i, 0.2 * (37 * i % 101), 2 * (59 * i % 101)];
        const { mean } = queryPoint(store.model(id), { lon, lat, depth, variable });
        const written = (3 + lon / 100 + lat / 50 + depth / 200) * (variable === "vp" ? 1.8 : 1);
        ok(
          Math.abs(mean! - written) < 0.0012,
          `${variable} is ${mean} at ${[lon, lat, depth]}, not ${written}`,
        );
      }
    }
  } finally {
    store.close();
  }
}
