import { distance } from "@turf/turf";
import { expect, test } from "vitest";
import { syntheticEarth } from "../../../src/workflows/demo/earth.ts";
import { arraySites } from "../../../src/workflows/demo/sites.ts";
import { syntheticStations } from "../../../src/workflows/demo/stations.ts";
import { vsAt } from "../../../src/workflows/demo/column.ts";

const set = syntheticStations();
const truths = set.stations.map(({ lon, lat }) => syntheticEarth(lon, lat));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

function drawsAt({ profiles: { vs } }, depth) {
  return Array.from(vs.offsets.slice(0, -1), (i) => {
    while (vs.depth[i + 1] <= depth) i++;
    return vs.value[i] +
      (vs.value[i + 1] - vs.value[i]) * (depth - vs.depth[i]) / (vs.depth[i + 1] - vs.depth[i]);
  });
}

/** A calibrated truth is equally likely at each of the 101 ranks among 100 draws. */
function expectCalibrated(drawsOf, truthOf) {
  const ranks = set.stations.map((station, i) => {
    const truth = truthOf(truths[i]);
    return drawsOf(station).filter((value) => value < truth).length;
  });
  const between = (low, high) => mean(ranks.map((rank) => Number(rank >= low && rank <= high)));
  expect(Math.abs(between(5, 95) - 91 / 101)).toBeLessThan(0.04);
  expect(Math.abs(between(25, 75) - 51 / 101)).toBeLessThan(0.06);
}

test("about 1,700 stations lie in the contiguous US and say that they are synthetic", () => {
  expect(Math.abs(set.stations.length - 1700)).toBeLessThan(50);
  expect(new Set(set.stations.map(({ id }) => id)).size).toBe(set.stations.length);
  expect(set.stations.filter(({ lon, lat }) => lon < -125 || lon > -66 || lat < 24 || lat > 49.5)).toEqual(
    [],
  );
  expect(set).toMatchObject({ synthetic: true, title: expect.stringMatching(/synthetic/i) });
});

test("a region holds the same stations as the whole array has there", () => {
  const inside = set.stations.filter(({ lon, lat }) => lon >= -110 && lon <= -108 && lat >= 38 && lat <= 40);
  expect(inside.length).toBeGreaterThan(4);
  expect(syntheticStations({ region: [-110, 38, -108, 40] }).stations).toEqual(inside);
});

test("ten times the area holds ten times the stations", () => {
  expect(Math.abs(arraySites({ scale: 10 }).length / set.stations.length - 10)).toBeLessThan(0.2);
});

test("every draw descends to 150 km and jumps at its own sediment base and Moho", () => {
  const faulty = set.stations.filter(({ profiles: { vs }, surfaces }) =>
    surfaces.moho.value.some((moho, draw) => {
      const depth = [...vs.depth.subarray(vs.offsets[draw], vs.offsets[draw + 1])];
      const jumps = depth.filter((knot, i) => knot <= depth[i - 1]);
      return depth.at(-1) !== 150 || String(jumps) !== String([surfaces.sediment.value[draw], moho]);
    })
  );
  expect(faulty).toEqual([]);
});

test.each([0.1, 2, 15, 35, 45, 80, 145])("station posteriors are calibrated at %d km", (depth) => {
  expectCalibrated((station) => drawsAt(station, depth), (truth) => vsAt(truth, depth));
});

test.each(["moho", "sediment"])("station posteriors of %s are calibrated", (surface) => {
  expectCalibrated((station) => station.surfaces[surface].value, (truth) => truth[`${surface}Km`]);
});

test("errors are partly shared between neighbours, and not between distant stations", () => {
  const errors = set.stations.map((station, i) => mean(drawsAt(station, 100)) - vsAt(truths[i], 100));
  const correlation = (offset, lowKm, highKm) => {
    const products = set.stations.slice(offset).flatMap((station, i) => {
      const km = distance([station.lon, station.lat], [set.stations[i].lon, set.stations[i].lat]);
      return km > lowKm && km < highKm ? [errors[i] * errors[i + offset]] : [];
    });
    return mean(products) / mean(errors.map((error) => error ** 2));
  };
  expect(correlation(1, 0, 100)).toBeGreaterThan(0.3);
  expect(correlation(1, 0, 100)).toBeLessThan(0.6);
  expect(Math.abs(correlation(12, 600, Infinity))).toBeLessThan(0.15);
});
