import { expect, test } from "vitest";
import { KNOTS, PROBABILITIES, SCORES } from "../../src/posterior/knots.ts";
import { Mixture } from "../../src/posterior/mixture.ts";
import { normalCdf } from "../../src/numerics/normal.ts";
import { Random } from "../../src/numerics/random.ts";

function quantilesOf(mixture) {
  const out = new Float64Array(KNOTS);
  mixture.quantiles(out);
  return out;
}

/** Each quantile holds its probability to within a share of the nearer tail. */
function expectProbabilities(quantiles, cdf, share, [first, last] = [0, KNOTS - 1]) {
  for (let k = first; k <= last; k++) {
    const p = PROBABILITIES[k];
    expect(Math.abs(cdf(quantiles[k]) - p) / Math.min(p, 1 - p), `at ${p}`).toBeLessThan(share);
  }
}

test("a Gaussian plus an error is a Gaussian with the variances added", () => {
  const mixture = new Mixture();
  mixture.add(2, 3.5, 0.03, null, 0, 0.04 ** 2);
  expect([...quantilesOf(mixture)]).toEqual([...SCORES].map((z) => expect.closeTo(3.5 + 0.05 * z, 12)));
});

test("mixtures of Gaussians have the quantiles of their closed form", () => {
  const random = new Random(7);
  const mixture = new Mixture();
  for (let round = 0; round < 200; round++) {
    const parts = Array.from({ length: round % 50 === 0 ? 100 : 2 + round % 4 }, () => ({
      weight: random.uniform(),
      mean: random.normal(4, 0.2),
      sd: random.uniform(0.01, 0.2),
    }));
    mixture.clear();
    for (const { weight, mean, sd } of parts) mixture.add(weight, mean, sd, null, 0, 0);
    const average = (of) =>
      parts.reduce((sum, part) => sum + part.weight * of(part), 0) /
      parts.reduce((sum, { weight }) => sum + weight, 0);
    const centre = average(({ mean }) => mean);
    expect(mixture.mean).toBeCloseTo(centre, 12);
    expect(mixture.sd ** 2).toBeCloseTo(average(({ mean, sd }) => sd ** 2 + (mean - centre) ** 2), 12);
    expectProbabilities(
      quantilesOf(mixture),
      (x) => average(({ mean, sd }) => normalCdf((x - mean) / sd)),
      0.05,
    );
  }
});

test.each([0.1, 0.5, 2])("a skewed shape plus an error of %d sd agrees with Monte Carlo", (ratio) => {
  const mean = Math.exp(0.5 ** 2 / 2);
  const sd = mean * Math.sqrt(Math.exp(0.5 ** 2) - 1);
  const mixture = new Mixture();
  mixture.add(1, mean, sd, SCORES.map((z) => Math.exp(0.5 * z) - mean), 0, (ratio * sd) ** 2);
  const random = new Random(8);
  const sample = Float64Array.from(
    { length: 200_000 },
    () => Math.exp(0.5 * random.normal()) + random.normal(0, ratio * sd),
  );
  const cdf = (x) => sample.reduce((count, value) => count + (value < x), 0) / sample.length;
  expectProbabilities(quantilesOf(mixture), cdf, 0.1, [2, 14]);
});

test("two modes stay two modes under a small error", () => {
  const shape = PROBABILITIES.map((p) => 0.35 * Math.sign(p - 0.5));
  const mixture = new Mixture();
  mixture.add(1, 4.15, 0.35, shape, 0, 0.01 ** 2);
  const quantiles = quantilesOf(mixture);
  expect(quantiles[PROBABILITIES.indexOf(0.05)]).toBeCloseTo(3.8 - 0.0128, 2);
  expect(quantiles[PROBABILITIES.indexOf(0.95)]).toBeCloseTo(4.5 + 0.0128, 2);
});

test("exact values give exact quantiles", () => {
  const mixture = new Mixture();
  for (const value of [3.5, 3.5]) mixture.add(1, value, 0, null, 0, 0);
  expect([...quantilesOf(mixture)]).toEqual(Array(KNOTS).fill(3.5));
  mixture.add(1, 4.5, 0, null, 0, 0);
  expect([...quantilesOf(mixture)]).toEqual(
    [...PROBABILITIES].map((p) => expect.closeTo(p < 2 / 3 ? 3.5 : 4.5, 6)),
  );
});
