/**
 * Simulation-based calibration (Talts et al. 2018). Each synthetic station is a draw of the prior, with noise. If the
 * sampler is right, the truth's rank among the posterior's draws is uniform.
 *
 *     deno run -A scripts/checks/calibrate.ts [STATIONS] [--joint] [--small] [--seed=N]
 *
 * `--joint` adds a receiver function with correlated noise. Its likelihood is an approximation, so there the coverage
 * is the thing to read. `--small` makes that affordable, with fewer parameters, a short trace and a wider pulse.
 */
import process from "node:process";
import { type Column, valueAt } from "../../src/inversion/columns.ts";
import { listDataSets } from "../../src/inversion/data-sets.ts";
import { invertStation } from "../../src/inversion/invert.ts";
import { toRange } from "../../src/inversion/options.ts";
import type { StationProblem } from "../../src/inversion/problem.ts";
import { createPredictor } from "../../src/inversion/predictor.ts";
import { checkOptions } from "../../src/inversion/samplers.ts";
import { SplineModel } from "../../src/inversion/spline/model.ts";
import type { Observations, StationData } from "../../src/observations/station-data.ts";
import type { Posterior, ProfileDraws } from "../../src/posterior/posterior.ts";
import { Random } from "../../src/numerics/random.ts";

export const DRAWS = 99;
const PERIODS = [8, 10, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100];
const DEPTHS = [5, 20, 60, 120];

export interface Design {
  seed: number;
  joint?: boolean;
  periods?: number[];
  trace?: { seconds: number; gaussian: number };
  options?: StationProblem["options"];
}

const SMALL: Partial<Design> = {
  periods: [8, 12, 20, 30, 50, 80],
  trace: { seconds: 10, gaussian: 1.5 },
  options: {
    prior: { sediment: 0, moho: [25, 50], crust_splines: 3, mantle_splines: 3, deep_vs: 4.7 },
    sampler: { temperatures: 2 },
  },
};

/** The truth comes from plain rejection, which shares nothing with the chains. */
export function syntheticStation(index: number, design: Design): { problem: StationProblem; truth: Column } {
  const { seed, joint = false, periods = PERIODS } = design;
  const { seconds, gaussian } = design.trace ?? { seconds: 20, gaussian: 2.5 };
  const options = checkOptions({
    prior: design.options?.prior,
    sampler: {
      noise_scale: [1, 3],
      // The noise is just what the likelihood says.
      model_error: 0,
      outliers: false,
      draws: DRAWS,
      target_rhat: 1.05,
      target_ess: 200,
      ...design.options?.sampler,
    },
  });
  const random = new Random(seed, `truth ${index}`),
    model = new SplineModel(options.prior, joint ? [{ kind: "rf" }] : []);
  const blank = (x: number[], sd: number): Observations => ({
    x,
    value: x.map(() => 1),
    sd: x.map(() => sd),
  });
  const data: StationData = { rayleighPhase: blank(periods, 0.02) };
  const times = Array.from({ length: 10 * seconds + 1 }, (_, i) => i / 10);
  if (joint) data.rf = [{ ...blank(times, 0.015), rayParameter: 0.06, gaussian }];
  const predict = createPredictor(listDataSets(data), options.prior);
  const exact = new Float64Array(periods.length + times.length);
  let x: Float64Array;
  do x = Float64Array.from(model.names, () => random.uniform()); while (
    !model.allows(x) || Math.log(random.uniform()) > model.logPrior(x) || !predict(model.layers(x), exact)
  );
  const [low, high] = toRange(options.sampler.noise_scale!);
  const observe = (set: Observations, offset: number, noise: number[]): void => {
    const scale = low * (high / low) ** random.uniform();
    set.value = noise.map((error, i) => exact[offset + i]! + scale * set.sd[i]! * error);
  };
  observe(data.rayleighPhase!, 0, periods.map(() => random.normal()));
  if (data.rf) observe(data.rf[0]!, periods.length, filteredNoise(times.length, 0.1, gaussian, random));
  return {
    problem: { id: `synthetic-${index}`, lon: 0, lat: 0, seed, data, options },
    truth: model.column(x),
  };
}

/** White noise through the receiver function's Gaussian filter, with unit variance. */
export function filteredNoise(count: number, step: number, gaussian: number, random: Random): number[] {
  const reach = Math.ceil(4 / gaussian / step);
  const pulse = Array.from(
    { length: 2 * reach + 1 },
    (_, i) => Math.exp(-((gaussian * step * (i - reach)) ** 2)),
  );
  const white = Array.from({ length: count + pulse.length }, () => random.normal() / Math.hypot(...pulse));
  return Array.from(
    { length: count },
    (_, i) => pulse.reduce((sum, weight, j) => sum + weight * white[i + j]!, 0),
  );
}

/** Each draw's Moho, sediment thickness and Vs at a few depths. */
export function quantities({ profiles, surfaces }: Posterior): Record<string, number>[] {
  const { offsets, depth, value } = profiles.vs as ProfileDraws;
  const surface = (name: string, i: number): number => (surfaces[name] as { value: Float32Array }).value[i]!;
  return Array.from({ length: offsets.length - 1 }, (_, i) => {
    const part = (list: Float32Array): number[] => [...list.subarray(offsets[i], offsets[i + 1])];
    return measure({
      profiles: { vs: { depth: part(depth), value: part(value) } },
      surfaces: { moho: surface("moho", i), sediment: surface("sediment", i) },
    });
  });
}

function measure({ profiles, surfaces }: Column): Record<string, number> {
  return {
    ...surfaces,
    ...Object.fromEntries(DEPTHS.map((at) => [`vs at ${at} km`, valueAt(profiles.vs!, at)])),
  };
}

export interface Calibration {
  /** For each quantity, how many draws lay below the truth at each station. */
  ranks: Record<string, number[]>;
  converged: number;
}

/** Stations that did not converge are counted too. */
export function calibrate(
  stations: number,
  design: Design,
  onStation?: (posterior: Posterior) => void,
): Calibration {
  const result: Calibration = { ranks: {}, converged: 0 };
  for (let index = 0; index < stations; index++) {
    const { problem, truth } = syntheticStation(index, design);
    const posterior = invertStation(problem), draws = quantities(posterior);
    for (const [name, value] of Object.entries(measure(truth))) {
      // What the prior fixes has no rank.
      if (draws.every((draw) => draw[name] === Math.fround(value))) continue;
      (result.ranks[name] ??= []).push(draws.filter((draw) => draw[name]! < value).length);
    }
    result.converged += Number(posterior.inversion!.converged);
    onStation?.(posterior);
  }
  return result;
}

/** Counts in ten bins, and their χ², which has 9 degrees of freedom: 27.9 is passed one time in 1,000. */
export function uniformity(ranks: number[]): { counts: number[]; chiSquared: number } {
  const counts = Array.from(
    { length: 10 },
    (_, bin) => ranks.filter((rank) => Math.floor(rank / 10) === bin).length,
  );
  const expected = ranks.length / 10;
  return { counts, chiSquared: counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0) };
}

if (import.meta.main) {
  const stations = Number(Deno.args.find((word) => !word.startsWith("--")) ?? 200);
  const seed = Number(Deno.args.find((word) => word.startsWith("--seed="))?.slice(7) ?? 1);
  const joint = Deno.args.includes("--joint");
  const design = { seed, joint, ...Deno.args.includes("--small") ? SMALL : {} };
  const { ranks, converged } = calibrate(stations, design, ({ id, inversion }) => {
    const { rhat, ess, steps } = inversion!;
    console.error(`${id}: R-hat ${rhat?.toFixed(3)}, ESS ${ess?.toFixed(0)}, ${steps} steps`);
  });
  const seconds = process.cpuUsage().user / 1e6 / stations;
  console.log(
    `${converged} of ${stations} synthetic stations converged, in ${seconds.toFixed(1)} CPU s each`,
  );
  for (const [name, list] of Object.entries(ranks)) {
    const { counts, chiSquared } = uniformity(list);
    const covered = list.filter((rank) => rank >= 5 && rank < 95).length / stations;
    console.log(
      `${name.padEnd(13)} ${counts.join(" ")}  chi-squared ${chiSquared.toFixed(1)}, ` +
        `${(100 * covered).toFixed(0)}% inside the 90% interval`,
    );
    if (chiSquared > 27.9 && !joint) process.exitCode = 1;
  }
}
