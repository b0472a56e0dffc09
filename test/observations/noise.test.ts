import { expect, test } from "vitest";
import { PLAIN_FOURIER } from "../../src/numerics/plain-fourier.ts";
import { Random } from "../../src/numerics/random.ts";
import { rotateStack } from "../../src/observations/noise/orientation.ts";
import { addProductsPlainly, correlateBlock } from "../../src/observations/noise/products.ts";
import { PLAIN_VECTORS } from "../../src/observations/noise/plain-vectors.ts";
import { recipeOf } from "../../src/observations/noise/recipe.ts";
import { filterFor, Whitener } from "../../src/observations/noise/whitener.ts";
import { blocksOf } from "../../src/workflows/correlate/blocks.ts";

test.each([["kernel", undefined], ["plain", addProductsPlainly]])(
  "%s products give the sums over lags",
  (_, add) => {
    const layout = { size: 1024, firstBin: 0, bins: 528, lags: 20 }, components = [3, 1];
    const days = Array.from({ length: 11 }, (_, day) => day), pairs = [{ first: 0, second: 1, days }];
    const trace = (...key) =>
      ((random) => new Float64Array(200).map(() => random.normal()))(new Random(1, `${key}`));
    const [sums] = correlateBlock({ layout, components, pairs }, (station, day, into) => {
      into.fill(0);
      for (let c = 0; c < components[station]; c++) {
        const { re, im } = PLAIN_FOURIER.real(trace(station, day, c), 1024);
        into.set(re, 2 * c * 528), into.set(im, (2 * c + 1) * 528);
      }
    }, add);
    for (const [c, lag] of [[0, -20], [1, 0], [2, 7], [2, 20]]) {
      const expected = days.reduce((total, day) => {
        const second = trace(1, day, 0);
        return trace(0, day, c).reduce((sum, value, t) => sum + value * (second[t + lag] ?? 0), total);
      }, 0);
      expect(sums[41 * c + 20 + lag]).toBeCloseTo(expected, 3);
    }
  },
);

test("on a path that runs east, R is east and T is south", () => {
  const upNorthEast = Float32Array.of(1, 2, 3), end = (components) => ({ components, heading: 90 });
  const turned = rotateStack(upNorthEast, end(1), end(3)).map(([value]) => Number(value.toFixed(6)));
  expect(turned).toEqual([1, 3, -2]);
});

test("blocks hold each pair once, and a new station moves none", () => {
  const stations = Array.from(
    { length: 23 },
    (_, i) => ({ id: `S${i * 7 % 23}`, components: i % 3 ? 1 : 3 }),
  );
  const placed = (members) =>
    blocksOf(members, 8).flatMap(({ name, stations, pairs }) =>
      pairs.map(([i, j]) => [`${stations[i].id} ${stations[j].id}`, name])
    );
  expect([placed(stations).length, new Map(placed(stations)).size]).toEqual([253, 253]);
  expect(placed(stations)).toEqual(expect.arrayContaining(placed(stations.slice(0, 14))));
});

test.each([["bensen", 5], ["one-bit", 2.5]])(
  "the kernel whitens as its twin does, by %s from %f s",
  (name, shortest) => {
    const recipe = recipeOf({ recipe: name, band: [shortest, 150], maxLag: 100 }), random = new Random(1);
    const samples = new Float64Array(84_000).map((_, i) =>
      1e5 + i + random.normal(0, i % 9000 < 500 ? 90 : 3)
    );
    const [tuned, plain] = [undefined, PLAIN_VECTORS].map((vectors) =>
      new Whitener(recipe, vectors).whiten([{ samples, delay: 0.2, filter: filterFor(recipe) }], [[-1]], [[
        900,
        999,
      ]])
    );
    const power = (values) => values.reduce((sum, value) => sum + value * value, 0);
    expect(power(tuned.spectra.map((value, k) => value - plain.spectra[k])) / power(plain.spectra))
      .toBeLessThan(1e-4);
    expect(tuned.levels[0]).toBeCloseTo(plain.levels[0], 4);
  },
);
