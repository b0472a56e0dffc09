import { distance } from "@turf/turf";
import { expect, test } from "vitest";
import { chordToKm, distanceKm, positionOf, unitVector } from "../../src/geo/sphere.ts";
import { Random } from "../../src/numerics/random.ts";

const random = new Random(1);
const place = () => [random.uniform(-180, 180), random.uniform(-90, 90)];
const pairs = Array.from({ length: 300 }, () => [place(), place()]);

test("distances agree with turf's haversine", () => {
  for (const [from, to] of pairs) expect(distanceKm(from, to)).toBeCloseTo(distance(from, to), 6);
});

test("a millimetre and half a turn are both measured accurately", () => {
  const kmPerDegree = 6371.0088 * Math.PI / 180;
  expect(distanceKm([10, 45], [10, 45 + 1e-6 / kmPerDegree])).toBeCloseTo(1e-6, 11);
  expect(distanceKm([0, 0], [180 - 1e-6, 0])).toBeCloseTo((180 - 1e-6) * kmPerDegree, 8);
});

test("a chord gives the distance of its arc", () => {
  for (const [from, to] of pairs) {
    const [a, b] = [unitVector(...from), unitVector(...to)];
    expect(chordToKm(Math.hypot(...a.map((x, i) => x - b[i])))).toBeCloseTo(distance(from, to), 6);
  }
  expect(chordToKm(2 + 1e-15)).toBeCloseTo(Math.PI * 6371.0088, 6);
});

test("a vector of any length points at its position", () => {
  const [lon, lat] = positionOf([-3, 3, 3 * Math.SQRT2]);
  expect(lon).toBeCloseTo(135, 12);
  expect(lat).toBeCloseTo(45, 12);
});
