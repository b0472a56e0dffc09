import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { csvFormat } from "d3-dsv";
import { afterAll, expect } from "vitest";
import { createApp } from "../../routes/app.ts";
import { readBytes } from "../../src/formats/models/read.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { Store } from "../../src/store/store.ts";

/** An empty data directory behind the HTTP interface, removed when the test file ends. */
export async function openService() {
  const directory = mkdtempSync(join(tmpdir(), "lithoscope-"));
  const store = await Store.open(directory, { create: true });
  const app = createApp({ store });
  afterAll(async () => {
    await store.close();
    rmSync(directory, { recursive: true });
  });

  function client(id) {
    const request = (route, query = {}, init) =>
      app.request(`/v1/models/${id}${route}?${new URLSearchParams(query)}`, init);
    async function ok(...parts) {
      const response = await request(...parts);
      expect(response.status, response.ok ? "" : await response.text()).toBe(200);
      return response;
    }
    const json = async (...parts) => (await ok(...parts)).json();
    return {
      id,
      request,
      json,
      bytes: async (...parts) => new Uint8Array(await (await ok(...parts)).arrayBuffer()),
      point: (lon, lat, depth, query) =>
        json("/point", { lon, lat, ...(depth === undefined ? {} : { depth }), ...query }),
      points: (points, query) =>
        json("/points", query, {
          method: "POST",
          headers: { "content-type": "application/json" },
          body: JSON.stringify({ points }),
        }),
    };
  }

  let count = 0;
  /** Imports rows of the plain table as a new model. */
  async function add(rows, options = {}) {
    const id = `model-${++count}`;
    const set = await readBytes(new TextEncoder().encode(csvFormat(rows)), "stations.csv");
    await importStations(store, id, set, options);
    return client(id);
  }

  return { directory, store, client, add };
}
