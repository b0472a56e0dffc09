import { expect, test } from "vitest";
import { SampleSummary } from "../../src/posterior/sample-summary.ts";
import { Random } from "../../src/numerics/random.ts";

function summarise(values, weights) {
  const summary = new SampleSummary(values.length, weights && Float32Array.from(weights));
  return summary.load(Float64Array.from(values)) ? summary : null;
}

/** Hyndman and Fan's definition 2: the inverse of the empirical distribution, averaged on its steps. */
function quantile(values, percent) {
  const sorted = values.toSorted((a, b) => a - b);
  const rank = values.length * percent / 100;
  return Number.isInteger(rank) ? (sorted[rank - 1] + sorted[rank]) / 2 : sorted[Math.floor(rank)];
}

test("the textbook sample has mean 5 and sd 2", () => {
  expect(summarise([9, 2, 4, 5, 4, 7, 4, 5])).toMatchObject({ mean: 5, sd: 2 });
});

test("weighted draws give what the repeated draws give", () => {
  const random = new Random(5);
  const values = Array.from({ length: 37 }, () => random.normal());
  const weights = values.map(() => Math.ceil(random.uniform(0, 6)));
  const repeated = values.flatMap((value, i) => Array(weights[i]).fill(value));
  const summary = summarise(values, weights);
  const mean = repeated.reduce((sum, value) => sum + value) / repeated.length;
  expect(summary.mean).toBeCloseTo(mean, 12);
  expect(summary.sd).toBeCloseTo(
    Math.hypot(...repeated.map((v) => v - mean)) / Math.sqrt(repeated.length),
    12,
  );
  for (let percent = 1; percent < 100; percent++) {
    expect(summary.quantile(percent / 100)).toBe(quantile(repeated, percent));
  }
});

test.each([20, 1000])("%d draws can be loaded again and again, with gaps", (count) => {
  const random = new Random(6);
  const summary = new SampleSummary(count);
  for (let round = 0; round < 6; round++) {
    const values = Array.from(
      { length: count },
      () => random.uniform() < 0.1 * (round % 3) ? NaN : random.normal(),
    );
    expect(summary.load(Float64Array.from(values))).toBe(true);
    const known = values.filter((value) => !Number.isNaN(value));
    for (const percent of [5, 50, 95]) expect(summary.quantile(percent / 100)).toBe(quantile(known, percent));
  }
});

test("there is no data where most of the weight has none", () => {
  expect(summarise([NaN, 3, 4], [5, 1, 1])).toBeNull();
  expect(summarise([NaN, NaN, 4], [1, 1, 5]).mean).toBe(4);
});

test("a single draw states no error", () => expect(summarise([3.5]).sd).toBeNaN());
