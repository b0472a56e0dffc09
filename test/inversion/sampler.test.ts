import { expect, test } from "vitest";
import { calibrate, quantities, syntheticStation, uniformity } from "../../scripts/checks/calibrate.ts";
import { emptyLayers } from "../../src/forward/layers.ts";
import { listDataSets } from "../../src/inversion/data-sets.ts";
import { checkStation, invertStation } from "../../src/inversion/invert.ts";
import { createPredictor } from "../../src/inversion/predictor.ts";
import { checkOptions } from "../../src/inversion/samplers.ts";
import { setUp } from "../../src/inversion/spline/setup.ts";
import { invertOnThreads } from "../../src/workflows/invert/chains.ts";
import { Random } from "../../src/numerics/random.ts";

const LONG = 120_000;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const column = (posterior, name) => quantities(posterior).map((draw) => draw[name]);
/** Few parameters, so that a station takes a moment. */
const SMALL = {
  sediment: 0,
  crust_splines: 3,
  crust_vs: [3.2, 4],
  mantle_vs: 4.5,
  deep_vs: 4.7,
  moho: [25, 55],
};
const small = (sampler = {}) =>
  syntheticStation(0, { seed: 1, periods: [10, 20, 40], options: { prior: SMALL, sampler } }).problem;

/** The Kolmogorov-Smirnov distance. */
function distance(a, b) {
  const below = (list, at) => list.filter((value) => value <= at).length / list.length;
  return Math.max(...a.map((at) => Math.abs(below(a, at) - below(b, at))));
}

/** Exact draws of the posterior: uniform points, kept in proportion to a likelihood that is at most 1. */
function byRejection(problem, count) {
  const { space, likelihood } = setUp(checkStation(problem)), random = new Random(9), columns = [];
  const evaluate = likelihood.createEvaluator(), residuals = new Float64Array(likelihood.size);
  while (columns.length < count) {
    const x = Float64Array.from(space.names, () => random.uniform());
    if (!space.allows(x) || Math.log(random.uniform()) > space.logPrior(x)) continue;
    if (Math.log(random.uniform()) > evaluate(space.layers(x), residuals)) continue;
    columns.push(space.column(x));
  }
  return columns;
}

test.each([
  ["with the likelihood off, the sampler returns the prior", { likelihood: false }],
  ["with data, tempered chains return the posterior", { noise_scale: 1, temperatures: 2 }],
])("%s, as rejection sampling does", (_, sampler) => {
  const data = { rayleighPhase: { x: [10, 40], value: [3, 3.8], sd: [0.1, 0.1] } };
  const problem = {
    id: "s",
    lon: 0,
    lat: 0,
    seed: 1,
    data,
    // Loose ties, or rejection would take hours.
    options: {
      prior: { crust_roughness: 2, crust_splines: 5, mantle_roughness: 0 },
      sampler: { ...sampler, target_ess: 1000 },
    },
  };
  const posterior = invertStation(problem), exact = byRejection(problem, 1500);
  const { offsets, value } = posterior.profiles.vs;
  const pairs = [
    ...["moho", "sediment"].map((
      name,
    ) => [column(posterior, name), exact.map(({ surfaces }) => surfaces[name])]),
    // The top and bottom of the sediment, the top of the crust, both sides of the Moho, and 200 km.
    ...[0, 5, 6, 18, 19, 31].map((point) => [
      [...offsets.slice(0, -1)].map((start) => value[start + point]),
      exact.map(({ profiles }) => profiles.vs.value[point]),
    ]),
  ];
  // Passed one time in 1,000 by 750 independent draws against 1,500.
  for (const [found, expected] of pairs) expect(distance(found, expected)).toBeLessThan(0.087);
  expect(posterior.inversion.converged).toBe(true);
}, LONG);

test("the sediment's speeds are uniform in km/s, whatever the coordinates that the chains move in", () => {
  const prior = { sediment_increasing: false, positive_jumps: false, sediment_top_vs: [0.5, 2.5] };
  const data = { rayleighPhase: { x: [10], value: [3], sd: [0.1] } };
  const options = { prior, sampler: { likelihood: false, target_ess: 1000 } };
  const { offsets, value } = invertStation({ id: "s", lon: 0, lat: 0, seed: 1, data, options }).profiles.vs;
  const even = Array.from({ length: 2000 }, (_, i) => 0.5 + i / 1000);
  expect(distance([...offsets.slice(0, -1)].map((start) => value[start]), even)).toBeLessThan(0.07);
});

test("the truth has a uniform rank among the draws of synthetic stations", () => {
  const { ranks } = calibrate(30, {
    seed: 1,
    periods: [10, 20, 40],
    options: { prior: SMALL, sampler: { max_steps: 1000 } },
  });
  for (const name of ["moho", "vs at 5 km", "vs at 20 km"]) {
    expect(uniformity(ranks[name]).chiSquared).toBeLessThan(27.9);
  }
}, LONG);

test("the default prior recovers a layered crust from every kind of data", () => {
  const rows = [[1.5, 3.4, 1.8, 2.3], [14, 6, 3.45, 2.7], [20.5, 6.6, 3.75, 2.87], [0, 7.9, 4.5, 3.35]];
  const layers = { ...emptyLayers(), count: rows.length };
  ["thickness", "vp", "vs", "density"].forEach((name, k) => layers[name].set(rows.map((row) => row[k])));
  const blank = (x, sd) => ({ x, value: x.map(() => 1), sd: x.map(() => sd) }), periods = [30, 8, 16, 60];
  const data = {
    rayleighPhase: blank(periods, 0.02),
    rayleighGroup: blank([10, 20], 0.04),
    lovePhase: blank(periods, 0.02),
    loveGroup: blank([10], 0.04),
    hv: blank([8, 20], 0.05),
    rf: [{ ...blank(Array.from({ length: 50 }, (_, i) => 0.4 * i), 0.02), rayParameter: 0.06, gaussian: 1 }],
  };
  const prior = { attenuation: false, spherical: false }, exact = new Float64Array(100);
  createPredictor(listDataSets(data), checkOptions({ prior }).prior)(layers, exact);
  let at = 0;
  for (const set of Object.values(data).flat()) set.value = set.x.map(() => exact[at++]);
  const options = { prior, sampler: { max_steps: 4000, temperatures: 1, model_error: 0 } };
  const posterior = invertStation({ id: "s", lon: 0, lat: 0, seed: 1, data, options });
  for (const [name, truth, width] of [["moho", 36, 10], ["sediment", 1.5, 3], ["vs at 120 km", 4.5, 0.5]]) {
    const draws = column(posterior, name).sort((a, b) => a - b);
    expect(draws[50]).toBeLessThan(truth);
    expect(draws[950]).toBeGreaterThan(truth);
    expect(draws[950] - draws[50]).toBeLessThan(width);
  }
  expect(Object.keys(posterior.profiles)).toEqual(["vs", "vpvs"]);
  expect(Object.keys(posterior.inversion.fits)).toEqual(Object.keys(data));
  for (const { misfit } of Object.values(posterior.inversion.fits)) expect(misfit).toBeLessThan(1);
}, LONG);

test("a seed gives the same draws on any number of threads, and another seed gives others", async () => {
  const problem = small({ temperatures: 2, max_steps: 4000 }), alone = invertStation(problem);
  expect(await invertOnThreads(problem, { threads: 3 })).toEqual(alone);
  expect(invertStation({ ...problem, seed: 2 }).surfaces).not.toEqual(alone.surfaces);
}, LONG);

test("the linearised fit lies near the sampled posterior, and says that it is approximate", () => {
  const sampled = invertStation(small()), linear = invertStation(small({ kind: "linear" }));
  const shift = mean(column(linear, "vs at 20 km")) - mean(column(sampled, "vs at 20 km"));
  expect(Math.abs(shift)).toBeLessThan(0.05);
  expect(linear.inversion).toMatchObject({
    sampler: "linear",
    approximate: true,
    converged: false,
    rhat: null,
  });
  expect(linear.inversion.warnings[0]).toMatch(/approximate Gaussian/);
}, LONG);

test("a budget that is too small is kept to, and reported", () => {
  const { problem } = syntheticStation(0, { seed: 1, options: { sampler: { max_steps: 1000 } } }), seen = [];
  const { inversion } = invertStation(problem, { progress: (done, total) => seen.push(done / total) });
  expect(inversion.steps).toBeLessThanOrEqual(1000);
  expect(inversion.converged).toBe(false);
  expect(inversion.warnings[0]).toMatch(/Not converged/);
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
  expect(seen.at(-1)).toBe(1);
}, LONG);

test("an aborted inversion stops", () => {
  const stop = new AbortController();
  const hooks = { signal: stop.signal, progress: () => stop.abort(new Error("stopped")) };
  expect(() => invertStation(small(), hooks)).toThrow("stopped");
});
