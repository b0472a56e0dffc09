/** Prints how often the demo's 90% intervals hold the synthetic Earth. Usage: coverage.ts [method] */
import { textTable } from "../../src/cli/shell/text-table.ts";
import { DEMO_MODEL } from "../../src/workflows/demo/install.ts";
import { syntheticStations } from "../../src/workflows/demo/stations.ts";
import {
  type Coverage,
  placesIn,
  type Tally,
  truthCoverage,
  type Zone,
  ZONES,
} from "../../src/workflows/demo/truth-coverage.ts";
import { multiples } from "../../src/geo/round-step.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { queryProfile } from "../../src/query/profile.ts";
import { Store } from "../../src/store/store.ts";
import type { Method } from "../../src/volume/interpolators.ts";

const DEPTHS_KM = multiples(5, 150, 5);
/** Reported apart, because the overall figure is for the depths that cross-validation scores. */
const SHALLOW_KM = [0, 0.5, 1, 2, 3];

const directory = await Deno.makeTempDir({ prefix: "lithoscope-" });
const store = await Store.open(directory, { create: true });
try {
  const set = syntheticStations();
  await importStations(store, DEMO_MODEL, set, { settings: { method: Deno.args[0] as Method | undefined } });
  const model = store.model(DEMO_MODEL);
  const zones = Object.keys(ZONES) as Zone[];
  const measure = (depths: number[]): Coverage[] =>
    zones.map((zone) =>
      truthCoverage(
        placesIn(zone, set.stations),
        ({ lon, lat }) => queryProfile(model, { lon, lat, depths: depths.join() }),
      )
    );
  const [shallow, deep] = [measure(SHALLOW_KM), measure(DEPTHS_KM)];

  const cell = ({ held, rms, width }: Tally): string =>
    `${(100 * held).toFixed(1)}% ${rms.toFixed(3)} ${width.toFixed(3)}`;
  const byDepth = (depths: number[], coverages: Coverage[]): string[][] =>
    depths.map((km, i) => [`Vs at ${km} km`, ...coverages.map(({ byDepth }) => cell(byDepth[i]!))]);
  console.log(
    "Synthetic Earth. Each cell: truths inside the 90% interval, RMS error, mean width of the interval.\n",
  );
  console.log(
    textTable(["km from a station", ...zones.map((zone) => `${zone}, ${ZONES[zone].join(" to ")}`)], [
      ["places", ...deep.map(({ moho }) => moho.count)],
      ["Vs, 5 to 150 km", ...deep.map(({ vs }) => cell(vs))],
      ["Moho", ...deep.map(({ moho }) => cell(moho))],
      ["sediment", ...deep.map(({ sediment }) => cell(sediment))],
      ...byDepth(SHALLOW_KM, shallow),
      ...byDepth(DEPTHS_KM, deep),
    ]),
  );
} finally {
  await store.close();
  await Deno.remove(directory, { recursive: true });
}
