import { describe, expect, test } from "vitest";
import { layersOf, PHYSICS } from "../../scripts/checks/unlike-earths.ts";
import { valueAt } from "../../src/inversion/columns.ts";
import { listDataSets } from "../../src/inversion/data-sets.ts";
import { checkStation, invertStation } from "../../src/inversion/invert.ts";
import { createPredictor } from "../../src/inversion/predictor.ts";
import { drawPrior } from "../../src/inversion/spline/model-space.ts";
import { setUp } from "../../src/inversion/spline/setup.ts";
import { cholesky, dot, solve } from "../../src/numerics/matrix.ts";
import { Random } from "../../src/numerics/random.ts";

const PERIODS = [8, 10, 12, 14, 16, 20, 25, 30, 40, 50, 60, 80];
const SHEN = {
  sediment: 1,
  moho: 40,
  sediment_vs: [1.5, 2.5],
  crust_vs: [3.4, 3.5, 3.7, 3.9],
  mantle_vs: [4.4, 4.4, 4.4, 4.4, 4.5],
};
const station = (data, prior = {}, sampler = {}) => ({
  id: "s",
  lon: 0,
  lat: 0,
  seed: 1,
  data,
  options: { prior: { attenuation: false, ...prior }, sampler },
});
const setupOf = (...given) => setUp(checkStation(station(...given)));
const middle = (values) => values.toSorted()[values.length >> 1];

function curveOf(vs, steps) {
  const curve = { x: PERIODS, value: PERIODS.map(() => 3), sd: PERIODS.map(() => 0.015) },
    exact = new Float64Array(12);
  createPredictor(listDataSets({ rayleighPhase: curve }), PHYSICS)(
    layersOf({ vs, steps }, new Random(1)),
    exact,
  );
  return { ...curve, value: [...exact] };
}
const plain = curveOf((km) => km < 36 ? 3.6 : 4.5, [36]);

describe("the model's freedom", () => {
  const columnOf = (prior) => {
    const { space } = setupOf({ rayleighPhase: plain }, prior, { outliers: false });
    const [x] = drawPrior(space, new Random(1), 1);
    return { ...space.column(x), layers: space.layers(x) };
  };

  test("sediment makes the stated share of its rise by half its depth, with its own Vp/Vs", () => {
    const { profiles: { vs }, layers } = columnOf({
      sediment: 4,
      sediment_top_vs: 0.5,
      sediment_bottom_vs: 2.5,
      sediment_compaction: 0.8,
      sediment_vpvs: 2.4,
    });
    expect(Math.abs(valueAt(vs, 2) - (0.5 + 0.8 * 2))).toBeLessThan(0.03);
    expect(layers.vp[1] / layers.vs[1]).toBeCloseTo(2.4, 12);
  });

  test("a step in the crust is in the profile, and in the layers that are solved", () => {
    const { profiles: { vs }, surfaces, layers } = columnOf({
      sediment: 0,
      moho: 40,
      crust_vs: 3.8,
      crust_step: 0.3,
      crust_step_place: 0.4,
    });
    expect(surfaces.crust_step).toBeCloseTo(16, 12);
    expect([15.99, 16.01].map((km) => valueAt(vs, km).toFixed(6))).toEqual(["3.500000", "3.800000"]);
    const slow = layers.thickness.filter((_, i) => i < layers.count && layers.vs[i] < 3.6);
    expect(slow.reduce((a, b) => a + b)).toBeCloseTo(16, 9);
  });

  test("Shen's settings have his parameters alone, and his errors", () => {
    const skipped = { ...plain, value: plain.value.with(5, plain.value[5] + 0.3) };
    const { space, likelihood, outliers } = setupOf({ rayleighPhase: skipped }, {
      reference: SHEN,
      deep_vs: 4.7,
    });
    // Shen (2014), table 2.2: 13 parameters.
    expect(space.names).toHaveLength(13);
    expect([space.springs, outliers, likelihood.terms[0].whitening]).toEqual([[], [], undefined]);
    expect(likelihood.terms[0].set.sd).toEqual(plain.sd);
  });
});

test("a cycle skip is named, and hardly moves the posterior", () => {
  const skipped = { ...plain, value: plain.value.with(5, plain.value[5] + 0.3) };
  const [clean, spoilt] = [plain, skipped].map((rayleighPhase) =>
    invertStation(station({ rayleighPhase }, { sediment: 0 }, { max_steps: 3000 }))
  );
  expect(clean.inversion.outliers ?? []).toEqual([]);
  expect(spoilt.inversion.outliers).toMatchObject([{ set: "rayleighPhase", period: 20 }]);
  expect(spoilt.inversion.outliers[0].residual).toBeCloseTo(0.3, 1);
  expect(spoilt.inversion.fits.rayleighPhase.noiseScale.median).toBeLessThan(1.5);
  expect(Math.abs(middle(spoilt.surfaces.moho.value) - middle(clean.surfaces.moho.value))).toBeLessThan(2);
}, 60_000);

test("chains converge over 10 km of slow sediment, and find it", () => {
  const sediment = (km) => 3 - 2.5 * Math.exp(-km / 3);
  const rayleighPhase = curveOf((km) => km < 10 ? sediment(km) : km < 34 ? 3.7 : 4.5, [10, 34]);
  const { inversion, profiles: { vs } } = invertStation(station({ rayleighPhase }));
  expect(inversion.converged).toBe(true);
  const at4 = Float64Array.from(vs.offsets.slice(1), (end, i) => {
    const part = (list) => [...list.subarray(vs.offsets[i], end)];
    return valueAt({ depth: part(vs.depth), value: part(vs.value) }, 4);
  }).sort();
  expect(at4[50]).toBeLessThan(sediment(4));
  expect(at4[950]).toBeGreaterThan(sediment(4));
}, 60_000);

test("a receiver function's χ² is that of its fitted noise covariance", () => {
  const x = Array.from({ length: 13 }, (_, i) => i / 2), noise = { decay: 0.6, frequency: 2 };
  const rf = [{
    x,
    value: x.map(() => 0.1),
    sd: x.map(() => 0.02),
    rayParameter: 0.06,
    gaussian: 2.5,
    noise,
  }];
  const { space, likelihood } = setupOf({ rf }, {}, { model_error: 0, noise_scale: 1 });
  const layers = space.layers(drawPrior(space, new Random(1), 1)[0]), predicted = new Float64Array(13);
  createPredictor(listDataSets({ rf }), PHYSICS)(layers, predicted);
  const errors = predicted.map((value) => value - 0.1);
  // Gao (2019), section 4.2.1.
  const covariance = x.map((a) =>
    Float64Array.from(x, (b) => 0.02 ** 2 * Math.exp(-0.6 * Math.abs(a - b)) * Math.cos(1.2 * (a - b)))
  );
  const expected = -0.5 * dot(errors, solve(cholesky(covariance), errors));
  expect(likelihood.createEvaluator()(layers, new Float64Array(13)) / expected).toBeCloseTo(1, 6);
});

test("a sound H-kappa pick narrows the Moho, and a wild one pulls little", () => {
  const mohoWith = (km) => {
    const [s, p] = [3.6, 6.3].map((speed) => Math.sqrt(speed ** -2 - 0.06 ** 2));
    const hk = { x: [1, 2], value: [km * (s - p), km * (s + p)], sd: [0.1, 0.2], rayParameter: 0.06 };
    const { surfaces } = invertStation(
      station({ rayleighPhase: plain, hk }, { sediment: 0 }, { max_steps: 4000 }),
    );
    const sorted = surfaces.moho.value.toSorted();
    return [0.1, 0.9].map((share) => sorted[Math.floor(share * sorted.length)]);
  };
  const [sound, wild] = [36, 70].map(mohoWith);
  expect(sound.map((km) => Math.abs(km - 36) < 2.5)).toEqual([true, true]);
  expect(wild[0] < 36 && wild[1] > 36 && wild[1] < 50).toBe(true);
}, 60_000);
