import { expect, test } from "vitest";
import { Random } from "../../src/numerics/random.ts";

const COUNT = 200_000;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const normals = (random) => Array.from({ length: COUNT }, () => random.normal());
// Four standard errors of a mean of unit-variance terms.
const TOLERANCE = 4 / Math.sqrt(COUNT);

test("a seed and a key always give the same stream", () => {
  expect(normals(new Random(7, "a")).slice(0, 50)).toEqual(normals(new Random(7, "a")).slice(0, 50));
});

test("successive uniform values fill the unit square evenly", () => {
  const random = new Random(0);
  const cells = new Array(400).fill(0);
  for (let i = 0; i < COUNT; i++) {
    cells[20 * Math.floor(random.uniform(0, 20)) + Math.floor(random.uniform(0, 20))]++;
  }
  const chiSquared = cells.reduce((sum, count) => sum + (count - COUNT / 400) ** 2 / (COUNT / 400), 0);
  expect(Math.abs(chiSquared - 399)).toBeLessThan(4 * Math.sqrt(2 * 399));
});

test("normal values follow the tabulated distribution into its tails", () => {
  const values = normals(new Random(1));
  for (const [z, p] of [[-3.0902, 0.001], [-1.6449, 0.05], [0, 0.5], [0.6745, 0.75], [2.3263, 0.99]]) {
    const below = mean(values.map((value) => Number(value < z)));
    expect(Math.abs(below - p)).toBeLessThan(TOLERANCE * Math.sqrt(p * (1 - p)));
  }
  expect(Math.abs(mean(values.slice(1).map((value, i) => value * values[i])))).toBeLessThan(TOLERANCE);
});

test("neighbouring seeds and keys give uncorrelated streams", () => {
  const first = normals(new Random(1, 11));
  for (const other of [new Random(2, 11), new Random(1, 12), new Random(11, 1)]) {
    expect(Math.abs(mean(normals(other).map((value, i) => value * first[i])))).toBeLessThan(TOLERANCE);
  }
});

test("the first value is uniform over consecutive keys", () => {
  const firsts = Array.from({ length: 20_000 }, (_, key) => new Random(1, key).uniform() - 0.5);
  expect(Math.abs(mean(firsts))).toBeLessThan(4 / Math.sqrt(12 * 20_000));
  expect(Math.abs(mean(firsts.slice(1).map((value, i) => 12 * value * firsts[i])))).toBeLessThan(0.03);
});
