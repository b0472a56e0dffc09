import { statSync } from "node:fs";
import { deviation, max } from "d3-array";
import { expect, test } from "vitest";
import { withNarrowing } from "../../../src/posterior/narrowing.ts";
import { profileColumn } from "../../../src/posterior/profile-column.ts";
import { packBundle, unpackBundle } from "../../../src/workflows/demo/bundle.ts";
import { fromParameters } from "../../../src/workflows/demo/spline-station.ts";
import { depthAverages, meanOf } from "../../../src/posterior/quantity.ts";
import { readUs, US_BUNDLE } from "../../../src/workflows/demo/us.ts";
import { inverted, LIKE_US } from "./spline-stations.ts";

const likeUs = inverted(LIKE_US);
const PRIOR_ALONE = { likelihood: false, draws: 20 };
const CURVE = { rayleighPhase: { x: [10, 20], value: [3.2, 3.5], sd: [0.03, 0.03] } };

test.each([
  ["the prior of us", () => likeUs],
  ["the default prior", () => inverted({}, PRIOR_ALONE, CURVE)],
  [
    "a step and sediment of its own Vp/Vs",
    () => inverted({ crust_step: true, sediment_vpvs: [1.8, 3] }, PRIOR_ALONE),
  ],
  ["water and no sediment", () => inverted({ water_depth: 2, sediment: 0 }, PRIOR_ALONE, CURVE)],
])("parameters give back the sampler's own posterior, with %s", (_, invert) => {
  const { posterior, station } = invert();
  expect(fromParameters(JSON.parse(JSON.stringify(station)))).toEqual(withNarrowing(posterior));
});

test("parameters that another model wrote are refused", () => {
  const { moho: _, ...parameters } = likeUs.station.parameters;
  expect(() => fromParameters({ ...likeUs.station, parameters })).toThrow("not those of its prior");
});

test("a byte a parameter moves each draw, mean and sd by a small part of the posterior's width", () => {
  const { posterior, station } = likeUs, other = { ...station, id: "TA.B" };
  const bundle = unpackBundle(
    packBundle({ title: "Two\nlines", credit: "Ekström", stations: [station, other] }),
  );
  expect(bundle).toMatchObject({ title: "Two\nlines", credit: "Ekström" });
  expect(bundle.stations[1]).toEqual({ ...bundle.stations[0], id: "TA.B" });
  const found = fromParameters(bundle.stations[1]);
  expect(found.inversion).toEqual(posterior.inversion);

  const worst = (a, b, scale) => max(a, (value, i) => Math.abs(value - b[i]) / scale(i));
  for (const [name, { value }] of Object.entries(posterior.surfaces)) {
    expect(worst(value, found.surfaces[name].value, () => deviation(value))).toBeLessThan(0.02);
  }
  for (const name of ["vs", "vsv", "vsh", "xi", "vpvs"]) {
    const depths = name === "vpvs" ? [10, 20] : [0, 10, 20, 60, 100, 200];
    const [ours, theirs] = [found, posterior].map(({ profiles }) =>
      profileColumn(profiles[name], undefined, depths)
    );
    for (const moment of ["mean", "sd"]) {
      expect(worst(ours[moment], theirs[moment], (i) => theirs.sd[i])).toBeLessThan(0.01);
    }
  }
});

test("the shipped US model has converged, holds no observation, and shows the continent's known contrasts", async () => {
  const { stations, credit } = await readUs();
  expect(statSync(US_BUNDLE).size).toBeLessThan(12_000_000);
  expect(credit).toMatch(/Transportable Array.*Ekström/);
  expect(stations.length).toBeGreaterThan(1600);
  expect(stations.filter(({ inversion }) => inversion.converged).length / stations.length).toBeGreaterThan(
    0.99,
  );
  const sets = stations.flatMap(({ inversion: { fits, hk } }) => [...Object.values(fits), ...hk ? [hk] : []]);
  expect(sets.flatMap(({ value }) => value)).toEqual([]);

  const speed = (lon, lat, top, bottom) => {
    const away = (station) => Math.hypot(station.lon - lon, station.lat - lat);
    const nearest = stations.reduce((a, b) => away(b) < away(a) ? b : a);
    return meanOf(depthAverages("vs", () => [[top, bottom, 1]])(fromParameters(nearest)));
  };
  // The Basin and Range against the Superior craton; the Gulf Coast and Williston basins against the Ozark dome.
  expect(speed(-93, 47, 60, 120) - speed(-116.5, 39.5, 60, 120)).toBeGreaterThan(0.3);
  expect(speed(-91.5, 37.5, 0, 3) - speed(-92, 30, 0, 3)).toBeGreaterThan(0.5);
  expect(speed(-91.5, 37.5, 0, 3) - speed(-103, 47.8, 0, 3)).toBeGreaterThan(0.2);
});
