/** Synthetic Earths under an array. They have a sharp Moho and their own layers, unlike the lateral sampler's model. */
import { range } from "d3-array";
import type { Layers } from "../../src/forward/layers.ts";
import { attractionBelow } from "../../src/forward/prism.ts";
import { KM_PER_DEGREE } from "../../src/geo/sphere.ts";
import { valueAt } from "../../src/inversion/columns.ts";
import { listDataSets } from "../../src/inversion/data-sets.ts";
import type { ArrayProblem } from "../../src/inversion/lateral/cells.ts";
import { fitArray } from "../../src/inversion/lateral/fit.ts";
import type { GravityData } from "../../src/inversion/lateral/gravity.ts";
import { posteriorsOf } from "../../src/inversion/lateral/posteriors.ts";
import { drawErrors } from "../../src/inversion/lateral/system.ts";
import { createPredictor } from "../../src/inversion/predictor.ts";
import type { StationProblem } from "../../src/inversion/problem.ts";
import { brocherDensity, brocherVp } from "../../src/inversion/rock-scaling.ts";
import { checkOptions } from "../../src/inversion/samplers.ts";
import { LayerStack } from "../../src/inversion/spline/layer-stack.ts";
import { Random } from "../../src/numerics/random.ts";
import type { StationData } from "../../src/observations/station-data.ts";
import type { Posterior } from "../../src/posterior/posterior.ts";

/** Degrees between cells, which lie about the equator. */
const SPACING = 0.5;
const PERIODS = [8, 10, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100];

export interface Ground {
  sediment: number;
  moho: number;
  vs(depth: number): number;
}
/** By column and row. */
export type Earth = (x: number, y: number) => Ground;

/** Seven independent fields, with waves 8 to 24 cells long. `strength` scales them, and `basin` adds km of sediment. */
export function smoothEarth(
  seed: number,
  strength = 1,
  basin = (_x: number, _y: number): number => 0,
): Earth {
  const random = new Random(seed, "earth");
  const fields = range(7).map(() => {
    const waves = range(6).map(() =>
      [2 * Math.PI / random.uniform(8, 24), random.uniform(0, 7), random.uniform(0, 7)] as const
    );
    return (x: number, y: number): number =>
      waves.reduce(
        (sum, [k, turn, phase]) => sum + Math.cos(k * (x * Math.cos(turn) + y * Math.sin(turn)) + phase),
        0,
      ) * strength / Math.sqrt(3);
  });
  return (x, y) => {
    const [a, b, c, d, e, f, g] = fields.map((field) => field(x, y)) as [
      number,
      number,
      number,
      number,
      number,
      number,
      number,
    ];
    const sediment = 0.8 * Math.exp(0.4 * a) + basin(x, y), moho = 36 + 4 * b;
    const bump = (z: number, at: number, width: number): number => Math.exp(-(((z - at) / width) ** 2));
    const vs = (z: number): number => {
      if (z < sediment) return 2.2;
      if (z < moho) return (3.3 + 0.08 * c) * (1 - z / moho) + (3.9 + 0.08 * d) * z / moho;
      return 4.45 + Math.max(0, z - 200) / 600 + 0.08 * e * bump(z, 50, 35) +
        (0.1 * f - 0.15) * bump(z, 115, 45) + 0.06 * g * bump(z, 190, 50);
    };
    return { sediment, moho, vs };
  };
}

function layersOf({ sediment, moho, vs }: Ground): Layers {
  const stack = new LayerStack(checkOptions().prior, 64);
  stack.addCrust(sediment, vs(0), brocherVp(vs(0)) / vs(0));
  const crust = (moho - sediment) / 10;
  for (let z = sediment + crust / 2; z < moho; z += crust) stack.addCrust(crust, vs(z), 1.73);
  for (let z = moho; z < 420; z += z / 8) stack.addMantle(z / 8, vs(z + z / 16));
  return stack.layers;
}

/** Rayleigh phase velocities with 0.02 km/s of noise, and perhaps a receiver function with 0.02. */
export function observe(
  earth: Earth,
  side: number,
  seed: number,
  { rf = false, draws = 100, rows = side } = {},
): StationProblem[] {
  const random = new Random(seed, "noise"),
    curve = (x: number[]) => ({ x, value: x.map(() => 1), sd: x.map(() => 0.02) });
  const blank: StationData = {
    rayleighPhase: curve(PERIODS),
    ...rf && { rf: [{ ...curve(range(-2, 22, 0.5)), rayParameter: 0.06, gaussian: 1 }] },
  };
  const predict = createPredictor(listDataSets(blank), checkOptions().prior), out = new Float64Array(100);
  return range(side * rows).map((i) => {
    const [x, y] = [i % side, Math.floor(i / side)], data = structuredClone(blank);
    if (!predict(layersOf(earth(x, y)), out)) throw new Error("the synthetic Earth gives no data");
    data.rayleighPhase!.value = PERIODS.map((_, j) => random.normal(out[j], 0.02));
    for (const trace of data.rf ?? []) {
      // White noise through the Gaussian filter.
      const white = range(trace.x.length + 8).map(() => random.normal()),
        pulse = range(-4, 5).map((j) => Math.exp(-j * j / 4));
      trace.value = trace.x.map((_, j) =>
        out[PERIODS.length + j]! +
        0.02 * pulse.reduce((sum, w, k) => sum + w * white[j + k]!, 0) / Math.hypot(...pulse)
      );
    }
    return {
      id: `${x}_${y}`,
      lon: x * SPACING,
      lat: (y - rows / 2) * SPACING,
      seed,
      data,
      options: { sampler: { kind: "lateral", draws } },
    };
  });
}

/** With 2 mGal of noise. Every cell pulls on every other, and the Earth goes on for six cells beyond the array. */
export function observeGravity(earth: Earth, stations: StationProblem[], side: number): GravityData {
  const random = new Random(stations[0]!.seed, "gravity"), km = SPACING * KM_PER_DEGREE;
  const columns = range(-6, side + 6).flatMap((x) =>
    range(-6, side + 6).map((y) => ({ x, y, ground: earth(x, y) }))
  );
  const tops = [...range(0, 6, 0.25), ...range(6, 56, 1), ...range(56, 300, 20)],
    pulls = new Map<string, number[]>();
  const densities = columns.map(({ ground: { vs, moho } }) =>
    tops.slice(1).map((bottom, k) => {
      const parts = range(0.05, 1, 0.1).map((share) => tops[k]! + share * (bottom - tops[k]!));
      return parts.reduce(
        (sum, z) => sum + (z < moho ? brocherDensity(brocherVp(vs(z))) : 3.35 + vs(z) / 4.5 - 1) / 10,
        0,
      );
    })
  );
  const points = stations.map(({ lon, lat }, i) => {
    let mgal = random.normal(0, 2);
    columns.forEach(({ x, y }, j) => {
      const [east, north] = [Math.abs(x - i % side), Math.abs(y - Math.floor(i / side))],
        key = `${east} ${north}`;
      if (!pulls.has(key)) {
        pulls.set(
          key,
          tops.map((z) =>
            attractionBelow([(east - 0.5) * km, (east + 0.5) * km, (north - 0.5) * km, (north + 0.5) * km], z)
          ),
        );
      }
      const below = pulls.get(key)!;
      densities[j]!.forEach((density, k) =>
        mgal += (density - densities[0]![k]!) * (below[k]! - below[k + 1]!)
      );
    });
    return { lon, lat, mgal };
  });
  return { points, errorMgal: 2, heightKm: 0, filterCells: 4, marginCells: 2 };
}

export function invertHere(problem: ArrayProblem): Posterior[] {
  const fit = fitArray(problem), { seed, options } = problem.stations[0]!;
  return [
    ...posteriorsOf(
      problem,
      fit,
      drawErrors({ linear: fit.linear, seed, from: 0, to: Number(options!.sampler!.draws) }),
    ),
  ];
}

/** The mean of the draws' Vs at a depth, and their 90% interval. */
export function speedAt(
  { profiles: { vs } }: Posterior,
  at: number,
): { mean: number; lower: number; upper: number } {
  if (vs?.kind !== "draws") throw new Error("there are no draws");
  const values = range(vs.offsets.length - 1).map((i) => {
    const part = (all: Float32Array): number[] => [...all.subarray(vs.offsets[i], vs.offsets[i + 1])];
    return valueAt({ depth: part(vs.depth), value: part(vs.value) }, at);
  }).sort((a, b) => a - b);
  const tail = Math.round(0.05 * (values.length + 1));
  return {
    mean: values.reduce((a, b) => a + b) / values.length,
    lower: values[tail - 1]!,
    upper: values.at(-tail)!,
  };
}

export function score(
  earth: Earth,
  posteriors: Posterior[],
  depths: number[] = range(2.5, 150, 5),
): { rms: number; held: number } {
  let squares = 0, held = 0;
  for (const posterior of posteriors) {
    const { vs } = earth(...posterior.id.split("_").map(Number) as [number, number]);
    for (const z of depths) {
      const { mean, lower, upper } = speedAt(posterior, z);
      squares += (mean - vs(z)) ** 2;
      held += Number(lower <= vs(z) && vs(z) <= upper);
    }
  }
  const count = posteriors.length * depths.length;
  return { rms: Math.sqrt(squares / count), held: held / count };
}

/** The Earth, with its crust and mantle `step` km/s faster from column `from` on. */
export function withStep(earth: Earth, from: number, step: number): Earth {
  return (x, y) => {
    const ground = earth(x, y);
    return x < from
      ? ground
      : { ...ground, vs: (z) => ground.vs(z) + (z > ground.sediment && z < 150 ? step : 0) };
  };
}
