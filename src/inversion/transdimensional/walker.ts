import type { Random } from "../../numerics/random.ts";
import type { Walker } from "../tempering.ts";
import { copyModel, type Model } from "./cells.ts";
import type { Excursion } from "./excursion.ts";
import type { Misfit } from "./misfit.ts";
import type { Moves } from "./moves.ts";

export interface State {
  model: Model;
  logPrior: number;
  /** The surface waves' part of `logLikelihood`. */
  logWaves: number;
  logLikelihood: number;
}

/** The log-probability overlooked before any solution, and then after the surface waves, since the rest may give it back. */
const LENIENCE = [4, 2.5] as const;
/** The share of steps that keep to `Misfit.shallow`, where chains are slowest to forget. */
const SHALLOW_SHARE = 0.6;
/** The share of proposals that are excursions, and the steps that one counts as, which is about what it costs. */
const EXCURSION_SHARE = 0.4, EXCURSION_STEPS = 16;
/**
 * Ranges of an excursion's length, its window and the power of its stand-in. Short and narrow ones get through where the
 * stand-in is poor, and a lower power forgives its errors.
 */
const MOVES = [8, 80] as const, HALF_WINDOW = [0.15, 2] as const, TRUST = [0.2, 1] as const;

export function evaluate(model: Model, misfit: Misfit): State {
  const logPrior = misfit.load(model) ? misfit.prior.logDensity(model) : -Infinity;
  const logWaves = logPrior > -Infinity ? misfit.surfaceWaves() : -Infinity;
  const logLikelihood = logWaves > -Infinity ? logWaves + misfit.receiverFunctions() : -Infinity;
  return { model, logPrior, logWaves, logLikelihood };
}

/** A reversible-jump chain at one temperature. */
export class VoronoiWalker implements Walker<State> {
  beta = 1;
  /** Steps that the last excursion has yet to use up. */
  #owed = 0;

  constructor(public state: State, public misfit: Misfit, readonly moves: Moves, readonly random: Random) {}

  /** Delayed acceptance (Christen and Fox 2005), exact because each stage's ratio inverts on the way back. */
  step(): void {
    if (this.#owed > 0) return void this.#owed--;
    const { state, misfit, beta } = this, model = copyModel(state.model);
    const odds = this.#propose(model);
    if (!(odds > -Infinity)) return;
    const logPrior = misfit.prior.logDensity(model);
    const unsolved = odds + logPrior - state.logPrior, first = beyond(unsolved, LENIENCE[0]);
    if (!this.#passes(first) || !misfit.load(model)) return;
    const logWaves = misfit.surfaceWaves();
    const early = unsolved - first + beta * (logWaves - state.logWaves), second = beyond(early, LENIENCE[1]);
    if (!this.#passes(second)) return;
    const logLikelihood = logWaves + misfit.receiverFunctions();
    const late = early - second + beta * (logLikelihood - logWaves - state.logLikelihood + state.logWaves);
    if (this.#passes(late)) this.state = { model, logPrior, logWaves, logLikelihood };
  }

  #passes(logRatio: number): boolean {
    return logRatio >= 0 || Math.log(this.random.uniform()) < logRatio;
  }

  #propose(model: Model): number {
    const { moves, random } = this, { fields, partitions } = this.misfit.prior;
    if (moves.excursion && random.uniform() < EXCURSION_SHARE) return this.#travel(model, moves.excursion);
    moves.beta = this.beta;
    const { shallow } = this.misfit;
    const isShallow = shallow < 1 && random.uniform() < SHALLOW_SHARE;
    const field = random.uniform() < 0.5 ? 0 : random.uint32() % fields.length;
    const own = fields[field]!.partition, partition = partitions[own]!.cells[1] > 1 ? own : 0;
    // A field with cells of its own has few, and they need every step that they get.
    moves.reach = isShallow && own === 0 ? shallow : 1;
    const pick = random.uniform();
    if (fields[field]!.neutral !== undefined && random.uniform() < 0.3) return moves.toggle(model, field);
    if (pick < 0.27) return moves.birth(model, partition);
    if (pick < 0.54) return moves.death(model, partition);
    if (pick < 0.64) {
      const odds = moves.death(model, partition);
      return odds > -Infinity ? odds + moves.birth(model, partition) : odds;
    }
    if (pick < 0.88) {
      const step = this.#size(0.003, 0.2) * random.normal();
      return moves.shift(model, partition, step, random.uniform() < 0.4, random.uniform() < 0.92);
    }
    if (pick < 0.915) return moves.wander(model, this.#size(0.4, 1.2));
    if (pick < 0.985) return moves.lean(model, field, this.#size(0.8, 3));
    return moves.nudge(model, field, this.#size(0.04, 1.5));
  }

  #travel(model: Model, excursion: Excursion): number {
    const middle = this.random.uniform(), half = this.#size(...HALF_WINDOW);
    const window = { top: Math.max(middle - half, 0), bottom: Math.min(middle + half, 1) };
    this.#owed = EXCURSION_STEPS - 1;
    return excursion.take(model, this.beta * this.#size(...TRUST), Math.round(this.#size(...MOVES)), window);
  }

  #size(least: number, most: number): number {
    return least * Math.exp(Math.log(most / least) * this.random.uniform());
  }
}

function beyond(logRatio: number, lenience: number): number {
  return Math.sign(logRatio) * Math.max(Math.abs(logRatio) - lenience, 0);
}
