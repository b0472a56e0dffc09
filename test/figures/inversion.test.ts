import { expect, test } from "vitest";
import { drawSvg } from "../../src/figures/draw-svg.ts";
import { diagnostics, inversionFigure } from "../../src/figures/fit-figure.ts";
import { readSvg } from "./read-svg.ts";
import { around, profile } from "./sample-answers.ts";

const inversionSvg = (answer) =>
  drawSvg((page) => inversionFigure(page, answer, undefined, { withInterfaces: true }));
function text(values, rest = {}) {
  const fit = { x: values, value: values, sd: values, predicted: around(values, 0.1) };
  const inversion = {
    ...{ sampler: "spline", seed: 1, converged: true, rhat: 1, ess: 400, chains: 4, steps: 1000 },
    fits: { rayleighPhase: { ...fit, misfit: 0.83, noiseScale: around(1.2, 0.1) } },
    prior: { depth: [0, 100], vs: around([3, 4.5], 0.5), surfaces: {} },
    chainMeans: {},
    warnings: [],
    ...rest,
  };
  return readSvg(inversionSvg(profile({ id: "A", inversion }))).text;
}

test("a fit without its data keeps its misfit, says why, and draws no empty axes", () => {
  expect(text([])).toMatch(/Misfit 0.83; errors scaled by 1.20 The data are not distributed/);
  expect(text([])).not.toMatch(/Period \(s\)|Predicted/);
  expect(text([3, 4])).toMatch(/Period \(s\).*Predicted/);
});

test("a transdimensional station's figure has its interfaces", () => {
  const shares = { probability: [0.2, 0.8], prior: [0.5, 0.5] };
  const transdimensional = {
    interfaces: { depth: [0.5, 1.5], ...shares },
    layers: { count: [1, 2], ...shares },
    mohoProbability: 1,
  };
  expect(text([3, 4], { transdimensional })).toMatch(/Probability of an interface.*layers is 2/);
});

test("an ESS just short of converging does not read as 200", () => {
  const report = { rhat: 1.01, ess: 199.7, chains: 4, steps: 9000, sampler: "spline", seed: 1 };
  expect(diagnostics(report)).toContain("ESS 199;");
});
