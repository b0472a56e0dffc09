/** Imports and builds the synthetic model, and prints what that cost. Usage: build-child.ts directory scale */
import { DEMO_MODEL } from "../../src/workflows/demo/install.ts";
import { syntheticStations } from "../../src/workflows/demo/stations.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { Store } from "../../src/store/store.ts";
import { peakMegabytes } from "./peak-memory.ts";
import type { BuildCost } from "./workspace.ts";

const store = await Store.open(Deno.args[0]!, { create: true });
const set = syntheticStations({ scale: Number(Deno.args[1]) });
const start = performance.now();
await importStations(store, DEMO_MODEL, set, {});
const seconds = (performance.now() - start) / 1000;
await store.close();
console.log(
  JSON.stringify({ stations: set.stations.length, seconds, megabytes: peakMegabytes() } satisfies BuildCost),
);
