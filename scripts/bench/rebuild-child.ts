/** Changes one station of the synthetic model, and prints the seconds to store it and rebuild. */
import { DEMO_MODEL } from "../../src/workflows/demo/install.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import type { ProfileDraws } from "../../src/posterior/posterior.ts";
import { Store } from "../../src/store/store.ts";

const store = Store.open(Deno.args[0]!);
const model = store.model(DEMO_MODEL);
const { posterior } = store.posteriors.read(model.stations()[Number(Deno.args[1])]!.hash);
const vs = posterior.profiles.vs as ProfileDraws;
vs.value = vs.value.map((speed) => speed + 0.02);
const start = performance.now();
await importStations(store, DEMO_MODEL, { stations: [posterior], units: model.manifest.units, warnings: [] });
console.log((performance.now() - start) / 1000);
store.close();
