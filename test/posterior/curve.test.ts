import { expect, test } from "vitest";
import { depthOfValue, drawCurve, meanOver, topOfRock, valueAt } from "../../src/posterior/curve.ts";
import { Random } from "../../src/numerics/random.ts";
import { curve, draws } from "./examples.ts";

const CRUST = curve([[0, 3], [40, 4], [40, 4.5], [60, 4.75]]);
const OFFSHORE = curve([[0, NaN], [2, NaN], [2, 2], [12, 4]]);

test("a profile is linear, takes the deeper side of a jump, and ends at its ends", () => {
  expect([-1, 0, 10, 40, 50, 60, 60.01].map((depth) => valueAt(CRUST, depth)))
    .toEqual([NaN, 3, 3.25, 4.5, 4.625, 4.75, NaN]);
});

test("a decimal depth lands on its float32 point", () => {
  const shallow = curve([[0, 1], [0.1, 1], [0.1, 2], [0.7, 3]]);
  expect([valueAt(shallow, 0.1), valueAt(shallow, 0.7), meanOver(shallow, 0.1, 0.7)]).toEqual([2, 3, 2.5]);
});

test("a draw never reads its neighbours' points", () => {
  const middle = drawCurve(draws([[[0, 1], [50, 1]], [[10, 2], [20, 3]], [[30, 9], [90, 9]]]), 1);
  expect([5, 15, 25].map((depth) => valueAt(middle, depth))).toEqual([NaN, 2.5, NaN]);
  expect([meanOver(middle, 5, 15), meanOver(middle, 10, 20), meanOver(middle, 15, 25)]).toEqual([
    NaN,
    2.5,
    NaN,
  ]);
  expect(depthOfValue(middle, 5)).toBeNaN();
});

test("a depth average agrees with the midpoint rule", () => {
  const exact = (depth) => depth < 40 ? 3 + depth / 40 : 4.5 + (depth - 40) / 80;
  const random = new Random(4);
  for (let i = 0; i < 20; i++) {
    const [top, bottom] = [random.uniform(0, 60), random.uniform(0, 60)].sort((a, b) => a - b);
    let sum = 0;
    for (let j = 0.5; j < 1e4; j++) sum += exact(top + (bottom - top) * j / 1e4);
    expect(meanOver(CRUST, top, bottom)).toBeCloseTo(sum / 1e4, 4);
  }
});

test("a range that ends on a jump holds nothing of the other side", () => {
  expect([meanOver(CRUST, 30, 40), meanOver(CRUST, 40, 60)]).toEqual([3.875, 4.625]);
});

test("a range that is reversed, unknown or partly in water has no mean", () => {
  expect([meanOver(CRUST, 20, 10), meanOver(CRUST, NaN, 10), meanOver(OFFSHORE, 1, 5)]).toEqual([
    NaN,
    NaN,
    NaN,
  ]);
  expect(meanOver(OFFSHORE, 2, 12)).toBe(3);
});

test("a speed is first reached on a gradient, at a jump, at the top of the rock, or never", () => {
  expect([3.5, 4.2, 1, 5].map((speed) => depthOfValue(CRUST, speed))).toEqual([20, 40, 0, NaN]);
  expect([topOfRock(OFFSHORE), depthOfValue(OFFSHORE, 1), depthOfValue(OFFSHORE, 2.5)]).toEqual([2, 2, 4.5]);
});
