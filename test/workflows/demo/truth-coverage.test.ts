import { distance } from "@turf/turf";
import { expect, test } from "vitest";
import { syntheticStations } from "../../../src/workflows/demo/stations.ts";
import { placesIn, truthCoverage, ZONES } from "../../../src/workflows/demo/truth-coverage.ts";
import { importStations } from "../../../src/workflows/import/stations.ts";
import { queryProfile } from "../../../src/query/profile.ts";
import { openService } from "../../acceptance/service.ts";

const { store, client } = await openService();
// From the Great Basin over the Rockies to the craton. Errors are shared, so a smaller region is too few patches.
const set = syntheticStations({ region: [-116, 34, -98, 45] });
await importStations(store, "synthetic", set, {});
const model = store.model("synthetic");

test.each(["near", "between"])(
  "%s stations, the 0.9 interval holds the true Vs 0.87 to 0.95 of the time",
  (zone) => {
    const places = placesIn(zone, set.stations);
    const { vs, moho } = truthCoverage(
      places,
      ({ lon, lat }) => queryProfile(model, { lon, lat, depths: "5:150:5" }),
    );
    expect(vs.count).toBe(30 * places.length);
    expect(vs.held).toBeGreaterThanOrEqual(0.87);
    expect(vs.held).toBeLessThanOrEqual(0.95);
    // The centre averages out some independent error, but the interval is never narrower than the stations' own. So
    // the Moho's, whose error is the least shared, is somewhat wider than its RMS error calls for: see docs/figures.md.
    expect(moho.held).toBeGreaterThanOrEqual(0.87);
    expect(moho.width / (2 * 1.645 * moho.rms)).toBeLessThan(4 / 3);
  },
);

test.each(Object.keys(ZONES))("the places %s stations are as far from them as stated", (zone) => {
  const places = placesIn(zone, set.stations).slice(0, 20);
  expect(places).toHaveLength(20);
  for (const { lon, lat } of places) {
    const km = Math.min(...set.stations.map((station) => distance([lon, lat], [station.lon, station.lat])));
    expect(km).toSatisfy((km) => km >= ZONES[zone][0] && km <= ZONES[zone][1]);
  }
});

test("the model has a quarter-degree grid, and its answers say that they are synthetic", async () => {
  const api = client("synthetic");
  expect(await api.json("")).toMatchObject({
    step: 0.25,
    synthetic: true,
    title: expect.stringMatching(/synthetic/i),
  });
  expect(await api.point(-110, 40, 30)).toMatchObject({
    synthetic: true,
    uncertainty: "posterior+interpolation",
  });
});
