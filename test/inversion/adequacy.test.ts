import { expect, test } from "vitest";
import { syntheticStation } from "../../scripts/checks/calibrate.ts";
import { edgeFlags, fitFlags } from "../../src/inversion/adequacy.ts";
import { toDraws } from "../../src/inversion/columns.ts";
import { describeFits, predictiveP } from "../../src/inversion/fits.ts";
import { invertStation } from "../../src/inversion/invert.ts";
import { checkOptions } from "../../src/inversion/samplers.ts";
import { pickWarnings } from "../../src/inversion/warnings.ts";
import { SplineModel } from "../../src/inversion/spline/model.ts";
import { normalQuantile } from "../../src/numerics/normal.ts";
import { narrowingOf, withNarrowing } from "../../src/posterior/narrowing.ts";

const LONG = 120_000;
const PRIOR = { sediment: 0, crust_splines: 3, crust_vs: [3.55, 3.65], mantle_vs: 4.5, deep_vs: 4.7 };
const even = (make) => Array.from({ length: 1000 }, (_, i) => make((i + 0.5) / 1000));
const column = ({ moho = 40, sediment = 1, vpvs = 1.75, mantle = 4.5 }) => ({
  profiles: {
    vs: { depth: [0, moho, moho, 200], value: [3.5, 3.5, mantle, mantle] },
    vpvs: { depth: [0, moho, moho, 200], value: [vpvs, vpvs, 1.75, 1.75] },
  },
  surfaces: { moho, sediment },
});

/** A synthetic station whose Moho is at 40 km. */
function invert({ prior, sampler, change = (data) => data }, hooks) {
  const periods = [8, 10, 14, 18, 22, 26, 32, 40, 50, 60];
  const { problem } = syntheticStation(0, { seed: 1, periods, options: { prior: { ...PRIOR, moho: 40 } } });
  const options = { prior: { ...PRIOR, moho: [25, 55], ...prior }, sampler: { max_steps: 4000, ...sampler } };
  return invertStation({ ...problem, data: change(problem.data), options }, hooks);
}
const subjects = (flags) => flags.map(({ kind, subject }) => `${kind} ${subject}`);

test.each([[5, 15.086, 0.01], [10, 18.307, 0.05], [30, 50.892, 0.01], [100, 99.334, 0.5]])(
  "with %d data, a χ² of %f has the tabled tail of %f",
  (count, chiSquared, tail) => {
    expect(predictiveP({ scale: { count }, chiSquares: [chiSquared] }) / tail).toBeCloseTo(1, 1);
  },
);

test("a misfit of 2 is flagged whatever its p-value, and so is a small one that noise cannot explain", () => {
  const fits = {
    a: { misfit: 2, pValue: 0.4 },
    b: { misfit: 1.4, pValue: 0.001 },
    c: { misfit: 1.9, pValue: 0.02 },
  };
  expect(subjects(fitFlags(fits))).toEqual(["misfit a", "misfit b"]);
});

test.each([
  ["moho", "moho", [20, 60]],
  ["sediment", "sediment", [0, 4]],
  ["crust_vpvs", "vpvs", [1.6, 1.9]],
  ["mantle_vs", "mantle", [4, 4.9]],
])("%s is flagged only where the data pile it against a limit", (subject, key, [low, high]) => {
  const draws = (place) => even((p) => column({ [key]: low + (high - low) * place(p) }));
  const flags = (place, before = (p) => p) =>
    edgeFlags(draws(place), draws(before), { [subject]: { range: [low, high], option: "prior.it" } });
  const piled = (p) => -0.05 * Math.log(p);
  expect(flags((p) => 1 - piled(p))).toEqual([
    {
      kind: "prior-edge",
      subject,
      message: expect.stringMatching(/upper limit.* 63% .* 5% .*Widen prior.it/),
    },
  ]);
  expect(flags(piled)).toHaveLength(subject === "sediment" ? 0 : 1);
  expect(flags((p) => 1 - piled(p), (p) => 1 - piled(p))).toEqual([]);
  expect(flags((p) => 0.96 + 0.005 * normalQuantile(p))).toEqual([]);
});

test("narrowing is one less the ratio of 90% widths, at least 0, and no data where the prior has no width", () => {
  const prior = {
    depth: [0, 100, 150],
    vs: { lower: [3.5, 4, 4.4], upper: [3.5, 4.9, 4.5] },
    surfaces: { moho: { lower: 22, upper: 58 } },
  };
  const draws = toDraws(even((p) => column({ moho: 30 + 20 * p, mantle: 4.4 + 0.25 * p })));
  const posterior = { ...draws, inversion: { prior } };
  expect(narrowingOf(posterior)).toEqual({ depth: prior.depth, vs: [NaN, 0.75, 0], moho: 0.5 });
  expect(withNarrowing(posterior).surfaces.moho_narrowing).toEqual({ kind: "moments", mean: 0.5 });
  expect(withNarrowing(draws)).toBe(draws);
});

test("a sound station passes, and its draws come with their parameters", () => {
  let columns;
  const { inversion, surfaces } = invert({}, { onDraws: (all) => columns = all });
  expect(inversion).toMatchObject({ adequate: true, flags: [], outliers: [] });
  expect(Float32Array.from(columns, ({ surfaces }) => surfaces.moho)).toEqual(surfaces.moho.value);
  expect(columns[0].parameters.length).toBeGreaterThan(3);
}, LONG);

// Under 40 km of Vs 3.6 and Vp 6.3 km/s, at 0.06 s/km, Ps comes at 4.97 s and PpPs at 16.73 s.
test.each([[[4.97, 16.73], true], [[3.1, 10.7], false]])(
  "a pick of %j is followed: %s",
  (value, followed) => {
    const { prior } = checkOptions({ prior: { ...PRIOR, moho: [39, 41] } }), space = new SplineModel(prior);
    const pick = { name: "hk", kind: "hk", x: [1, 2], value, sd: [0.1, 0.3], rayParameter: 0.06 };
    const { fits, hk } = describeFits(
      [pick],
      prior,
      [Float64Array.from(space.names, () => 0.5)],
      (x) => space.layers(x),
      [],
    );
    expect(fits).toEqual({});
    expect(hk).toMatchObject({
      value,
      followed,
      predicted: { median: [expect.closeTo(4.97, 1), expect.closeTo(16.73, 1)] },
    });
    expect(pickWarnings(hk)).toHaveLength(followed ? 0 : 1);
  },
);

test("a prior that stops short of the Moho is flagged, but not with the likelihood off", () => {
  const prior = { moho: [20, 37] }, { inversion } = invert({ prior });
  expect(inversion.adequate).toBe(false);
  expect(inversion.flags.at(-1).message).toMatch(/upper limit of 37 km.*Widen prior.moho/);
  expect(invert({ prior, sampler: { likelihood: false } }).inversion).not.toHaveProperty("adequate");
}, LONG);

test("a curve that no Earth gives is flagged, though the noise scale absorbs it", () => {
  const change = ({ rayleighPhase: curve }) => ({
    rayleighPhase: { ...curve, value: curve.value.map((speed, i) => speed + (i % 2 ? 0.08 : -0.08)) },
  });
  const { inversion: { flags, fits } } = invert({ change });
  expect(subjects(flags)).toContain("misfit rayleighPhase");
  expect(fits.rayleighPhase.noiseScale.median).toBeGreaterThan(2);
  expect(fits.rayleighPhase.pValue).toBeLessThan(0.001);
}, LONG);
