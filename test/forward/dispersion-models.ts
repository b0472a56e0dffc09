/** Synthetic layered models, and a search for their lowest root that does not use the mode count. */
import { emptyLayers, type Layers } from "../../src/forward/layers.ts";
import { loveSecular, rayleighSecular } from "../../src/forward/secular.ts";
import type { Random } from "../../src/numerics/random.ts";

/** Rows of thickness, Vp, Vs, density and, optionally, Qp and Qs. */
export function layersOf(rows: number[][]): Layers {
  const layers = emptyLayers(rows.length);
  layers.count = rows.length;
  rows.forEach(([thickness, vp, vs, density, qp = Infinity, qs = Infinity], i) => {
    [layers.thickness[i], layers.vp[i], layers.vs[i], layers.density[i]] = [thickness!, vp!, vs!, density!];
    [layers.lossP[i], layers.lossS[i]] = [1 / qp, 1 / qs];
  });
  return layers;
}

/** Vs in no order; sometimes slow sediment, water, or a slow half-space. */
export function modelWithReversals(random: Random): Layers {
  const rock = (thickness: number, vs: number): number[] => [
    thickness,
    vs * random.uniform(1.55, vs < 2 ? 3.5 : 2),
    vs,
    1.7 + 0.3 * vs + random.uniform(-0.2, 0.2),
    300,
    100,
  ];
  const count = Math.floor(random.uniform(2, 12));
  const rows = Array.from(
    { length: count },
    () => rock(Math.exp(random.uniform(-1, 3.2)), random.uniform(2, 5)),
  );
  if (random.uniform() < 0.3) rows.unshift(rock(random.uniform(0.05, 3), random.uniform(0.3, 2)));
  if (random.uniform() < 0.2) rows.unshift([random.uniform(0.1, 5), 1.5, 0, 1.03]);
  return layersOf([...rows, rock(0, random.uniform(random.uniform() < 0.2 ? 3 : 4.5, 5.2))]);
}

/** What is wrong with `root` as the lowest sign change of the secular function, scanned every `step` km/s. */
export function faultOfRoot(
  layers: Layers,
  wave: "rayleigh" | "love",
  period: number,
  root: number,
  step: number,
): string | undefined {
  const secular = wave === "love" ? loveSecular : rayleighSecular;
  const sign = (speed: number): number => Math.sign(secular(layers, 2 * Math.PI / period, speed).value);
  const limit = layers.vs[layers.count - 1]! * (1 - 1e-12);
  const start = 0.6 * Math.min(...layers.vs.map((vs, i) => vs || layers.vp[i]!));
  const end = Number.isNaN(root) ? limit : root - 2e-6;
  const first = sign(start);
  for (let speed = end; speed > start; speed -= step) {
    if (sign(speed) !== first) return `a root lies below ${speed}, but the solver gave ${root}`;
  }
  // Two modes may lie within one stride, so several are tried.
  const isRoot = [2e-6, 1e-7, 1e-9].some((stride) => sign(Math.min(root + stride, limit)) !== first);
  return Number.isNaN(root) || isRoot ? undefined : `${root} is not a root`;
}
