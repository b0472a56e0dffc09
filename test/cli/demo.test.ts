import { expect, test, vi } from "vitest";
import { syntheticStations } from "../../src/workflows/demo/stations.ts";
import { importStations, storeStations } from "../../src/workflows/import/stations.ts";
import { flatVs, lattice } from "../routes/served-models.ts";
import { scratchStore } from "../store/scratch-store.ts";
import { startServer } from "./server-process.ts";

test("demo serves before synthetic is built, and finishes it after being stopped half way", async () => {
  // A user's own us is left alone, and a coarse step keeps the other build short.
  const store = scratchStore();
  await importStations(store, "us", lattice(flatVs));
  const few = syntheticStations({ region: [-111, 39, -109, 41] });
  storeStations(store, "synthetic", few, { build: false, settings: { step: 5 } });

  const first = await startServer(store.directory, [], {}, ["demo"]);
  expect(first.line).toBe(`Serving us at ${first.url}`);
  expect((await first.json("/v1/models/us/point?lon=-110&lat=40&depth=10")).mean).toBeCloseTo(3.2, 5);
  await vi.waitFor(() => expect(store.history.keys("synthetic")).toHaveLength(1), {
    timeout: 90_000,
    interval: 20,
  });
  await first.signal("SIGKILL");
  expect(store.modelIds()).toEqual(["us"]);

  const second = await startServer(store.directory, [], {}, ["demo", "--json"]);
  expect(JSON.parse(second.line).models).toEqual(["synthetic", "us"]);
  expect(await second.json("/v1/models/synthetic")).toMatchObject({ stationCount: 1683 });
  expect(await second.signal("SIGINT")).toBe(0);
  expect(store.versions("synthetic")).toHaveLength(1);
  expect(second.log.filter((line) => line.includes('"level":"error"'))).toEqual([]);
}, 180_000);
