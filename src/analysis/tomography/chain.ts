import { Random } from "../../random.ts";
import { Exchange } from "./exchange.ts";
import { type FieldName, type FieldOptions, Fields } from "./fields.ts";
import type { Lattice } from "./lattice.ts";
import { fitMap } from "./least-squares.ts";
import { Noise } from "./noise.ts";
import type { Path } from "./paths.ts";
import type { MapPrior } from "./prior.ts";
import { type Rays, traceRays } from "./rays.ts";
import { type StepKind, StepMix } from "./step-mix.ts";
import { Walker } from "./walker.ts";

export interface MapProblem {
  paths: Path[];
  lattice: Lattice;
  prior: MapPrior;
  /** Without it, the map is cells alone. */
  fields?: FieldOptions;
  seed: number;
  chains: number;
  /** Of each chain. The first half is burn-in. */
  steps: number;
  /** Turns the likelihood off, as a check. */
  priorOnly?: boolean;
}

export interface Chain {
  /** `[pixel][draw]`: velocities, in units of `codeUnit`. */
  codes: Uint16Array;
  /** For cos 2ψ and sin 2ψ, or empty: each pixel's percentage and its square, averaged over the draws. */
  anisotropy: { mean: Float64Array; square: Float64Array }[];
  cells: Float64Array;
  freedom: Float64Array;
  /** `[group][draw]`. */
  scales: Float64Array[];
  /** Each field's roughness, by draw. */
  sizes: Partial<Record<FieldName, Float64Array>>;
  /** The share of each kind of step that was accepted after burn-in. */
  acceptance: Record<StepKind, number>;
}

const CODES = 65535;
const DRAWS = 1200;
/** The fields need this many to settle, however short the chain. */
const FEWEST_ROUNDS = 300;
const TUNINGS = 20;
/**
 * The paths' weight rises from this to 1 over the first half of burn-in. The cells then find the strongest edges
 * before the background has grown rough enough to stand in for them.
 */
const FIRST_WEIGHT = 0.003;

/** In km/s. The background can take the map beyond the range of the cells. */
export function codeUnit({ velocity: [, high] }: MapPrior): number {
  return 2 * high / CODES;
}

export function runChain(
  problem: MapProblem,
  index: number,
  progress?: (done: number, total: number) => void,
  rays: Rays = traceRays(problem.paths, problem.lattice),
): Chain {
  const { paths, prior, seed, chains, steps, priorOnly } = problem;
  const random = new Random(seed, `tomography/chain ${index}`);
  const { walker, fields } = startChain(problem, rays, random);
  const noise = new Noise(paths, walker.residuals, random);
  const mix = new StepMix(walker, fields && new Exchange(fields.background), rays.lengths.row.length, random);
  const burnIn = Math.floor(steps / 2);
  const draws = Math.min(steps - burnIn, Math.max(50, Math.ceil(DRAWS / chains)));
  const roundEvery = stepsInRound(problem);
  const { owner } = walker.cells, unit = codeUnit(prior);
  const series = (): Float64Array => new Float64Array(draws),
    plane = (): Float64Array => new Float64Array(owner.length);
  const chain: Omit<Chain, "acceptance"> = {
    codes: new Uint16Array(owner.length * draws),
    anisotropy: fields?.anisotropy().map(() => ({ mean: plane(), square: plane() })) ?? [],
    cells: series(),
    freedom: series(),
    scales: [...noise.scales].map(series),
    sizes: Object.fromEntries([...fields?.byName.keys() ?? []].map((name) => [name, series()])),
  };
  const record = (draw: number): void => {
    const background = fields?.background.values[0], terms = fields?.anisotropy() ?? [];
    for (let pixel = 0; pixel < owner.length; pixel++) {
      const slowness = Math.max(
        1 / (CODES * unit),
        walker.slowness[owner[pixel]!]! + (background?.[pixel] ?? 0),
      );
      chain.codes[pixel * draws + draw] = Math.round(1 / slowness / unit);
      chain.anisotropy.forEach(({ mean, square }, i) => {
        const percent = -100 * terms[i]![pixel]! / slowness;
        mean[pixel]! += percent / draws;
        square[pixel]! += percent * percent / draws;
      });
    }
    noise.scales.forEach((scale, group) => chain.scales[group]![draw] = scale);
    fields?.byName.forEach(({ roughness }, name) => chain.sizes[name]![draw] = roughness);
    chain.freedom[draw] = noise.freedom;
    chain.cells[draw] = walker.cells.count;
  };
  for (let step = 0, draw = 0, tunings = 0; step < steps; step++) {
    if (step % roundEvery === 0) {
      const weight = fields ? FIRST_WEIGHT ** Math.max(0, 1 - 2 * step / burnIn) : 1;
      noise.update(priorOnly ? 0 : weight);
      if (weight === 1) fields?.admitScatter();
      fields?.draw(walker.residuals);
      progress?.(step, steps);
    }
    mix.step();
    if (step >= burnIn) {
      if ((step + 1 - burnIn) * draws >= (draw + 1) * (steps - burnIn)) record(draw++);
    } else if ((step + 1) * TUNINGS >= (tunings + 1) * burnIn) {
      mix.tune();
      tunings++;
    }
  }
  return { ...chain, acceptance: mix.acceptance() };
}

/** The noise and the fields visit every path, so they come only often enough to take their share of the time. */
function stepsInRound({ paths, steps, fields }: MapProblem): number {
  const usual = Math.max(100, Math.min(800, Math.round(paths.length / 15)));
  return fields ? Math.min(usual, Math.ceil(steps / FEWEST_ROUNDS)) : usual;
}

/** From a least-squares map, and from different numbers of cells, so that R-hat can tell whether chains forget it. */
function startChain(
  { paths, prior, fields: options }: MapProblem,
  rays: Rays,
  random: Random,
): { walker: Walker; fields?: Fields } {
  const slowness = fitMap(paths, rays, { roughness: options ? 0.01 : 0.04, rounds: 3, iterations: 25 });
  const cells = Math.ceil(options ? random.uniform(2, 30) : paths.length / random.uniform(10, 25));
  const walker = new Walker(paths, rays, prior, { cells, slowness }, random);
  const fields = options && new Fields(paths, rays, options, random);
  fields?.shift(
    walker.residuals,
    slowness.map((value, pixel) => value - walker.slowness[walker.cells.owner[pixel]!]!),
  );
  return { walker, fields };
}
