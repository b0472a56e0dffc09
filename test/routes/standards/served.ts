import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { cross, range } from "d3-array";
import { afterAll } from "vitest";
import { createApp } from "../../../routes/app.ts";
import { importGrid } from "../../../src/workflows/import/grid.ts";
import { importStations } from "../../../src/workflows/import/stations.ts";
import { Store } from "../../../src/store/store.ts";
import { lattice, rampVs } from "../served-models.ts";

export const TITLE = `Vs <b>& "Moho"</b> ]]> Ü`;
/** Of the synthetic grids. */
export const plane = (lon, lat, z) => 3 + 0.01 * (lon - 180) + 0.02 * lat + 0.01 * z;

function grid(lon, lat, name, unit, depths, more) {
  const mean = Float32Array.from(cross(depths ?? [0], lat, lon), ([z, y, x]) => plane(x, y, z));
  const variables = { [name]: { unit, depths, mean } };
  return {
    columns: lon.length,
    rows: lat.length,
    lon,
    lat,
    variables,
    synthetic: true,
    warnings: [],
    ...more,
  };
}

/** A server on loopback, for real clients, with one model of each kind. */
export async function serveModels() {
  const folder = mkdtempSync(join(tmpdir(), "lithoscope-"));
  const store = Store.open(join(folder, "data"), { create: true });
  await importStations(store, "ramp", lattice(rampVs), { title: TITLE, credit: "A & B\u0001" });
  const [lon, lat] = [[178, 179, 180, 181, 182], [10, 11, 12]];
  await importGrid(store, "dateline", grid(lon, lat, "vs", "km/s", [0, 10, 50]));
  await importGrid(
    store,
    "phase",
    grid(lon, lat, "c", "km/s", [8, 10], { axis: { name: "period", unit: "s" } }),
  );
  await importGrid(store, "globe", grid(range(0, 360, 30), range(-90, 91, 30), "moho", "km", null));

  const app = createApp({ store });
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, app.fetch);
  afterAll(async () => {
    await server.shutdown();
    store.close();
    rmSync(folder, { recursive: true });
  });
  const env = { ...process.env, no_proxy: "127.0.0.1", NO_PROXY: "127.0.0.1" };
  return {
    app,
    folder,
    root: `http://127.0.0.1:${server.addr.port}`,
    json: async (path) => (await app.request(path)).json(),
    run: async (program, ...words) =>
      (await promisify(execFile)(program, words, { cwd: folder, env })).stdout,
  };
}
