import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { createApp } from "../../routes/app.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { Store } from "../../src/store/store.ts";

export const flatVs = (_lat, depth) => 3 + 0.02 * depth;
export const rampVs = (lat, depth) => flatVs(lat, depth) + 0.1 * (lat - 38);

export function station(id, lon, lat, vs) {
  const depth = Float32Array.of(0, 60);
  const profile = {
    kind: "moments",
    depth,
    mean: depth.map((z) => vs(lat, z)),
    sd: Float32Array.of(0.1, 0.1),
  };
  return {
    id,
    lon,
    lat,
    profiles: { vs: profile },
    surfaces: { moho: { kind: "moments", mean: 30, sd: 2 } },
  };
}

/** Five by five stations a degree apart, from 38 north, with an sd of 0.1 and a Moho at 30 km. */
export function lattice(vs, west = -112) {
  const stations = Array.from({ length: 25 }, (_, i) => {
    const lon = west + i % 5;
    return station(`S${i}`, lon >= 180 ? lon - 360 : lon, 38 + Math.floor(i / 5), vs);
  });
  return { stations, units: { vs: "km/s", moho: "km" }, warnings: [] };
}

/** An app that serves `flat` and `ramp` for the tests of one file. */
export function servedModels() {
  const served = { get: (path, headers) => served.app.request(`/v1/models/${path}`, { headers }) };
  served.json = async (path) => (await served.get(path)).json();
  served.post = (path, body) =>
    served.app.request(`/v1/models/${path}`, {
      method: "POST",
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
  beforeAll(async () => {
    served.folder = mkdtempSync(join(tmpdir(), "lithoscope-test-"));
    served.store = Store.open(join(served.folder, "data"), { create: true });
    await importStations(served.store, "flat", lattice(flatVs));
    await importStations(served.store, "ramp", lattice(rampVs), { settings: { method: "linear" } });
    served.app = createApp({ store: served.store });
  });
  afterAll(() => {
    served.store.close();
    rmSync(served.folder, { recursive: true });
  });
  return served;
}
