/** Something of everything that a data directory can hold, all of it synthetic and as small as it can be. */
import { range } from "d3-array";
import { syntheticStations } from "../../src/workflows/demo/stations.ts";
import { invertStation } from "../../src/inversion/invert.ts";
import { importGrid } from "../../src/workflows/import/grid.ts";
import { importStations } from "../../src/workflows/import/stations.ts";
import { startJobs } from "../../src/jobs/service.ts";
import { removeStations } from "../../src/workflows/history/remove.ts";
import { validationReport } from "../../src/workflows/build/validation.ts";
import { thin } from "../../src/posterior/thin.ts";
import type { Store } from "../../src/store/store.ts";
import { KINDS_MODULE } from "../../src/workflows/kinds.ts";

export const FIXTURE_QUERIES: string[] = [
  "/v1/models",
  "/v1/jobs",
  ...[
    "versions",
    "stations",
    "validation",
    "profile?lon=-110&lat=40&depths=0:150:10",
    "point?lon=-110&lat=40&depth=moho-4",
  ]
    .flatMap((route) => [`/v1/models/draws/${route}`, `/v1/models/draws@1/${route}`]),
  "/v1/models/rounded/profile?lon=-110&lat=40&depths=0:150:10&level=0.99",
  "/v1/models/inverted/stations/A",
  "/v1/models/grid/profile?lon=179.5&lat=10.2&depths=0:20:5",
  "/v1/models/grid/profile?lon=179.5&lat=10.2&depths=0:20:5&variable=vp",
  "/v1/models/parts/profile?lon=3.5&lat=20.25&depths=0:2000:250",
];

export async function fillFixture(store: Store): Promise<void> {
  const set = syntheticStations({ region: [-111, 39.3, -109, 40.7] });
  const stations = set.stations.slice(0, 5).map((station) => thin(station, 6));
  await importStations(store, "draws", { ...set, stations }, { settings: { step: 2 } });
  store.history.setPinned(store.model("draws").key, true);

  removeStations(store, "draws", [stations[0]!.id]);
  const jobs = await startJobs(store, { kinds: KINDS_MODULE });
  await jobs.wait(jobs.request("build", "draws").id);
  await jobs.stop();
  for (const ref of ["draws@1", "draws@2"]) await validationReport(store, store.model(ref));

  const many = syntheticStations({ region: [-115, 36, -105, 44] });
  await importStations(store, "rounded", {
    ...many,
    stations: many.stations.map((station) => thin(station, 2)),
  }, {
    settings: { step: 10 },
  });

  const rayleighPhase = { x: [10, 20, 40], value: [3.2, 3.5, 3.9], sd: [0.05, 0.05, 0.05] };
  const inverted = invertStation({ id: "A", lon: 5, lat: 5, seed: 1, data: { rayleighPhase } });
  const one = {
    stations: [thin(inverted, 4)],
    units: { vs: "km/s", moho: "km", sediment: "km" },
    synthetic: true,
    warnings: [],
  };
  await importStations(store, "inverted", one, { settings: { step: 5 } });

  const ramp = (from: number): Float32Array => Float32Array.from({ length: 8 }, (_, i) => from + i / 10);
  await importGrid(store, "grid", {
    title: "Synthetic grid",
    synthetic: true,
    columns: 2,
    rows: 2,
    lon: [179, 181],
    lat: [10, 11],
    variables: {
      vs: { unit: "km/s", depths: [0, 20], mean: ramp(3), sd: ramp(0.1) },
      vp: {
        unit: "km/s",
        depths: null,
        nodeDepths: Float32Array.of(0, 1, 2, 3, 20, 21, 22, 23),
        mean: ramp(6),
      },
    },
    warnings: [],
  });

  // Just large enough to be stored in parts.
  const [axis, depths] = [range(32), range(2100)];
  const mean = new Float32Array(32 * 32 * depths.length).map((_, i) => 3 + (i >> 16) / 16 + i % 32 / 64);
  await importGrid(store, "parts", {
    synthetic: true,
    columns: 32,
    rows: 32,
    lon: axis,
    lat: axis,
    variables: { vs: { unit: "km/s", depths, mean } },
    warnings: [],
  });
}
