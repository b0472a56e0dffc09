import { along, distance, length, lineString } from "@turf/turf";
import { expect, test } from "vitest";
import { Polyline } from "../../src/geo/polyline.ts";
import { Random } from "../../src/numerics/random.ts";

const KM_PER_DEGREE = 6371.0088 * Math.PI / 180;
const VERTICES = [[160, 50], [-165, 65], [-150, 58], [-100, 70]];

test("a line across the antimeridian follows turf's great circles", () => {
  const line = new Polyline(VERTICES);
  expect(line.lengthKm).toBeCloseTo(length(lineString(VERTICES)), 6);
  for (const km of line.distances(137)) {
    expect(distance(line.at(km), along(lineString(VERTICES), km))).toBeLessThan(1e-5);
  }
});

test("samples are the multiples of the spacing and the vertices", () => {
  const distances = new Polyline([[0, 0], [1, 0], [1, 1]]).distances(50);
  const expected = [0, 50, 100, KM_PER_DEGREE, 150, 200, 2 * KM_PER_DEGREE];
  expect(distances).toEqual(expected.map((km) => expect.closeTo(km, 8)));
});

test("a vertex on a multiple of the spacing is sampled once", () => {
  expect(new Polyline([[0, 0], [1, 0], [2, 0]]).distances(KM_PER_DEGREE / 2)).toHaveLength(5);
});

test("vertices come back exactly as given", () => {
  const line = new Polyline([[240.1, 35.3], [-118.7, 36.1], [-117, 40]]);
  expect(line.vertexKm.map((km) => line.at(km))).toEqual([[-119.9, 35.3], [-118.7, 36.1], [-117, 40]]);
});

test("a repeated vertex keeps its place in the list and adds no length", () => {
  const { vertexKm } = new Polyline([[0, 0], [0, 0], [1, 0], [361, 0]]);
  expect(vertexKm).toEqual([0, 0, expect.closeTo(KM_PER_DEGREE, 8), expect.closeTo(KM_PER_DEGREE, 8)]);
});

test.each([
  [[[5, 5], [5, 5]], /zero length/],
  [[[5, 5]], /zero length/],
  [[[0, 90], [40, 90]], /zero length/],
  [[[10, 20], [-170, -20]], /antipodal/],
])("the line %j is refused", (vertices, reason) => expect(() => new Polyline(vertices)).toThrow(reason));

test("a place projects onto the nearest point of a fine scan", () => {
  const line = new Polyline(VERTICES);
  const scan = line.distances(10).map((km) => along(lineString(VERTICES), km));
  const random = new Random(3);
  for (let i = 0; i < 60; i++) {
    const place = i < 30
      ? [random.uniform(160, 260), random.uniform(45, 75)]
      : [random.uniform(-180, 180), random.uniform(-90, 90)];
    const { distanceKm, offsetKm } = line.project(...place);
    expect(offsetKm).toBeLessThan(Math.min(...scan.map((point) => distance(place, point))) + 1e-6);
    expect(distance(place, along(lineString(VERTICES), distanceKm))).toBeCloseTo(offsetKm, 4);
  }
});
