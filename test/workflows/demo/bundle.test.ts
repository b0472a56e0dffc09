import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packBundle, unpackBundle } from "../../../src/workflows/demo/bundle.ts";
import { US_BUNDLE } from "../../../src/workflows/demo/install.ts";
import { syntheticStations } from "../../../src/workflows/demo/stations.ts";
import { depthAverages, meanOf } from "../../../src/posterior/quantity.ts";

test("a bundle gives back its draws to within its rounding, with each jump still at its Moho", () => {
  const set = syntheticStations({ region: [-111, 39, -109, 41] });
  const unpacked = unpackBundle(packBundle(set));
  expect(unpacked).toMatchObject({ title: set.title, synthetic: true, units: set.units });
  const worst = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
  set.stations.forEach(({ id, profiles: { vs } }, i) => {
    const { profiles: { vs: found }, surfaces: { moho }, ...station } = unpacked.stations[i];
    expect([station.id, found.offsets]).toEqual([id, vs.offsets]);
    expect(worst(vs.depth, found.depth)).toBeLessThan(0.0051);
    expect(worst(vs.value, found.value)).toBeLessThan(0.00101);
    expect(found.depth.subarray(0, found.offsets[1]).filter((km) => km === moho.value[0])).toHaveLength(2);
  });
});

test("the shipped US model has converged, holds no observation, and shows the continent's known contrasts", () => {
  const bytes = readFileSync(US_BUNDLE);
  const { stations, credit } = unpackBundle(bytes);
  expect(bytes.length).toBeLessThanOrEqual(8_000_000);
  expect(credit).toMatch(/Ekström.*surface waves alone/);
  expect(stations.filter(({ inversion }) => inversion.converged).length / stations.length)
    .toBeGreaterThanOrEqual(0.95);
  expect(stations.flatMap(({ inversion }) => inversion.fits.rayleighPhase.value)).toEqual([]);

  const speed = (lon, lat, top, bottom) => {
    const away = (station) => Math.hypot(station.lon - lon, station.lat - lat);
    const nearest = stations.reduce((a, b) => away(b) < away(a) ? b : a);
    return meanOf(depthAverages("vs", () => [[top, bottom, 1]])(nearest));
  };
  // The Basin and Range against the Superior craton; the Gulf Coast and Williston basins against the Ozark dome.
  expect(speed(-93, 47, 60, 120) - speed(-116.5, 39.5, 60, 120)).toBeGreaterThan(0.3);
  expect(speed(-91.5, 37.5, 0, 3) - speed(-92, 30, 0, 3)).toBeGreaterThan(0.5);
  expect(speed(-91.5, 37.5, 0, 3) - speed(-103, 47.8, 0, 3)).toBeGreaterThan(0.2);
});
