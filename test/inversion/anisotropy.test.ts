import { expect, test } from "vitest";
import { readLayerTable } from "../../src/formats/models/layer-table.ts";
import { predict } from "../../src/forward/prediction.ts";
import { valueAt } from "../../src/inversion/columns.ts";
import { band } from "../../src/inversion/fits.ts";
import { checkStation, invertStation } from "../../src/inversion/invert.ts";
import { drawPrior } from "../../src/inversion/spline/model-space.ts";
import { setUp } from "../../src/inversion/spline/setup.ts";
import { Random } from "../../src/numerics/random.ts";

const LONG = 120_000;
const PERIODS = [6, 10, 15, 22, 32, 45, 70];
/** Vsh 5% above Vsv. */
const XI = 1.05 ** 2;
const SMALL = {
  sediment: 0,
  moho: [30, 40],
  crust_splines: 3,
  mantle_splines: 3,
  deep_vs: 4.5,
  spherical: false,
  attenuation: false,
};

/** A synthetic Earth of plain layers, not splines: Vsv is 3.5 km/s to 35 km and 4.4 below. */
function station(crustXi, mantleXi, prior, sampler = {}) {
  const table = `thickness vph vsv density xi
    35 6.2 3.5 2.76 ${crustXi}
    165 7.8 4.4 3.34 ${mantleXi}
    0 7.9 4.5 3.35 1`;
  const exact = predict(readLayerTable(new TextEncoder().encode(table), "synthetic"), { periods: PERIODS });
  const random = new Random(1);
  const curve = (name) => ({
    x: PERIODS,
    value: exact[name].map((speed) => speed + 0.01 * random.normal()),
    sd: PERIODS.map(() => 0.01),
  });
  return {
    id: "synthetic",
    lon: 0,
    lat: 0,
    seed: 1,
    data: { rayleighPhase: curve("rayleighPhase"), lovePhase: curve("lovePhase") },
    options: {
      prior: { ...SMALL, ...prior },
      sampler: { draws: 300, target_rhat: 1.05, target_ess: 200, ...sampler },
    },
  };
}

function expectWithin({ profiles }, name, at, truth, widest) {
  const { offsets, depth, value } = profiles[name];
  const { lower, upper } = band([...offsets.subarray(1)].map((end, i) => {
    return valueAt({ depth: depth.subarray(offsets[i], end), value: value.subarray(offsets[i], end) }, at);
  }));
  expect(lower, `${name} at ${at} km`).toBeLessThan(truth);
  expect(upper, `${name} at ${at} km`).toBeGreaterThan(truth);
  expect(upper - lower, `${name} at ${at} km`).toBeLessThan(widest);
}

test.each([
  ["a 5% anisotropy is recovered", XI],
  ["none is invented for an isotropic Earth", 1],
])("%s", (_, xi) => {
  const posterior = invertStation(station(xi, xi, { anisotropy: true }));
  expect(posterior.inversion).toMatchObject({ converged: true, warnings: [] });
  for (const [at, vsv] of [[12, 3.5], [80, 4.4]]) {
    // Narrow enough to tell the two Earths apart.
    expectWithin(posterior, "xi", at, xi, XI - 1);
    expectWithin(posterior, "vsv", at, vsv, 0.15);
    expectWithin(posterior, "vsh", at, vsv * Math.sqrt(xi), 0.25);
  }
}, LONG);

test("an isotropic fit names the option only when the two waves disagree", () => {
  const warnings = (crustXi, mantleXi) =>
    invertStation(station(crustXi, mantleXi, {}, { kind: "linear" })).inversion.warnings.join();
  expect(warnings(XI, 1)).toContain("prior.anisotropy");
  expect(warnings(1, XI)).toContain("prior.anisotropy");
  expect(warnings(1 / XI, 1 / XI)).toContain("prior.anisotropy");
  expect(warnings(1, 1)).not.toContain("prior.anisotropy");
}, LONG);

test("the prior is symmetric about none, keeps to its ranges, and vs is the Voigt average", () => {
  const prior = {
    anisotropy: true,
    water_depth: 1,
    sediment: 2,
    sediment_xi: 1,
    crust_xi: [1, [0.9, 1 / 0.9], 1],
  };
  const { space } = setUp(checkStation(station(1, 1, prior)));
  const columns = drawPrior(space, new Random(2), 1000).map((x) => space.column(x).profiles);
  const xiAt = (at) => columns.map(({ xi }) => valueAt(xi, at));
  for (const at of [20, 100]) expect(xiAt(at).filter((xi) => xi > 1).length / 1000).toBeCloseTo(0.5, 1);
  expect(Math.max(...xiAt(20))).toBeLessThan(1 / 0.9);
  expect(Math.max(...xiAt(100))).toBeGreaterThan(1 / 0.9);
  expect([0.5, 2, 3].map((at) => xiAt(at)[0])).toEqual([NaN, 1, 1]);
  const { vs, vsv, vsh } = columns[0];
  vs.value.forEach((voigt, i) => {
    expect(3 * voigt ** 2).toBeCloseTo(2 * vsv.value[i] ** 2 + vsh.value[i] ** 2, 9);
  });
});

test("anisotropy without both waves is refused, as are its ranges without it", () => {
  const problem = station(1, 1, { anisotropy: true }), { rayleighPhase, lovePhase } = problem.data;
  expect(() => invertStation({ ...problem, data: { rayleighPhase } })).toThrow(/no Love velocities/);
  expect(() => invertStation({ ...problem, data: { lovePhase, hv: rayleighPhase } })).toThrow(/no Rayleigh/);
  expect(() => invertStation(station(1, 1, { mantle_xi: 1.1 }))).toThrow(/needs prior.anisotropy/);
});
