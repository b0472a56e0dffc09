import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readLayerTable } from "../../src/formats/models/layer-table.ts";
import { createDispersionSolver, createPlainDispersionSolver } from "../../src/forward/dispersion.ts";
import { predict } from "../../src/forward/prediction.ts";
import { sensitivityKernels } from "../../src/forward/sensitivity.ts";
import { Random } from "../../src/numerics/random.ts";
import { DATA, testWith } from "../needs.ts";
import { faultOfRoot, layersOf, modelWithReversals } from "./dispersion-models.ts";

const WAVES = ["rayleigh", "love"];
const CRUST = [[2, 4, 2.2, 2.3], [15, 6, 3.5, 2.7], [20, 6.7, 3.8, 2.9], [0, 8.1, 4.5, 3.3]];
const WATER = [3, 1.5, 0, 1.03];

function expectNear(found, expected, tolerance) {
  expect(found.length).toBe(expected.length);
  expected.forEach((value, i) => {
    if (value === null || Number.isNaN(value)) expect(found[i]).toBeNaN();
    else expect(Math.abs(found[i] - value), `at ${i}`).toBeLessThanOrEqual(tolerance);
  });
}

function bisect(f, low, high) {
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    if (f(middle) > 0 === f(low) > 0) low = middle;
    else high = middle;
  }
  return low;
}

describe.each([["kernel", createDispersionSolver], ["plain twin", createPlainDispersionSolver]])(
  "%s",
  (_, create) => {
    function solve(rows, wave, periods, options = {}) {
      const solver = create({ wave, periods, group: true, hv: true, ...options });
      solver.solve(layersOf(rows));
      return solver;
    }

    testWith("data")("matches the published programs, flat and spherical", () => {
      const { periods, models } = JSON.parse(readFileSync(`${DATA}/forward/forward-reference.json`, "utf8"));
      for (const model of models) {
        for (const wave of WAVES) {
          for (const earth of ["flat", "spherical"]) {
            const [expected, spherical] = [model[earth], earth === "spherical"];
            const { phase, group, hv } = solve(model.layers, wave, periods, { spherical });
            const alone = solve(model.layers, wave, periods, { spherical, group: false, hv: false });
            expectNear(phase, expected[`${wave}Phase`] ?? periods.map(() => null), 1e-7);
            expectNear(alone.phase, expected[`${wave}Phase`] ?? periods.map(() => null), 1e-6);
            expectNear(group, expected[`${wave}Group`] ?? periods.map(() => null), 1e-5);
            expected[`${wave}HV`]?.forEach((value, i) => expect(hv[i] / value).toBeCloseTo(1, 5));
          }
        }
      }
    });

    test("a Poisson half-space has Rayleigh's speed and ellipticity, and no Love wave", () => {
      const rows = [[0, 3 * Math.sqrt(3), 3, 2.7]];
      const { phase, group, hv } = solve(rows, "rayleigh", [10]);
      const speed = 3 * Math.sqrt(2 - 2 / Math.sqrt(3));
      expectNear([phase[0], group[0], hv[0]], [speed, speed, 0.68125], 1e-6);
      expect(solve(rows, "love", [10]).phase[0]).toBeNaN();
    });

    test("water over a half-space obeys Stoneley's equation", () => {
      // Ewing, Jardetzky and Press (1957), section 4-2.
      for (const period of [8, 12, 30]) {
        const equation = (c) => {
          const [p, s, w] = [
            Math.sqrt(1 - (c / 6) ** 2),
            Math.sqrt(1 - (c / 3.5) ** 2),
            Math.sqrt((c / 1.5) ** 2 - 1),
          ];
          const angle = 2 * Math.PI / period / c * 3 * w;
          return Math.sin(angle) / w * 1.03 / 2.7 * (c / 3.5) ** 4 * p -
            Math.cos(angle) * (4 * p * s - (2 - (c / 3.5) ** 2) ** 2);
        };
        expectNear(solve([WATER, [0, 6, 3.5, 2.7]], "rayleigh", [period]).phase, [
          bisect(equation, 1.51, 3.49),
        ], 1e-7);
      }
    });

    test("Love waves do not feel water", () => {
      expectNear(
        solve([WATER, ...CRUST], "love", [2, 10, 40]).phase,
        solve(CRUST, "love", [2, 10, 40]).phase,
        1e-8,
      );
    });

    test("a half-space slower than the layer above traps long Rayleigh waves only", () => {
      const rows = [[10, 7, 4, 3], [0, 5.2, 3, 2.6]];
      const { phase, group, hv } = solve(rows, "rayleigh", [1, 200]);
      expect([phase[0], group[0], hv[0]]).toEqual([NaN, NaN, NaN]);
      expect(phase[1]).toBeLessThan(3);
      expect([...solve(rows, "love", [1, 200]).phase]).toEqual([NaN, NaN]);
    });

    test("of two channels whose roots are within 0.005 km/s, it takes the slower", () => {
      const [wall, base] = [[20, 7, 4, 2.9], [0, 8, 4.6, 3.3]];
      const channel = (vs) => [5, 4.5, vs, 2.5];
      for (const wave of WAVES) {
        const [slower, faster] = [2.5, 2.502].map((vs) =>
          solve([wall, channel(vs), wall, base], wave, [0.7]).phase
        );
        expect(faster[0] - slower[0]).toBeLessThan(0.005);
        for (const [upper, lower] of [[2.5, 2.502], [2.502, 2.5]]) {
          expectNear(
            solve([wall, channel(upper), wall, channel(lower), wall, base], wave, [0.7]).phase,
            slower,
            1e-7,
          );
        }
      }
    });

    test("where a stiff lid folds the branch back, it takes the slowest crossing", () => {
      const rows = [[0.3, 5.4, 3, 2.6], [0.15, 1.5, 0.15, 1.75], [0, 8, 4.6, 3.3]];
      const periods = Array.from({ length: 30 }, (_, i) => 0.9 + i * 0.01);
      const { phase } = solve(rows, "rayleigh", periods);
      expect(Math.max(...phase.slice(1).map((speed, i) => speed - phase[i]))).toBeGreaterThan(0.3);
      periods.forEach((period, i) =>
        expect(faultOfRoot(layersOf(rows), "rayleigh", period, phase[i], 0.005)).toBeUndefined()
      );
    });

    test("150 layers and 100 unsorted, repeated periods give what the undivided layers give", () => {
      const thin = CRUST.slice(0, 3).flatMap(([h, ...rest]) => Array(50).fill([h / 50, ...rest])).concat([
        CRUST[3],
      ]);
      const periods = Array.from({ length: 100 }, (_, i) => 1 + i * 37 % 61);
      const expected = periods.map((period) => solve(CRUST, "rayleigh", [period]).phase[0]);
      expectNear(solve(thin, "rayleigh", periods).phase, expected, 1e-7);
    });

    test("a uniform Q scales the speeds, and group velocity is the slope of the corrected curve", () => {
      const lossy = CRUST.map((row) => [...row, 80, 80]);
      const factor = 1 - Math.log(30) / (80 * Math.PI);
      const slowed = CRUST.map(([h, vp, vs, density]) => [h, vp * factor, vs * factor, density]);
      for (const wave of WAVES) {
        const { phase, group } = solve(lossy, wave, [30, 30 / 1.001, 30 / 0.999], { referencePeriod: 1 });
        expect(phase[0]).toBeCloseTo(solve(slowed, wave, [30]).phase[0], 7);
        expect(group[0]).toBeCloseTo(0.002 / (1.001 / phase[1] - 0.999 / phase[2]), 4);
      }
    });

    test("H/V passes through a pole over slow sediment, and stays a number", () => {
      const periods = Array.from({ length: 200 }, (_, i) => 3 + i * 0.05);
      const { hv } = solve([[1, 1.8, 0.5, 1.9], ...CRUST.slice(1)], "rayleigh", periods);
      expect(hv.every(Number.isFinite)).toBe(true);
      expect(Math.max(...hv)).toBeGreaterThan(10);
      expect(Math.min(...hv)).toBeLessThan(-10);
    });
  },
);

describe("the kernel on random models with reversals", () => {
  const periods = [0.5, 1, 2, 5, 10, 30, 80];

  test.each(WAVES)("finds the lowest %s root of a fine scan, cold and warm", (wave) => {
    const warm = createDispersionSolver({ wave, periods });
    for (let i = 0; i < 70; i++) {
      const layers = modelWithReversals(new Random(2, i));
      const cold = createDispersionSolver({ wave, periods });
      for (const solver of [cold, warm]) solver.solve(layers);
      expectNear(cold.phase, warm.phase, 1e-5);
      expect(faultOfRoot(layers, wave, periods[i % 7], warm.phase[i % 7], 0.002)).toBeUndefined();
    }
  });

  test.each(WAVES)("agrees with its twin for %s waves, flattened and attenuated", (wave) => {
    const request = { wave, periods, group: true, hv: true, spherical: true, referencePeriod: 1 };
    const [tuned, plain] = [createDispersionSolver(request), createPlainDispersionSolver(request)];
    const rough = createDispersionSolver({ ...request, group: false, hv: false });
    for (let i = 0; i < 150; i++) {
      const layers = modelWithReversals(new Random(1, i));
      for (const solver of [tuned, plain, rough]) solver.solve(layers);
      expectNear(rough.phase, plain.phase, 1e-5);
      expectNear(tuned.phase, plain.phase, 1e-6);
      expectNear(tuned.group, plain.group, 1e-4);
      expectNear(tuned.hv.map(Math.atan), plain.hv.map(Math.atan), 1e-4);
    }
  });

  test("gives the same bits whatever other solvers do in between", () => {
    const [alone, interrupted, other] = ["rayleigh", "rayleigh", "love"].map((wave) =>
      createDispersionSolver({ wave, periods })
    );
    const models = Array.from({ length: 20 }, (_, i) => modelWithReversals(new Random(3, i)));
    const expected = models.map((layers) => (alone.solve(layers), alone.phase.slice()));
    models.forEach((layers, i) => {
      other.solve(models[19 - i]);
      interrupted.solve(layers);
      expect(interrupted.phase).toEqual(expected[i]);
    });
  });

  test("gives NaN for layers that are not physical, and recovers", () => {
    const solver = createDispersionSolver({ wave: "rayleigh", periods: [10] });
    solver.solve(layersOf(CRUST));
    const good = solver.phase[0];
    for (const row of [[1, 6, NaN, 3], [-1, 6, 3, 3], [1, 2, 3, 3], [1, Infinity, 3, 3], WATER]) {
      solver.solve(layersOf(CRUST.toSpliced(1, 0, row)));
      expect(solver.phase[0], `${row}`).toBeNaN();
    }
    solver.solve(layersOf(CRUST));
    expect(solver.phase[0]).toBeCloseTo(good, 6);
  });
});

describe.each(WAVES)("%s sensitivity kernels", (wave) => {
  const rows = [WATER, ...CRUST].map((row) => [...row, 300, 100]);
  const periods = [6, 20, 50];

  test("match finite differences of the plain solver", () => {
    const request = { wave, periods, group: true, spherical: true, referencePeriod: 1 };
    const kernels = sensitivityKernels(request, layersOf(rows));
    for (const name of ["vs", "vp", "density"]) {
      for (let i = name === "vs" ? 1 : 0; i < rows.length; i++) {
        const [up, down] = [5e-4, -5e-4].map((step) => {
          const [layers, solver] = [layersOf(rows), createPlainDispersionSolver(request)];
          layers[name][i] += step;
          solver.solve(layers);
          return solver;
        });
        for (const kind of ["phase", "group"]) {
          const expected = up[kind].map((value, p) => (value - down[kind][p]) / 1e-3);
          expectNear(kernels[kind][name].map((row) => row[i]), expected, 1e-4);
        }
      }
    }
  });

  test("obey the scaling laws: density alone changes nothing, and the speeds sum to c² / U", () => {
    const [layers, solver] = [layersOf(rows), createPlainDispersionSolver({ wave, periods, group: true })];
    solver.solve(layers);
    const { phase } = sensitivityKernels({ wave, periods }, layers);
    periods.forEach((_, p) => {
      const sum = (name) => phase[name][p].reduce((total, value, i) => total + value * layers[name][i], 0);
      expect(sum("density")).toBeCloseTo(0, 5);
      expect(sum("vs") + sum("vp")).toBeCloseTo(solver.phase[p] ** 2 / solver.group[p], 5);
    });
  });
});

describe("a model file's prediction", () => {
  const read = (text) => readLayerTable(new TextEncoder().encode(text), "layers.txt");

  test("is the same from rows as from model96", () => {
    const header =
      "MODEL.01\nSynthetic\nISOTROPIC\nKGS\nFLAT EARTH\n1-D\nCONSTANT VELOCITY\nLINE08\nLINE09\nLINE10\nLINE11\nH VP VS RHO QP QS\n";
    const rows = "30 6 3.5 2.7 600 300\n0 8 4.5 3.3 0 0\n";
    expect(read(header + rows)).toEqual(read(`thickness vp vs rho qp qs\n${rows}`));
    expect([...read(rows).lossS]).toEqual([1 / 300, 0]);
  });

  test("ends at the core of a whole Earth", () => {
    const { count, vs } = read("30 6 3.5 2.7\n2860 11 6 4.5\n2260 9 0 11\n0 11 3.6 13");
    expect([...vs.subarray(0, count)]).toEqual([3.5, 6]);
  });

  test.each([
    ["", /is empty/],
    ["30 6 3.5\n0 8 4.5", /line 1.*each row/],
    ["30 6 3.5 x\n0 8 4.5 3.3", /line 1: "x" .* not a number/],
    ["n/a 6 3.5 2.7\n0 8 4.5 3.3", /line 1: the layer has no thickness/],
    ["30 3.5 6 2.7\n0 8 4.5 3.3", /in that order/],
    ["thickness vp vs rho\n0 6 3.5 2.7\n30 8 4.5 3.3", /--columns top=1 for depths/],
    ["30 6 3.5 2.7\n1 1.5 0 1\n0 8 4.5 3.3", /line 2.*only lie on top/],
    ["1 1.5 0 1", /cannot be water/],
  ])("is refused for %j", (text, reason) => expect(() => read(text)).toThrow(reason));

  test("has null for what does not exist, but refuses a ray that was asked for", () => {
    const { lovePhase, receiverFunction } = predict(read("0 18 9 5"), { periods: [10] });
    expect([lovePhase, receiverFunction]).toEqual([[null], null]);
    expect(() => predict(layersOf(CRUST), { rayParameter: 0.13 })).toThrow(
      /0.13 s\/km cannot travel where Vp is 8.1/,
    );
    expect(() => predict(layersOf(CRUST), { referencePeriod: 1 })).toThrow(/needs Qp and Qs/);
  });

  test("has a half-space's receiver function, from -5 to 30 s", () => {
    const { time, radial } = predict(read("0 6 3.5 2.7")).receiverFunction;
    expect([time[0], time[50], time[350], time.length]).toEqual([-5, 0, 30, 351]);
    expect(radial[50]).toBeCloseTo(Math.tan(2 * Math.asin(3.5 * 0.06)), 4);
  });
});
