import { cross, range } from "d3-array";
import { expect, test } from "vitest";
import { fitVariograms } from "../../src/volume/fit-variogram.ts";
import { kriging } from "../../src/volume/kriging.ts";
import { Network } from "../../src/volume/network.ts";
import { Random } from "../../src/numerics/random.ts";

const networkOf = (places) => new Network(places.map(([lon, lat], id) => ({ id, lon, lat })));
const LATTICE = networkOf(cross(range(0, 2, 0.1), range(-1, 1, 0.1)));
const fit = (valueAt) => {
  const values = LATTICE.sites.map(({ lon, lat }) => Float32Array.of(valueAt(lon, lat)));
  return fitVariograms(LATTICE, [[0]], (site) => values[site])[0];
};

test("with a linear variogram on a line, kriging is a Brownian bridge", () => {
  const network = networkOf([[0, 0], [0.1, 0], [0.2, 0], [0.3, 0]]);
  const around = network.around(0.125, 0, 4);
  const { weight, variance } = kriging.weigh(around, [0, 1, 2, 3], { exponent: 1, nugget: 0 });
  expect([...weight]).toEqual([0.75, 0.25, 0, 0].map((share) => expect.closeTo(share, 5)));
  const [a, b] = [around.distance(0), around.distance(1)];
  expect(variance).toBeCloseTo(2 * a * b / (a + b), 5);
});

test("noise asks for a nugget, and a smooth field does not", () => {
  const random = new Random(1);
  expect(fit(() => random.normal()).nugget).toBeGreaterThanOrEqual(1);
  expect(fit((lon, lat) => Math.sin(2 * lon) * Math.cos(2 * lat)).nugget).toBe(0);
});

test("along a margin, distances are a third of those across it", () => {
  const margin = (lon, lat) => Math.tanh((lon - 1 - lat) / 0.05);
  expect(fit(margin).grainDepths).toEqual([0]);
  const around = LATTICE.around(1, 0, 24);
  const means = Array.from(
    around.sites,
    (site) => Float32Array.of(margin(LATTICE.sites[site].lon, LATTICE.sites[site].lat)),
  );
  const rankOf = (lon, lat) =>
    around.sites.findIndex((site) =>
      Math.hypot(LATTICE.sites[site].lon - lon, LATTICE.sites[site].lat - lat) < 1e-6
    );
  const { distance } = around.grain.distances(means, [0]);
  expect(distance(rankOf(1.1, -0.1)) / distance(rankOf(1.1, 0.1))).toBeCloseTo(3, 1);
});
