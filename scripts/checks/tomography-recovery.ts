/**
 * Inverts synthetic times through known maps, and says how near each result is and how often its intervals hold the
 * truth. With PATHS it takes their places, and otherwise every pair of 40 stations.
 *
 *     deno run -A scripts/checks/tomography-recovery.ts [--paths=PATHS] [--steps=N] [--chains=N] [--only=MAP] [--cells-only]
 */
import { parseArgs } from "node:util";
import { mean, range } from "d3-array";
import { leastSquaresMap } from "../../src/tomography/least-squares/method.ts";
import { runChain } from "../../src/tomography/transdimensional/chain.ts";
import { nodePosition, planLattice } from "../../src/tomography/lattice.ts";
import type { Path } from "../../src/tomography/paths.ts";
import { traceRays } from "../../src/tomography/rays.ts";
import { poseProblem } from "../../src/tomography/transdimensional/method.ts";
import { summariseChains } from "../../src/tomography/transdimensional/summary.ts";
import type { VelocityMap } from "../../src/tomography/velocity-map.ts";
import { readText } from "../../src/formats/table/read-text.ts";
import { readPaths } from "../../src/formats/observations/paths.ts";
import { PROBABILITIES } from "../../src/posterior/knots.ts";
import { Random } from "../../src/numerics/random.ts";
import { syntheticPaths, timePath } from "./synthetic-paths.ts";

const NOISE_S = 0.5;
/** Nodes that fewer paths cross are not scored. */
const FEWEST_CROSSINGS = 3;

const { values: flags } = parseArgs({
  options: {
    paths: { type: "string" },
    steps: { type: "string" },
    chains: { type: "string" },
    only: { type: "string" },
    "cells-only": { type: "boolean" },
  },
});
const [places]: Iterable<Path[]> = flags.paths
  ? readPaths(await readText(flags.paths), flags.paths, {}, []).values()
  : [syntheticPaths(() => 3.5)];
const { step, firstColumn, firstRow, columns, rows } = planLattice(places!);

/** Each takes a place in the map as 0 to 1 eastward and northward. */
type Truth = { velocity(x: number, y: number): number; percent?(x: number, y: number): [number, number] };
const random = new Random(1, "recovery");
const waves = range(200).map(() => {
  const cycles = Math.exp(random.uniform(Math.log(0.5), Math.log(25))), angle = random.uniform(0, Math.PI);
  return { east: cycles * Math.cos(angle), north: cycles * Math.sin(angle), cycles, phase: random.uniform() };
});
const rough = (x: number, y: number): number =>
  waves.reduce(
    (sum, { east, north, cycles, phase }) =>
      sum + 0.016 / Math.sqrt(cycles) * Math.cos(2 * Math.PI * (east * x + north * y + phase)),
    3.5,
  );
const checkers = (count: number) => (x: number, y: number): number =>
  3.5 + 0.2 * Math.sin(count * Math.PI * x) * Math.sin(count * Math.PI * y);
const blocks = (x: number, y: number): number =>
  Math.hypot(x - 0.35, y - 0.6) < 0.17 ? 3.2 : y < 0.9 * x - 0.1 ? 3.8 : 3.5;
const TRUTHS: Record<string, Truth> = {
  checkerboard: { velocity: checkers(5) },
  "fine-checkerboard": { velocity: checkers(20) },
  "sharp-edged": { velocity: blocks },
  rough: { velocity: rough },
  anisotropic: { velocity: rough, percent: (x, y) => [1.5 * Math.cos(4 * x), 1.5 * Math.sin(4 * y)] },
};

const inMap = (lon: number, lat: number): [number, number] => [
  (lon - firstColumn * step + 720) % 360 / (columns * step),
  (lat - firstRow * step) / (rows * step),
];
console.log(`${places!.length} synthetic paths with Gaussian noise of ${NOISE_S} s. Errors in km/s.`);
for (const [name, { velocity, percent }] of Object.entries(TRUTHS)) {
  if (flags.only && !flags.only.split(",").includes(name)) continue;
  const speed = (lon: number, lat: number, azimuth: number): number => {
    const at = inMap(lon, lat), [a, b] = percent?.(...at) ?? [0, 0];
    return velocity(...at) * (1 + (a * Math.cos(2 * azimuth) + b * Math.sin(2 * azimuth)) / 100);
  };
  const noise = new Random(1, name);
  const paths = places!.map(({ from, to }): Path => {
    const path = timePath(from, to, speed);
    return { ...path, seconds: path.seconds + noise.normal(0, NOISE_S) };
  });
  const problem = poseProblem(paths, {
    steps: Number(flags.steps) || undefined,
    chains: Number(flags.chains) || undefined,
    cellsOnly: flags["cells-only"],
  });
  const rays = traceRays(paths, problem.lattice), { start } = rays.lengths;
  const chains = range(problem.chains).map((index) => runChain(problem, index, undefined, rays));
  const { map, report } = summariseChains(problem, chains, rays), { rhat, cells, fields } = report.sampling!;
  const scored = rays.nodes.filter((_, pixel) => start[pixel + 1]! - start[pixel]! >= FEWEST_CROSSINGS);
  const truth = (node: number): number => velocity(...inMap(...nodePosition(problem.lattice, node)));
  const error = (found: VelocityMap): string =>
    Math.sqrt(mean(scored, (node) => (found.mean[node]! - truth(node)) ** 2)!).toFixed(4);
  const held = (tail: number): string => {
    const [low, high] = [tail, 1 - tail]
      .map((p) => map.quantiles![PROBABILITIES.findIndex((knot) => Math.abs(knot - p) < 1e-9)]!);
    const share = mean(scored, (node) => Number(low![node]! <= truth(node) && truth(node) <= high![node]!))!;
    return `${(100 * share).toFixed(1)}%`;
  };
  console.log(
    `${name}: RMS error ${error(map)} (least squares ${error(leastSquaresMap(problem).map)}); ` +
      `90% holds ${held(0.05)}; noise ${mean(report.noise, ({ scale }) => scale!.median)!.toFixed(3)} s; ` +
      `R-hat ${rhat.median?.toFixed(2)}, 95th ${rhat.p95?.toFixed(2)}; cells ${cells.byChain.join(", ")}; ` +
      Object.entries(fields).map(([field, { median }]) => `${field} ${median.toFixed(4)}`).join(", "),
  );
}
