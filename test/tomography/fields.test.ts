import { deviation, mean, median, range } from "d3-array";
import { expect, test } from "vitest";
import { azimuthKernels } from "../../src/tomography/anisotropy.ts";
import { leastSquaresMap } from "../../src/tomography/least-squares/method.ts";
import { runChain } from "../../src/tomography/transdimensional/chain.ts";
import { Exchange } from "../../src/tomography/transdimensional/exchange.ts";
import { Field } from "../../src/tomography/transdimensional/field.ts";
import { Fields } from "../../src/tomography/transdimensional/fields.ts";
import { nodeAt, nodePosition, planLattice } from "../../src/tomography/lattice.ts";
import { withPeriod } from "../../src/tomography/period-model.ts";
import { traceRays, travelTimes } from "../../src/tomography/rays.ts";
import { times } from "../../src/numerics/sparse.ts";
import { poseProblem } from "../../src/tomography/transdimensional/method.ts";
import { summariseChains } from "../../src/tomography/transdimensional/summary.ts";
import { mapResiduals } from "../../src/tomography/velocity-map.ts";
import { Walker } from "../../src/tomography/transdimensional/walker.ts";
import { readPathFiles } from "../../src/workflows/tomography/run.ts";
import { Random } from "../../src/numerics/random.ts";
import { DATA, testWith } from "../needs.ts";
import { syntheticPaths } from "../../scripts/checks/synthetic-paths.ts";

function sample(problem) {
  return summariseChains(problem, range(problem.chains).map((index) => runChain(problem, index)));
}

/** By Gauss and Jordan, for a positive definite matrix. */
function inverse(matrix) {
  const rows = matrix.map((row, i) => Float64Array.from([...row, ...row.map((_, j) => Number(i === j))]));
  rows.forEach((pivot, i) => {
    pivot.set(pivot.map((value) => value / pivot[i]));
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i];
      for (let j = 0; factor !== 0 && j < row.length; j++) row[j] -= factor * pivot[j];
    }
  });
  return rows.map((row) => row.slice(matrix.length));
}

test("a field's draws have the mean and variance of the exact Gaussian posterior", () => {
  const paths = syntheticPaths((lon) => 3.5 + 0.02 * (lon - 180), { stations: 12 });
  const rays = traceRays(paths, planLattice(paths, 0.4)), pixels = range(rays.nodes.length);
  expect(pixels.length).toBeGreaterThan(200);
  const [roughness, reference, weight] = [0.01, 1 / 3.5, 4];
  const delays = Float64Array.from(paths, ({ km, seconds }) => seconds - km * reference);

  const columns = pixels.map((i) => travelTimes(rays, Float64Array.from(pixels, (j) => i === j)));
  const weighed = (a, b) => weight * a.reduce((sum, value, path) => sum + value * b[path], 0);
  const strength = 1 / (roughness * reference) ** 2;
  const precision = pixels.map((i) => pixels.map((j) => weighed(columns[i], columns[j])));
  for (const i of pixels) {
    const [lon, lat] = nodePosition(rays.lattice, rays.nodes[i]), cos = Math.cos(lat * Math.PI / 180);
    precision[i][i] += 0.002 * strength;
    for (const [place, link] of [[[lon + 0.4, lat], 1 / cos], [[lon, lat + 0.4], cos]]) {
      const j = rays.pixelOf[nodeAt(rays.lattice, place)] ?? -1;
      if (j < 0) continue;
      for (const a of [i, j]) for (const b of [i, j]) precision[a][b] += (a === b ? 1 : -1) * link * strength;
    }
  }
  const covariance = inverse(precision), pulls = columns.map((column) => weighed(column, delays));

  const plan = { mesh: rays, kernels: [rays.lengths], reference, roughness, allows: () => false };
  const field = new Field(plan, new Random(1)), weights = delays.map(() => weight);
  const draws = range(4200).map(() => {
    field.draw(delays, weights);
    return field.values[0].slice();
  }).slice(200);
  const sd = (i) => Math.sqrt(covariance[i][i]);
  const misses = pixels.map((i) =>
    (mean(draws, (draw) => draw[i]) - covariance[i].reduce((sum, c, j) => sum + c * pulls[j], 0)) / sd(i)
  );
  const ratios = pixels.map((i) => deviation(draws, (draw) => draw[i]) / sd(i));
  expect(Math.max(...misses.map(Math.abs))).toBeLessThan(0.2);
  expect(mean(ratios)).toBeCloseTo(1, 1.7);
  expect(Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)))).toBeLessThan(0.1);
});

test("times kept through fields and exchanges equal a full recomputation", () => {
  const paths = syntheticPaths((_, lat, azimuth) => 3.5 + 0.02 * (lat - 44) + 0.03 * Math.cos(2 * azimuth), {
    stations: 14,
  });
  const rays = traceRays(paths, planLattice(paths, 0.25)), random = new Random(1);
  const start = { cells: 20, slowness: new Float64Array(rays.nodes.length).fill(1 / 3.5) };
  const walker = new Walker(paths, rays, { velocity: [3, 4], mostCells: 80 }, start, random);
  const fields = new Fields(paths, rays, { anisotropy: true }, random),
    exchange = new Exchange(fields.background);
  paths.forEach((_, i) => walker.residuals.setWeight(i, 1));
  fields.admitScatter();
  fields.shift(walker.residuals, start.slowness.map(() => random.normal(0, 0.003)));
  const exchanged = { birth: 0, death: 0, move: 0, value: 0 };
  for (let round = 0; round < 60; round++) {
    fields.draw(walker.residuals);
    for (const kind in exchanged) {
      walker[kind]();
      for (let i = 0; i < 30; i++) exchanged[kind] += walker[kind](exchange);
    }
  }
  const slowness = fields.background.values[0].map((value, i) =>
    value + walker.slowness[walker.cells.owner[i]]
  );
  const [cos, sin] = azimuthKernels(paths, rays).map((kernel, i) => times(kernel, fields.anisotropy()[i]));
  const errors = travelTimes(rays, slowness).map((time, i) =>
    Math.abs(paths[i].seconds - walker.residuals.of(i) - time - cos[i] - sin[i])
  );
  // The wide shapes' times are kept in single precision.
  expect(Math.max(...errors)).toBeLessThan(1e-5);
  expect(Math.min(...Object.values(exchanged))).toBeGreaterThan(10);
});

test("with the likelihood off, cells and fields together return their priors", () => {
  const problem = poseProblem(syntheticPaths(() => 3.5, { stations: 6 }), {
    step: 2,
    steps: 800_000,
    chains: 2,
  });
  Object.assign(problem, { prior: { velocity: [3.3, 3.7], mostCells: 5 }, priorOnly: true });
  const chains = [0, 1].map((index) => runChain(problem, index));
  const pooled = (of) => chains.flatMap((chain) => [...of(chain)]);
  expect(mean(pooled(({ cells }) => cells))).toBeCloseTo(3, 0.5);
  // Each is uniform in its logarithm from -4 to -1. The background and the scatter are the greater and lesser of two.
  for (
    const [name, centre, sd] of [["anisotropy", -2.5, 0.866], ["background", -2, 0.707], [
      "scatter",
      -3,
      0.707,
    ]]
  ) {
    const logarithms = pooled(({ sizes }) => sizes[name]).map(Math.log10);
    expect(Math.abs(mean(logarithms) - centre)).toBeLessThan(0.2);
    expect(Math.abs(deviation(logarithms) - sd)).toBeLessThan(0.1);
  }
});

test("exchanges alone keep the prior of the cells", () => {
  const paths = syntheticPaths(() => 3.5, { stations: 6 }), rays = traceRays(paths, planLattice(paths, 2));
  const random = new Random(3),
    start = { cells: 1, slowness: new Float64Array(rays.nodes.length).fill(1 / 3.5) };
  const walker = new Walker(paths, rays, { velocity: [3, 4], mostCells: 5 }, start, random);
  const plan = {
    mesh: rays,
    kernels: [rays.lengths],
    reference: 1 / 3.5,
    roughness: 0.1,
    allows: () => false,
  };
  const field = new Field(plan, random),
    exchange = new Exchange(field),
    none = new Float64Array(paths.length);
  const draws = range(30_000).map(() => {
    field.draw(none.slice(), none);
    for (let i = 0; i < 4; i++) walker[["birth", "death", "move", "value"][random.uint32() % 4]](exchange);
    return [walker.cells.count, 1 / walker.slowness[walker.cells.owner[0]]];
  });
  expect(Math.abs(mean(draws, ([count]) => count) - 3)).toBeLessThan(0.15);
  expect(mean(draws, ([, velocity]) => velocity)).toBeCloseTo(3.5, 1.3);
  expect(deviation(draws, ([, velocity]) => velocity)).toBeCloseTo(1 / Math.sqrt(12), 1.7);
});

test("anisotropy is recovered with its fast direction, and kept out of the velocity", () => {
  const fast = 30 * Math.PI / 180, noise = (_, random) => random.normal(0, 0.3);
  const paths = syntheticPaths((_, __, azimuth) => 3.5 * (1 + 0.02 * Math.cos(2 * (azimuth - fast))), {
    noise,
  });
  const problem = poseProblem(paths, { step: 0.4, steps: 20_000, chains: 2 }),
    { map, report } = sample(problem);
  const inside = [178, 180, 182].flatMap((lon) => [42, 44, 46].map((lat) => nodeAt(map.lattice, [lon, lat])));
  const worst = (plane, truth) => Math.max(...inside.map((node) => Math.abs(plane.mean[node] - truth)));
  expect(worst(map.anisotropy[0], 2 * Math.cos(2 * fast))).toBeLessThan(0.25);
  expect(worst(map.anisotropy[1], 2 * Math.sin(2 * fast))).toBeLessThan(0.25);
  [Math.cos, Math.sin].forEach((term, i) => {
    const own = map.anisotropy[i], averaged = map.averagedAnisotropy[i];
    expect(worst(averaged, 2 * term(2 * fast))).toBeLessThan(0.25);
    // Neighbours share their errors, so an average of some 37 gains far less than independent ones would.
    const gain = mean(inside, (node) => averaged.sd[node] / own.sd[node]);
    expect(gain).toBeLessThan(1);
    expect(gain).toBeGreaterThan(2 / Math.sqrt(37));
  });
  expect(report.significantAnisotropy).toBeGreaterThan(0.9);
  expect(worst(map, 3.5)).toBeLessThan(0.01);
  expect(worst(leastSquaresMap(problem).map, 3.5)).toBeGreaterThan(0.05);
  // The median size of a Gaussian error is 0.674 of its sd.
  expect(mean(report.noise, ({ residual }) => residual) / 0.3).toBeCloseTo(0.674, 0.8);
});

test("a model's periods may differ in whether they have anisotropy", () => {
  const lattice = { step: 1, firstColumn: 10, firstRow: 40, columns: 2, rows: 1 };
  const plane = (value) => ({ mean: new Float32Array(2).fill(value), sd: new Float32Array(2).fill(0.5) });
  const plain = { lattice, ...plane(3) }, full = { ...plain, anisotropy: [plane(1), plane(2)] };
  const both = withPeriod(withPeriod(withPeriod(undefined, 20, plain), 10, full), 30, plain);
  expect([...both.variables.anisotropy_sin.mean]).toEqual([2, 2, NaN, NaN, NaN, NaN]);
  expect([...both.variables.phase_velocity.mean]).toEqual([3, 3, 3, 3, 3, 3]);
  expect(Object.keys(withPeriod(both, 10, plain).variables)).toEqual(["phase_velocity"]);
});

testWith("data")("held-out paths of Long Valley are predicted better than by least squares", async () => {
  const [all] =
    (await readPathFiles([`${DATA}/observations/paths-long-valley/LVC_snr8_2wl_8s.dat.gz`], {}, []))
      .values();
  const held = all.filter((_, i) => i % 10 === 0);
  const problem = poseProblem(all.filter((_, i) => i % 10 > 0), { steps: 10_000, chains: 2 });
  const [ours, theirs] = [sample(problem), leastSquaresMap(problem)].map(({ map }) =>
    mapResiduals(map, held)
  );
  for (const measure of [mean, median]) {
    expect(measure(ours, Math.abs)).toBeLessThan(measure(theirs, Math.abs));
  }
});
