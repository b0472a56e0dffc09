import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { checkStation } from "../../src/inversion/invert.ts";
import { checkOptions } from "../../src/inversion/samplers.ts";
import { bSplineBasis } from "../../src/numerics/b-spline.ts";
import { listDataSets } from "../../src/inversion/data-sets.ts";
import { judge, mixing } from "../../src/numerics/diagnostics.ts";
import { Likelihood } from "../../src/inversion/spline/likelihood.ts";
import { drawPrior } from "../../src/inversion/spline/model-space.ts";
import { NoiseScale } from "../../src/inversion/noise-scale.ts";
import { setUp } from "../../src/inversion/spline/setup.ts";
import { passesShenThreshold } from "../../src/inversion/spline/shen-acceptance.ts";
import { SplineModel } from "../../src/inversion/spline/model.ts";
import { fitSurrogate, Surrogate } from "../../src/inversion/spline/surrogate.ts";
import { ladder, sweep } from "../../src/inversion/tempering.ts";
import { mixingWarnings, modeWarnings } from "../../src/inversion/warnings.ts";
import { Random } from "../../src/numerics/random.ts";

const curve = { x: [10, 20, 40], value: [3.1, 3.4, 3.8], sd: [0.02, 0.02, 0.02] };
const station = (options, data = { rayleighPhase: curve }) => ({
  id: "s",
  lon: 0,
  lat: 0,
  seed: 1,
  data,
  options,
});
const modelOf = (prior, sets) => new SplineModel(checkOptions({ prior }).prior, sets);

function autoregressive(phi, length, change = (value, _chain, _i) => value) {
  return [0, 1, 2, 3].map((chain) => {
    const random = new Random(3, chain);
    let value = random.normal();
    return Float64Array.from({ length }, (_, i) => {
      value = phi * value + Math.sqrt(1 - phi * phi) * random.normal();
      return change(value, chain, i);
    });
  });
}

describe("diagnostics", () => {
  test.each([0, 0.5, 0.9, -0.3])("the bulk ESS of AR(1) chains is N (1 - φ) / (1 + φ), for φ = %f", (phi) => {
    const { rhat, bulkEss } = mixing(autoregressive(phi, 10_000));
    expect(Math.abs(bulkEss / (40_000 * (1 - phi) / (1 + phi)) - 1)).toBeLessThan(0.12);
    expect(rhat).toBeLessThan(1.01);
  });

  test("the tail ESS of independent draws is their number", () => {
    expect(Math.abs(mixing(autoregressive(0, 5000)).tailEss / 20_000 - 1)).toBeLessThan(0.12);
  });

  test("ranks make ESS blind to a change of scale, even one with no variance", () => {
    const stretched = mixing(autoregressive(0.5, 1000, (value) => Math.exp(value ** 3)));
    expect(stretched.bulkEss).toBeCloseTo(mixing(autoregressive(0.5, 1000)).bulkEss, 6);
  });

  test.each([
    ["is shifted", (value, chain) => value + (chain === 0 ? 1 : 0)],
    ["is wider", (value, chain) => value * (chain === 0 ? 3 : 1)],
    ["drifts like the rest", (value, _, i) => value + i / 500],
  ])("a chain that %s has not converged", (_, change) => {
    const { converged, rhat } = judge({ a: autoregressive(0, 1000), b: autoregressive(0, 1000, change) });
    expect(rhat).toBeGreaterThan(1.05);
    expect(converged).toBe(false);
  });

  test("chains that agree have not converged until ESS is 200", () => {
    expect(judge({ a: autoregressive(0, 30) }).converged).toBe(false);
    expect(judge({ a: autoregressive(0, 200) }).converged).toBe(true);
  });

  test("frozen chains have no R-hat and have not converged", () => {
    for (const freeze of [() => 1, (_, chain) => chain, (value, chain) => chain === 0 ? 0 : value]) {
      const verdict = judge({ a: autoregressive(0, 500, freeze) });
      expect(verdict).toEqual({ converged: false, rhat: null, ess: null });
      expect(mixingWarnings(verdict, {})[0]).toMatch(/never moved/);
    }
  });

  test("two modes are both reported", () => {
    const chains = autoregressive(0, 500, (value, chain) => value + (chain < 2 ? 30 : 50));
    expect(mixingWarnings(judge({ moho: chains }), { moho: [30, 30, 50, 50] }).join()).toMatch(/30.0, 50.0/);
    const columns = (lists) => lists.flatMap((list) => [...list].map((moho) => ({ surfaces: { moho } })));
    expect(modeWarnings(columns(chains))[0]).toMatch(/near (29|30)\.\d and (49|50)\.\d km/);
    expect(modeWarnings(columns(autoregressive(0, 500)))).toEqual([]);
  });
});

test("tempering finds the weights of two far modes", () => {
  const random = new Random(1);
  const logLikelihood = (x) => Math.log(Math.exp(-2 * (x + 5) ** 2) + 3 * Math.exp(-2 * (x - 5) ** 2));
  const walkers = ladder(7).map((beta) => ({
    beta,
    state: { x: -5, logLikelihood: 0 },
    step() {
      const x = this.state.x + random.normal(0, 0.7 / Math.sqrt(beta)), next = logLikelihood(x);
      if (Math.log(random.uniform()) >= beta * (next - this.state.logLikelihood)) return;
      this.state = { x, logLikelihood: next };
    },
  }));
  let right = 0;
  for (let i = 0; i < 60_000; i++) {
    sweep(walkers, i, random);
    right += Number(walkers[0].state.x > 0) / 60_000;
  }
  expect(Math.abs(right - 0.75)).toBeLessThan(0.03);
});

describe("the likelihood", () => {
  test("a free noise scale gives χ² to the power -n/2, and the scale is found", () => {
    const noise = new NoiseScale([0.01, 1000], 20);
    expect(noise.logLikelihood(160) - noise.logLikelihood(80)).toBeCloseTo(-10 * Math.LN2, 3);
    // χ² over scale² follows the χ² law with 20 degrees of freedom, whose quantiles are tabulated.
    const found = noise.quantiles([180], [0.05, 0.5, 0.95]);
    [31.41, 19.337, 10.851].forEach((chi, i) => expect(found[i]).toBeCloseTo(Math.sqrt(180 / chi), 1));
  });

  test("sampling a receiver function more finely adds no information", () => {
    const { prior, sampler } = checkOptions();
    for (const step of [0.0125, 0.1, 0.2]) {
      const x = Array.from({ length: 30 / step + 1 }, (_, i) => i * step);
      const rf = [{ x, value: x, sd: x.map(() => 1), rayParameter: 0.06, gaussian: 2.5 }];
      const { count } = new Likelihood(listDataSets({ rf }), sampler, prior).terms[0].noise;
      expect(Math.abs(count - 30 * 2.5 / Math.sqrt(Math.PI))).toBeLessThan(1);
    }
  });

  test("one tiny error does not let a sample of a receiver function outweigh the rest", () => {
    const { prior, sampler } = checkOptions(), x = Array.from({ length: 101 }, (_, i) => i / 10);
    const rf = [{
      x,
      value: x,
      sd: x.map((time) => time === 4 ? 1e-5 : 0.01),
      rayParameter: 0.06,
      gaussian: 2.5,
    }];
    const { sd } = new Likelihood(listDataSets({ rf }), sampler, prior).terms[0].set;
    expect(Math.min(...sd)).toBeGreaterThan(0.009);
  });

  test("Shen's threshold is twice the least misfit, or 0.5 above it", () => {
    expect(passesShenThreshold([[1], [1.9], [2.1]])).toEqual([true, true, false]);
    expect(passesShenThreshold([[0.2], [0.65], [0.75]])).toEqual([true, true, false]);
    expect(passesShenThreshold([[1, 2], [1.8, 2], [1, 4.2]])).toEqual([true, true, false]);
  });

  test("the surrogate's gradient is the slope of its value", () => {
    const { space, likelihood } = setUp(checkStation(station({}))), evaluate = likelihood.createEvaluator();
    const examples = drawPrior(space, new Random(1), 300).map((x) => ({ x, residuals: new Float64Array(3) }))
      .filter(({ x, residuals }) => evaluate(space.layers(x), residuals) > -Infinity);
    const surrogate = new Surrogate(space, likelihood, fitSurrogate(space, likelihood, examples));
    const { x } = examples[7], gradient = x.slice();
    surrogate.evaluate(x, 0.5, gradient);
    // It is in single precision, so the differences are wide and central.
    x.forEach((_, i) => {
      const [before, after] = [-3e-4, 3e-4].map((step) => surrogate.evaluate(x.with(i, x[i] + step), 0.5));
      expect(Math.abs((after - before) / 6e-4 - gradient[i])).toBeLessThan(0.005 * Math.hypot(...gradient));
    });
  });
});

describe("the model", () => {
  test("four cubic B-splines are the Bernstein polynomials, and any number sum to one", () => {
    [0.343, 0.441, 0.189, 0.027].forEach((value, i) =>
      expect(bSplineBasis(4, 0.3)[i]).toBeCloseTo(value, 12)
    );
    expect([...bSplineBasis(5, 0.5)]).toEqual([0, 0.25, 0.5, 0.25, 0]);
    for (const at of [0, 0.37, 1]) expect(bSplineBasis(9, at).reduce((a, b) => a + b)).toBeCloseTo(1, 12);
  });

  test("a reference model gives Shen's ranges and constraints", () => {
    const model = modelOf({
      reference: {
        sediment: 1,
        moho: 41,
        sediment_vs: [1.5, 2.5],
        crust_vs: [3.4, 3.5, 3.7, 3.9],
        mantle_vs: [4.4, 4.4, 4.4, 4.4, 4.5],
      },
    });
    const columns = drawPrior(model, new Random(1), 300).map((x) => model.column(x));
    const mohos = columns.map(({ surfaces }) => surfaces.moho);
    expect([Math.floor(Math.min(...mohos)), Math.ceil(Math.max(...mohos))]).toEqual([31, 51]);
    for (const { profiles: { vs }, surfaces } of columns) {
      const toMantle = vs.value.slice(0, vs.depth.lastIndexOf(surfaces.moho) + 1);
      expect(toMantle).toEqual(toMantle.toSorted((a, b) => a - b));
      expect(Math.max(...vs.value)).toBeLessThan(4.9);
    }
  });

  test("water lies on top, and the Moho is counted from its surface", () => {
    const model = modelOf({
      water_depth: 3,
      sediment: 1,
      sediment_compaction: 0.5,
      moho: 12,
      crust_vs: 3.5,
      crust_vpvs: "brocher",
    });
    const [x] = drawPrior(model, new Random(1), 1),
      { vs } = model.column(x).profiles,
      layers = model.layers(x);
    expect(vs.depth.slice(0, 5)).toEqual([0, 3, 3, 4, 4]);
    expect([layers.thickness[0], layers.vp[0], layers.vs[0]]).toEqual([3, 1.5, 0]);
    const mantle = layers.vs.findIndex((speed) => speed > 3.6);
    expect(layers.thickness.slice(0, mantle).reduce((a, b) => a + b)).toBeCloseTo(12, 9);
    // Brocher (2005) gives Vp 5.96 and density 2.71 for Vs 3.5.
    expect(layers.vp[mantle - 1]).toBeCloseTo(5.96, 2);
    expect(layers.density[mantle - 1]).toBeCloseTo(2.71, 2);
  });
});

describe("bad input", () => {
  const rf = [{ x: [0, 1], value: [0, 0], sd: [1, 1], rayParameter: 0.13, gaussian: 2.5 }];
  test.each([
    [station({ prior: { mohoo: 3 } }), /prior\.mohoo is not a known option/],
    [station({ sampler: { chains: 2 } }), /sampler\.chains/],
    [station({ prior: { moho: [50, 30] } }), /prior\.moho/],
    [station({ prior: { moho: 10, sediment: [12, 15] } }), /no model within/],
    [station({ prior: { crust_splines: 4, crust_vs: [3, 3.5, 4] } }), /crust_splines is 4, but 3/],
    [station({}, {}), /no data/],
    [station({}, { lovePhase: { ...curve, sd: [1, 0, 1] } }), /lovePhase: the standard deviation at 20 s/],
    [station({}, { lovePhase: { ...curve, value: [3100, 3400, 3800] } }), /km\/s/],
    [station({}, { rf }), /ray parameter 0.13/],
  ])("is refused by its cause (%#)", (problem, message) => {
    expect(() => setUp(checkStation(problem))).toThrow(message);
    expect(() => setUp(checkStation(problem))).toThrow(InputError);
  });

  test("checked options pass the check again", () => {
    expect(checkOptions(checkOptions())).toEqual(checkOptions());
  });
});
