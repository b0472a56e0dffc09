import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CASES, toProblem } from "../../scripts/checks/transdimensional-cases.ts";
import { readReceiverFunction } from "../../src/formats/observations/receiver-function.ts";
import { emptyLayers } from "../../src/forward/layers.ts";
import { listDataSets } from "../../src/inversion/data-sets.ts";
import { checkStation, invertStation } from "../../src/inversion/invert.ts";
import { createPredictor } from "../../src/inversion/predictor.ts";
import { checkOptions } from "../../src/inversion/samplers.ts";
import { copyModel, cutDensity } from "../../src/inversion/transdimensional/cells.ts";
import { toColumn } from "../../src/inversion/transdimensional/column.ts";
import { Misfit } from "../../src/inversion/transdimensional/misfit.ts";
import { Moves } from "../../src/inversion/transdimensional/moves.ts";
import { Noise } from "../../src/inversion/transdimensional/noise.ts";
import { pickMoho, pickSediment } from "../../src/inversion/transdimensional/picks.ts";
import { drawAllowed, setUpVoronoi } from "../../src/inversion/transdimensional/setup.ts";
import { evaluate, VoronoiWalker } from "../../src/inversion/transdimensional/walker.ts";
import { invertOnThreads } from "../../src/workflows/invert/chains.ts";
import { Random } from "../../src/numerics/random.ts";
import { DATA, testWith } from "../needs.ts";

const mean = (list) => list.reduce((sum, one) => sum + one, 0) / list.length;
const variance = (list) => mean(list.map((one) => one * one)) - mean(list) ** 2;

function layersOf(rows) {
  const layers = { ...emptyLayers(), count: rows.length };
  rows.forEach(([thickness, vs], i) => {
    [layers.thickness[i], layers.vs[i], layers.vp[i], layers.density[i]] = [thickness, vs, 1.75 * vs, 2.7];
  });
  return layers;
}

function station(
  prior,
  sampler = {},
  data = {
    rayleighPhase: { x: [8, 30], value: [3.1, 3.7], sd: [0.15, 0.15] },
    lovePhase: { x: [15], value: [3.7], sd: [0.2] },
  },
) {
  return {
    id: "A",
    lon: 0,
    lat: 0,
    seed: 1,
    data,
    options: { prior, sampler: { kind: "transdimensional", ...sampler } },
  };
}

test("the density of cuts is that of midpoints between uniform nuclei", () => {
  // The mean of two uniform numbers is triangular.
  expect(cutDensity([0.2])).toBeCloseTo(0.8);
  const random = new Random(1);
  const cuts = () => Array.from({ length: 4 }, () => random.uniform()).sort();
  expect(mean(Array.from({ length: 20_000 }, () => cutDensity(cuts()))) / 24).toBeCloseTo(1, 1);
});

/** A walk's statistics must be those of independent draws of the prior, weighted by their likelihood. */
function compareWithDirectDraws(prior, likelihood, steps, stepOf = (walker) => walker.step()) {
  const setup = setUpVoronoi(checkStation(station(prior))), random = new Random(2);
  const misfit = new Misfit(setup.prior, setup.sets, { ...setup.options.sampler, likelihood });
  // Proposals are shaped by data even where the likelihood is off, so that their Jacobians are tested.
  const moves = new Moves(setup.prior, random);
  moves.learn(
    [1, 2, 3].map(() => drawAllowed(misfit, random)),
    new Misfit(setup.prior, setup.sets, setup.options.sampler),
  );
  const walker = new VoronoiWalker(evaluate(drawAllowed(misfit, random), misfit), misfit, moves, random);
  const walked = Array.from({ length: steps / 10 }, () => {
    for (let i = 0; i < 10; i++) stepOf(walker);
    return walker.state.model;
  });
  const direct = Array.from({ length: 12_000 }, () => drawAllowed(misfit, random));
  const weights = direct.map((model) => Math.exp(misfit.logLikelihood(model)));
  const statistics = [
    ...setup.prior.partitions.flatMap((
      _,
      p,
    ) => [({ cuts }) => cuts[p].length, ({ cuts }) => cuts[p][0] ?? 1]),
    ...setup.prior.fields.flatMap((
      _,
      f,
    ) => [({ values }) => values[f][0] || 0, ({ values }) => values[f].at(-1) || 0]),
    ({ values: [vs] }) => Math.abs(vs[0] - (vs[1] ?? vs[0])),
  ];
  for (const statistic of statistics) {
    const values = direct.map(statistic),
      expected = mean(values.map((one, i) => one * weights[i])) / mean(weights);
    expect(Math.abs(mean(walked.map(statistic)) - expected), `${statistic}`).toBeLessThan(
      0.12 * Math.sqrt(variance(values)),
    );
  }
  return walked;
}

test.each(["attached", "independent"])(
  "with the likelihood off, the %s scheme returns its prior",
  (scheme) => {
    const prior = { scheme, layers: [1, 5], density: [2.6, 3.1], anisotropy: scheme === "attached" };
    const walked = compareWithDirectDraws(prior, false, 200_000);
    for (let count = 1; count <= 5; count++) {
      expect(Math.abs(mean(walked.map(({ values }) => Number(values[0].length === count))) - 0.2))
        .toBeLessThan(0.03);
    }
  },
  60_000,
);

test("with the likelihood on, a walk agrees with importance sampling", () => {
  compareWithDirectDraws({ layers: [1, 4], spherical: false, attenuation: false }, true, 120_000);
}, 60_000);

test.each([false, true])("excursions alone keep the posterior, with the likelihood %s", (likelihood) => {
  const prior = { layers: [1, 4], spherical: false, attenuation: false };
  compareWithDirectDraws(prior, likelihood, 25_000, (walker) => {
    const { state, misfit, moves, random } = walker, model = copyModel(state.model);
    const window = random.uniform() < 0.5 ? { top: 0, bottom: 1 } : { top: 0.1, bottom: 0.6 };
    const odds = moves.excursion.take(model, 0.5, 8, window), next = evaluate(model, misfit);
    const gain = next.logPrior + next.logLikelihood - state.logPrior - state.logLikelihood;
    if (Math.log(random.uniform()) < odds + gain) walker.state = next;
  });
}, 60_000);

test("an H-kappa pick sets the Moho that a curve leaves loose", () => {
  // Zhu and Kanamori's times for 44 km of crust at 3.6 and 6.3 km/s.
  const [asS, asP] = [3.6, 6.3].map((speed) => 44 * Math.sqrt(speed ** -2 - 0.06 ** 2));
  const hk = { x: [1, 2], value: [asS - asP, asS + asP], sd: [0.1, 0.2], rayParameter: 0.06 };
  const rayleighPhase = { x: [8, 15], value: [3.25, 3.3], sd: [0.05, 0.05] };
  const { surfaces, inversion } = invertStation(
    station({ layers: [2, 4] }, { max_steps: 40_000, noise_correlation: 0.3 }, { rayleighPhase, hk }),
  );
  const moho = surfaces.moho.value.toSorted();
  expect(moho[250]).toBeGreaterThan(41);
  expect(moho[750]).toBeLessThan(47);
  expect(inversion.transdimensional.mohoProbability).toBe(1);
  expect(inversion.hk.predicted.median[0]).toBeCloseTo(asS - asP, 0);
}, 60_000);

test("correlated errors have the Gaussian's own likelihood", () => {
  const set = { name: "a", kind: "lovePhase", x: [5, 10], value: [3, 3], sd: [0.1, 0.2] };
  const { sampler } = checkOptions({
    sampler: { kind: "transdimensional", noise_scale: 1, noise_correlation: 0.6 },
  });
  // Errors of 1 and -1 sd: χ² is (1 + 2r + 1) / (1 - r²), and the determinant 1 - r².
  expect(new Noise(set, sampler).logLikelihood(Float64Array.of(3.1, 2.8), 0)).toBeCloseTo(
    -2.5 - 0.5 * Math.log(0.64),
  );
  const rf = { ...set, kind: "rf", gaussian: 1, x: [0, 1], noise: { decay: 0.5, frequency: 2 } };
  const r = Math.exp(-0.5) * Math.cos(1);
  expect(new Noise({ ...rf, sd: [0.1, 0.1] }, sampler).logLikelihood(Float64Array.of(3.1, 2.9), 0))
    .toBeCloseTo(-1 / (1 - r) - 0.5 * Math.log(1 - r * r));
});

test("the Moho is the largest rise into the mantle, and may be absent", () => {
  expect(pickMoho(layersOf([[2, 1.5], [23, 3.7], [15, 4.05], [0, 4.6]]))).toBe(40);
  expect(pickMoho(layersOf([[10, 3.4], [2, 4.5], [23, 3.6], [0, 4.1]]))).toBe(35);
  expect(pickMoho(layersOf([[4, 0], [7, 3.7], [50, 4.5], [20, 3.6], [0, 4.9]]))).toBe(11);
  expect(pickMoho(layersOf([[20, 3.4], [0, 3.9]]))).toBeNaN();
  expect(pickSediment(layersOf([[4, 0], [1, 1], [2, 2.5], [5, 3.4], [0, 2.6]]))).toBe(3);
});

test("draws without a Moho keep none, and the report says so", () => {
  const { surfaces, inversion } = invertStation(
    station({ vs: [2, 3.9] }, { likelihood: false, max_steps: 2000 }),
  );
  expect(surfaces.moho.value.every(Number.isNaN)).toBe(true);
  expect(inversion.transdimensional.mohoProbability).toBe(0);
  expect(inversion.warnings).toContain("100% of the draws have no Moho, so none is given.");
});

const FILTERED = "# ray_parameter: 0.06\n# gaussian: 2.5\n# resonance_r0: 0.5\n# resonance_delay: 1.2\n" +
  "# noise_decay: 0.4\n# noise_frequency: 3\n0 0.4 0.02\n0.6 0.1 0.02\n1.2 0.2 0.02\n";

test("a file's resonance filter ties the sediment and filters the prediction", () => {
  const rf = readReceiverFunction(FILTERED, "rf.txt", {}, []);
  expect(rf).toMatchObject({ resonance: { r0: 0.5, delay: 1.2 }, noise: { decay: 0.4, frequency: 3 } });
  expect(() => readReceiverFunction(FILTERED.replace("# noise_decay", "#"), "rf.txt", {}, [])).toThrow(
    "give both",
  );
  const { prior, sets, options } = setUpVoronoi(checkStation(station({ tie_error: 0 }, {}, { rf: [rf] })));
  const misfit = new Misfit(prior, sets, options.sampler);
  const { depth, value } = toColumn(drawAllowed(misfit, new Random(1)), misfit.layering).profiles.vs;
  expect(2 * depth[1] * Math.sqrt(value[0] ** -2 - 0.06 ** 2)).toBeCloseTo(1.2);
  // A half-space gives one pulse, so the filter adds its echo.
  const predicted = new Float64Array(3);
  createPredictor(listDataSets({ rf: [rf] }), options.prior)(layersOf([[0, 3.5]]), predicted);
  expect(predicted[2] / predicted[0]).toBeCloseTo(0.5, 3);
});

test("an option of the other sampler is refused", () => {
  expect(() => invertStation(station({ crust_vs: [3, 4] }))).toThrow("prior.crust_vs is not an option");
  expect(() => checkOptions({ prior: { layers: 5 } })).toThrow("prior.layers is not an option of the spline");
  expect(() => invertStation(station({ moho: 30 }))).toThrow("widen prior.moho");
});

test("threads do not change the draws", async () => {
  const problem = station({ anisotropy: true }, { max_steps: 2000, temperatures: 2 });
  const alone = invertStation(problem);
  expect(Object.keys(alone.profiles)).toEqual(["vs", "vpvs", "vsv", "vsh", "xi"]);
  expect(await invertOnThreads(problem, { threads: 2 })).toEqual(alone);
}, 60_000);

testWith("data")("st3's layers are recovered from BayHunter's own dispersion curve", () => {
  const problem = toProblem(CASES.st3, 1, { max_steps: 80_000 });
  const text = readFileSync(`${DATA}/observations/synthetic-bayhunter-st3/st3_rdispph.dat`, "utf8");
  problem.data.rayleighPhase.value = text.trim().split("\n").map((line) => Number(line.split(/\s+/)[1]));
  const { surfaces, inversion } = invertStation(problem), moho = surfaces.moho.value.toSorted();
  expect(moho[50]).toBeLessThan(36);
  expect(moho[950]).toBeGreaterThan(36);
  expect(moho[950] - moho[50]).toBeLessThan(3);
  const { probability } = inversion.transdimensional.interfaces;
  expect(probability[4] + probability[5]).toBeGreaterThan(0.8);
}, 60_000);
