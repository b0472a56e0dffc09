/**
 * The dispersion kernel on the 35-layer reference model, beside surfdisp96's recorded timing. If SURFDISP96 names a
 * program, that is timed instead. It reads the numbers of layers and of periods, the rows of thickness, Vp, Vs and
 * density, and the periods, and prints its CPU microseconds for one Rayleigh phase curve.
 */
import { execFileSync } from "node:child_process";
import process from "node:process";
import { createDispersionSolver } from "../../../src/forward/dispersion.ts";
import type { Layers } from "../../../src/forward/layers.ts";
import type { DispersionRequest } from "../../../src/forward/solvers.ts";
import { Random } from "../../../src/numerics/random.ts";
import { layersOf } from "../../../test/forward/dispersion-models.ts";
import type { Benchmark, Figure } from "../benchmark.ts";
import { cpuMicroseconds, forwardData, peerMicroseconds } from "../calibration.ts";

const MODEL = "smooth-gradient-35";
const CALLS = 2000;

interface Reference {
  periods: number[];
  models: { name: string; layers: number[][] }[];
}

/** Proposals about one model: each quarter of the layers moves by 1% in speed and 3% in thickness. */
function proposals(rows: number[][]): Layers[] {
  const random = new Random(1);
  return Array.from({ length: 200 }, () => {
    const moves = Array.from({ length: 4 }, () => [random.normal(1, 0.01), random.normal(1, 0.03)] as const);
    return layersOf(rows.map(([thickness, vp, vs, density], i) => {
      const [speed, stretch] = moves[Math.floor(4 * i / rows.length)]!;
      return [thickness! * stretch, vp! * speed, vs! * speed, density!, 600, 200];
    }));
  });
}

function peerFigure(rows: number[][], periods: number[]): Figure {
  const program = process.env.SURFDISP96;
  const input = [[rows.length, periods.length], ...rows, periods].map((row) => `${row.join(" ")}\n`).join("");
  const value = program
    ? Number(execFileSync(program, { input, encoding: "utf8" }))
    : peerMicroseconds(MODEL, "surfdisp96RayleighPhase") ?? NaN;
  return { name: `surfdisp96, ${program ? "run here" : "recorded and scaled"}`, value, unit: "CPU µs" };
}

export const run: Benchmark = () => {
  const reference = forwardData<Reference>("forward-reference.json");
  if (!reference) return Promise.resolve([{ name: "no reference data", value: NaN, unit: "" }]);
  const rows = reference.models.find(({ name }) => name === MODEL)!.layers;
  const request: DispersionRequest = { wave: "rayleigh", periods: reference.periods };
  const [layers, chain, peer] = [layersOf(rows), proposals(rows), peerFigure(rows, reference.periods)];

  const unused = Array.from({ length: 6 * CALLS }, () => createDispersionSolver(request));
  const cold = cpuMicroseconds(() => unused.pop()!.solve(layers), CALLS);
  const inChain = (options: Partial<DispersionRequest>): number => {
    const solver = createDispersionSolver({ ...request, ...options });
    return cpuMicroseconds((i) => solver.solve(chain[i % chain.length]!), CALLS);
  };
  const warm = inChain({});
  const unit = "CPU µs";
  return Promise.resolve([
    peer,
    { name: "Rayleigh phase, cold", value: cold, unit, target: peer.value / 5 },
    { name: "Rayleigh phase, in a chain", value: warm, unit, target: peer.value / 15 },
    { name: "speed against surfdisp96, cold", value: peer.value / cold, unit: "times" },
    { name: "speed against surfdisp96, in a chain", value: peer.value / warm, unit: "times" },
    { name: "with flattening and Q", value: inChain({ spherical: true, referencePeriod: 1 }), unit },
    { name: "with group velocity", value: inChain({ group: true }), unit },
    { name: "with H/V", value: inChain({ hv: true }), unit },
    { name: "Love phase, in a chain", value: inChain({ wave: "love" }), unit },
  ]);
};
