import { expect, test } from "vitest";
import { locateProbability, PROBABILITIES, SCORES } from "../../src/posterior/knots.ts";
import { normalCdf, normalDensity, normalQuantile } from "../../src/numerics/normal.ts";

// From Python's statistics.NormalDist.
const TABLE = [[0.5, 0], [0.75, 0.6744897501960817], [0.95, 1.6448536269514715], [0.001, -3.090232306167813]];

test.each(TABLE)("probability %d is at %d standard deviations", (p, z) => {
  expect(normalQuantile(p)).toBeCloseTo(z, 10);
  expect(normalCdf(z)).toBeCloseTo(p, 13);
});

test("the density is the slope of the distribution", () => {
  for (const z of [-4, -1, 0, 0.3, 2.5]) {
    expect(normalDensity(z)).toBeCloseTo((normalCdf(z + 1e-5) - normalCdf(z - 1e-5)) / 2e-5, 8);
  }
});

test("the knots are symmetric, so equal-tailed intervals end on two of them", () => {
  PROBABILITIES.forEach((p, k) => expect(p + PROBABILITIES.at(-1 - k)).toBeCloseTo(1, 14));
});

test.each([1e-5, 0.001, 0.0123, (1 - 0.9) / 2, 0.5, 0.7, 0.999, 0.9999])(
  "reading a Gaussian's knots at %d gives its exact quantile",
  (p) => {
    const { knot, fraction } = locateProbability(p);
    expect(normalCdf(SCORES[knot] + fraction * (SCORES[knot + 1] - SCORES[knot]))).toBeCloseTo(p, 11);
  },
);
