/** Synthetic stations with known layers, for checking the transdimensional sampler. */
import { emptyLayers, type Layers } from "../../src/forward/layers.ts";
import { listDataSets } from "../../src/inversion/data-sets.ts";
import { createPredictor } from "../../src/inversion/predictor.ts";
import type { StationProblem } from "../../src/inversion/problem.ts";
import { brocherDensity, brocherVp } from "../../src/inversion/rock-scaling.ts";
import { checkOptions } from "../../src/inversion/samplers.ts";
import { measureResonance, removeResonance } from "../../src/observations/rf/resonance.ts";
import { Random } from "../../src/numerics/random.ts";
import type { Observations, ReceiverFunction, StationData } from "../../src/observations/station-data.ts";

/** Vs is Vsv. Without a Vp/Vs, Vp is Brocher's. */
export type Row = [topKm: number, vs: number, vpvs?: number, xi?: number];

export interface Case {
  rows: Row[];
  moho: number;
  data: StationData;
  prior?: Record<string, unknown>;
  /** Passes the receiver function through the resonance filter that its autocorrelation gives. */
  filters?: boolean;
}

const steps = (first: number, step: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => first + i * step);
const blank = (x: number[], sd: number): Observations => ({ x, value: x.map(() => 1), sd: x.map(() => sd) });
const trace = (x: number[], sd: number, gaussian: number, rayParameter = 0.06): ReceiverFunction[] => [
  { ...blank(x, sd), gaussian, rayParameter },
];

const PERIODS = [5, 6, 8, 10, 12, 14, 16, 18, 20, 24, 28, 32, 36, 40, 50, 60];
const phase = blank(PERIODS, 0.015), rf = trace(steps(-2, 0.1, 271), 0.015, 2.5);
const LVZ: Row[] = [[0, 3.2, 1.73], [4, 3.6, 1.73], [14, 3.1, 1.73], [22, 3.8, 1.73], [38, 4.5, 1.78]];
const BASIN: Row[] = [[0, 1.6], [2.5, 3.4], [18, 3.75], [33, 4.45]];
const THIN: Row[] = [[0, 1.1], [0.6, 3.55], [18, 3.9], [37, 4.5]];
/** Gao (2019, section 2.2.4) gives the sediment, the Moho and the count of layers. The other numbers are ours. */
const GAO: Row[] = [[0, 2.6], [3, 3.4], [19, 3.8], [31, 4.3], [50, 4.45], [70, 4.6]];
const gaoCurve = blank([...PERIODS, 70, 80, 90, 100], 0.1), short = blank(PERIODS.slice(0, 14), 0.015);
const crust = (xi: number): Row[] => [[0, 3.2, 1.73], [8, 3.6, 1.73, xi], [35, 4.45, 1.78]];
const both = { rayleighPhase: phase, lovePhase: phase };
const thin = { rayleighPhase: short, lovePhase: short, rf: trace(steps(-2, 0.1, 171), 0.015, 1.7) };

export const CASES: Record<string, Case> = {
  st3: {
    rows: [[0, 2.7, 1.73], [5, 3.6, 1.73], [28, 3.8, 1.73], [36, 4.4, 1.73]],
    moho: 36,
    data: {
      rayleighPhase: blank(steps(1, 2, 21), 0.012),
      rf: trace(steps(-5, 0.2, 201), 0.005, 1, 6.4 / 111.195),
    },
    prior: { vs: [2, 5], vpvs: 1.73, max_depth: 60, layers: [2, 21], crust_density: "birch" },
  },
  gao: { rows: GAO, moho: 31, data: { rayleighPhase: gaoCurve, lovePhase: gaoCurve } },
  "gao-independent": {
    rows: GAO,
    moho: 31,
    data: { ...both, hv: blank(PERIODS, 0.02) },
    prior: { scheme: "independent", density: [2.2, 3.6] },
  },
  lvz: { rows: LVZ, moho: 38, data: { rayleighPhase: phase } },
  "lvz-rf": { rows: LVZ, moho: 38, data: { rayleighPhase: phase, rf } },
  basin: { rows: BASIN, moho: 33, data: { rayleighPhase: phase } },
  "basin-rf": { rows: BASIN, moho: 33, data: { rayleighPhase: phase, rf } },
  thin: { rows: THIN, moho: 37, data: thin },
  "thin-filtered": { rows: THIN, moho: 37, data: thin, filters: true },
  "thin-untied": { rows: THIN, moho: 37, data: thin, filters: true, prior: { tie_sediment: false } },
  anisotropic: { rows: crust(1.05 ** 2), moho: 35, data: both, prior: { anisotropy: true } },
  isotropic: { rows: crust(1), moho: 35, data: both, prior: { anisotropy: true } },
  "anisotropic-rf": { rows: crust(1.05 ** 2), moho: 35, data: { ...both, rf }, prior: { anisotropy: true } },
  "isotropic-rf": { rows: crust(1), moho: 35, data: { ...both, rf }, prior: { anisotropy: true } },
};

/** The Earth is flat and elastic. Noise is added at the stated size, and is filtered like its receiver function. */
export function toProblem({ rows, data, prior, filters }: Case, seed: number, sampler = {}): StationProblem {
  const options = {
    prior: { spherical: false, attenuation: false, ...prior },
    sampler: { kind: "transdimensional", ...sampler },
  };
  const random = new Random(seed, "noise"), layers = toLayers({ rows, prior });
  const noisy: StationData = {};
  for (const set of listDataSets(data)) {
    const { x, sd } = set, clean = new Float64Array(x.length);
    createPredictor([set], checkOptions(options).prior)(layers, clean);
    if (set.kind === "hk") throw new Error("no case has an H-kappa pick");
    if (set.kind !== "rf") {
      noisy[set.kind] = { x, sd, value: sd.map((one, i) => random.normal(clean[i], one)) };
      continue;
    }
    const step = x[1]! - x[0]!, noise = filteredNoise(x.length, set.gaussian * step, random);
    let values: Float64Array = clean.map((value, i) => value + sd[i]! * noise[i]!);
    const resonance = filters ? measureResonance({ start: x[0]!, step, values }) : undefined;
    if (resonance) values = removeResonance(values, step, resonance);
    const { gaussian, rayParameter } = set;
    (noisy.rf ??= []).push({
      x,
      sd,
      value: [...values],
      gaussian,
      rayParameter,
      ...resonance && { resonance },
    });
  }
  return { id: "synthetic", lon: 0, lat: 0, seed, data: noisy, options };
}

export function toLayers({ rows, prior }: Pick<Case, "rows" | "prior">): Layers {
  const layers = { ...emptyLayers(), count: rows.length }, isBirch = prior?.crust_density === "birch";
  rows.forEach(([top, vs, vpvs, xi = 1], i) => {
    const vp = vpvs ? vpvs * vs : brocherVp(vs);
    [layers.thickness[i], layers.vs[i], layers.vp[i], layers.xi[i]] = [
      (rows[i + 1]?.[0] ?? top) - top,
      vs,
      vp,
      xi,
    ];
    layers.density[i] = isBirch ? 0.77 + 0.32 * vp : brocherDensity(vp);
  });
  return layers;
}

function filteredNoise(count: number, rate: number, random: Random): number[] {
  const reach = Math.ceil(3 / rate),
    pulse = steps(-reach, 1, 2 * reach + 1).map((k) => Math.exp(-((rate * k) ** 2)));
  const white = Array.from({ length: count + pulse.length }, () => random.normal()),
    norm = Math.hypot(...pulse);
  return steps(0, 1, count).map((i) =>
    pulse.reduce((sum, weight, k) => sum + weight * white[i + k]!, 0) / norm
  );
}
