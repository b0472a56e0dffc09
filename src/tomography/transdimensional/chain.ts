import { Random } from "../../numerics/random.ts";
import type { MapProblem } from "../problem.ts";
import { codeUnit, type Draws, emptyDraws, record } from "./draws.ts";
import { Exchange } from "./exchange.ts";
import { type FieldOptions, Fields } from "./fields.ts";
import { fitMap } from "../damped-fit.ts";
import { Noise } from "./noise.ts";
import type { MapPrior } from "./prior.ts";
import { type Rays, traceRays } from "../rays.ts";
import { type StepKind, StepMix } from "./step-mix.ts";
import { Walker } from "./walker.ts";

export interface ChainProblem extends MapProblem {
  prior: MapPrior;
  /** Without it, the map is cells alone. */
  fields?: FieldOptions;
  leastNoise?: number;
  /** Turns the likelihood off, as a check. */
  priorOnly?: boolean;
}

export interface Chain extends Draws {
  /** The share of each kind of step that was accepted after burn-in. */
  acceptance: Record<StepKind, number>;
}

const DRAWS = 1200;
/** The fields need this many to settle, however short the chain. */
const FEWEST_ROUNDS = 300;
const TUNINGS = 20;
/**
 * The paths' weight rises from this to 1 over the first half of burn-in. The cells then find the strongest edges
 * before the background has grown rough enough to stand in for them.
 */
const FIRST_WEIGHT = 0.003;

export function runChain(
  problem: ChainProblem,
  index: number,
  progress?: (done: number, total: number) => void,
  rays: Rays = traceRays(problem.paths, problem.lattice),
): Chain {
  const { paths, prior, seed, chains, steps, priorOnly } = problem;
  const random = new Random(seed, `tomography/chain ${index}`);
  const { walker, fields } = startChain(problem, rays, random);
  const noise = new Noise(paths, walker.residuals, random, problem.leastNoise);
  const mix = new StepMix(walker, fields && new Exchange(fields.background), rays.lengths.row.length, random);
  const burnIn = Math.floor(steps / 2);
  const draws = Math.min(steps - burnIn, Math.max(50, Math.ceil(DRAWS / chains)));
  const roundEvery = stepsInRound(problem);
  const state = { walker, noise, fields }, kept = emptyDraws(state, draws), unit = codeUnit(prior);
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
      if ((step + 1 - burnIn) * draws >= (draw + 1) * (steps - burnIn)) record(kept, draw++, state, unit);
    } else if ((step + 1) * TUNINGS >= (tunings + 1) * burnIn) {
      mix.tune();
      tunings++;
    }
  }
  return { ...kept, acceptance: mix.acceptance() };
}

/** The noise and the fields visit every path, so they come only often enough to take their share of the time. */
function stepsInRound({ paths, steps, fields }: ChainProblem): number {
  const usual = Math.max(100, Math.min(800, Math.round(paths.length / 15)));
  return fields ? Math.min(usual, Math.ceil(steps / FEWEST_ROUNDS)) : usual;
}

/** From a least-squares map, and from different numbers of cells, so that R-hat can tell whether chains forget it. */
function startChain(
  { paths, prior, fields: options }: ChainProblem,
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
