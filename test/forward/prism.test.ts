import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { attractionBelow } from "../../src/forward/prism.ts";
import { DATA, testWith } from "../needs.ts";

const FOLDER = join(DATA, "reference", "gravity-prisms");
const rowsOf = (name) =>
  readFileSync(join(FOLDER, name), "utf8").trim().split("\n").slice(1).map((line) =>
    line.split(",").map(Number)
  );

testWith("data")("prisms match GMT's gravprisms and quadrature", () => {
  const prisms = rowsOf("prisms.csv"), points = rowsOf("gz.csv");
  expect(points).toHaveLength(48);
  for (const [prism, x, y, z, ...expected] of points) {
    const [, east, north, bottom, top, width, length, density] = prisms[prism - 1];
    const footprint = [
      east - width / 2 - x,
      east + width / 2 - x,
      north - length / 2 - y,
      north + length / 2 - y,
    ].map((metres) => metres / 1000);
    const mgal = density / 1000 *
      (attractionBelow(footprint, (z - top) / 1000) - attractionBelow(footprint, (z - bottom) / 1000));
    for (const value of expected) expect(Math.abs(mgal / value - 1)).toBeLessThan(1e-6);
  }
});

test("a wide prism at the surface is a Bouguer slab, and a quarter of one from its corner", () => {
  const pull = (footprint) => attractionBelow(footprint, 0) - attractionBelow(footprint, 1);
  expect(pull([-1e5, 1e5, -1e5, 1e5])).toBeCloseTo(41.936, 2);
  expect(pull([0, 1e5, -1e5, 0])).toBeCloseTo(41.936 / 4, 2);
});
