import { equal, match, ok } from "node:assert/strict";
import { cross, range } from "d3-array";
import { LimitError } from "../../../src/errors.ts";
import { usedStations } from "../../../src/posterior/summary.ts";
import { Store } from "../../../src/store/store.ts";
import { planGridFor } from "../../../src/volume/plan.ts";
import { checkGrid, type Layout, writeGrid } from "../../bench/large-grid.ts";
import { depths, thousandRegions } from "./inputs.ts";
import type { Cases, Trial } from "./trial.ts";

async function importLarge(trial: Trial, layout: Layout): Promise<string> {
  const [file, data] = [trial.path("grid.nc"), trial.path("data")];
  writeGrid(file, layout);
  await trial.run(data, "import large", file);
  checkGrid(data, "large", layout);
  return data;
}

/** Builds stations at the finest step that is allowed for them. */
async function buildFinest(trial: Trial, places: number[][]): Promise<void> {
  const rows = cross(
    places,
    range(0, 151, 10),
    ([lon, lat], km) => [lon, lat, km, 3.5 + km / 200 + Math.sin(lon! + lat!) / 9, 0.05],
  );
  const data = trial.path("data");
  await trial.run(
    data,
    "import fine --no-build",
    trial.write("fine.csv", ["lon,lat,depth,vs,vs_sd", ...rows].join("\n")),
  );
  const store = Store.open(data);
  const { units, settings } = store.models.get("fine").facts;
  const stations = usedStations(store.posteriors.ofModel("fine", units), settings);
  let [refused, step] = [0.001, 0.1];
  while (step / refused > 1.005) {
    const middle = Math.sqrt(refused * step);
    try {
      planGridFor(stations, { ...settings, step: middle });
      step = middle;
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      refused = middle;
    }
  }
  store.close();
  match(await trial.start(data, `build fine --step ${step}`), /Interpolating|Built/);
}

export const COMMAND_CASES: Cases = {
  async "grid values, rebuild and backup"(trial): Promise<void> {
    const layout: Layout = ["NETCDF3_64BIT_OFFSET", "f4", "depth=400,lat=500,lon=1000", "vs"];
    await trial.run(await importLarge(trial, layout), "backup", trial.path("backup"));
    await trial.run(trial.path("backup"), "build large");
    checkGrid(trial.path("backup"), "large", layout);
  },
  "grid values, packed and turned": (trial) =>
    importLarge(trial, ["NETCDF4", "i2", "lon=1000,lat=500,depth=200", "vs,vp"]),
  "grid nodes, published": (trial) =>
    importLarge(trial, ["NETCDF4", "f4", "depth=25,lat=2000,lon=4000", "vs"]),
  "grid nodes near stations": (trial) => buildFinest(trial, cross(range(12), range(12))),
  "grid nodes in all": (trial) =>
    buildFinest(
      trial,
      cross([0, 0.3, 0.6, 40, 40.3, 40.6], [0, 0.3, 0.6], (x, y) => [x, y + (x < 40 ? 0 : 40)]),
    ),

  async "static tiles"(trial): Promise<void> {
    // Each depth has 132 tiles, so these are 199,980.
    await trial.start(
      await trial.inputs.with("wide"),
      `tiles wide --zoom 7 --depths ${depths(1515)}`,
      trial.path("site"),
    );
  },
  async "netCDF variable"(trial): Promise<void> {
    await trial.start(
      await trial.inputs.with("wide"),
      `export wide --depths ${depths(3579)}`,
      trial.path("wide.nc"),
    );
  },
  async "run file nodes"(trial): Promise<void> {
    const run =
      `[[data]]\nkind = "rayleigh-phase"\nmodel = "maps"\n[grid]\nspacing_km = 2.5\nbounds = [0, 0, 10, 10]\n`;
    await trial.start(await trial.inputs.with("maps"), "invert nodes", trial.write("run.toml", run));
  },
  async "phase-velocity map nodes"(trial): Promise<void> {
    const places = cross(range(0, 9, 2), range(0, 9, 2));
    const rows = places.flatMap((from, i) =>
      places.slice(i + 1).map((to) => [from, to, 20, 3.5 + Math.sin(i) / 20])
    );
    const paths = trial.write("paths.csv", ["lon1,lat1,lon2,lat2,period,velocity", ...rows].join("\n"));
    await trial.start(trial.path("data"), "tomography fine --step 0.021", paths);
  },

  async "analysis regions"(trial): Promise<void> {
    const file = trial.write("boxes.geojson", thousandRegions());
    const answer = await trial.run(
      await trial.inputs.with("wide"),
      `regions wide --json --depths ${depths(13)}`,
      file,
    );
    equal(JSON.parse(answer).regions.length, 1000);
  },
  async "analysis composition"(trial): Promise<void> {
    const rocks = "--felsic 3.5,0.1 --mafic 3.9,0.1 --reference-pressure 600";
    await trial.start(await trial.inputs.with("wide"), `composition wide ${rocks} --depths 2:20:2`);
  },
  async "analysis difference"(trial): Promise<void> {
    await trial.run(await trial.inputs.with("wide"), `assess wide --minus wide --depths ${depths(66)}`);
  },
  async "analysis clusters"(trial): Promise<void> {
    const answer = await trial.run(
      await trial.inputs.with("wide"),
      `cluster wide --json --count 100 --depths ${depths(133)}`,
    );
    equal(JSON.parse(answer).clusters.length, 100);
  },
  async "forward model"(trial): Promise<void> {
    const layers = range(512).map((i) =>
      [i < 511 ? 0.5 : 0, 5.5 + i / 200, 3.2 + i / 400, 2.7 + i / 800].join(" ")
    );
    const file = trial.write("layers.txt", ["thickness vp vs density", ...layers].join("\n"));
    const periods = range(2048).map((i) => 5 + i / 32);
    const answer = await trial.run(trial.path("data"), `forward --json --periods ${periods}`, file);
    ok(answer.includes(String(periods.at(-1))));
  },
};
