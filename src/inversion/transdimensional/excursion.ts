/**
 * A proposal made of many small moves of the nuclei, each judged on the linear stand-in with Vs integrated out. The walk
 * is reversible for the stand-in, so one test on the true posterior at its end makes it exact.
 */
import { addScaled, dot } from "../../numerics/matrix.ts";
import type { Random } from "../../numerics/random.ts";
import { cellAt, cutsBetween, drawNuclei, type Model } from "./cells.ts";
import { type LinearFit, MOST_RANK } from "./linear-fit.ts";

/** A model whose Vs is held as scores of its prior, with the nuclei of each partition. */
interface Sketch extends Model {
  nuclei: number[][];
}

/** The places that a walk keeps within. */
export interface Window {
  top: number;
  bottom: number;
}

/** Shares of the moves. Deaths have as many as births, and the rest draw one value again. */
const BIRTHS = 0.3, SHIFTS = 0.22;
const SHIFT_SD = 0.04;
/** The most that the noise is turned towards a fresh draw, in radians. */
const TURN = 0.8;
const REFUSED = -Infinity;

export class Excursion {
  readonly #noise = new Float64Array(MOST_RANK);

  constructor(readonly fit: LinearFit, readonly random: Random) {}

  /**
   * Changes the model in place, and gives the log of its Jacobian times the odds of the way back. `beta` is the power of
   * the stand-in's likelihood, and need not be the walker's.
   */
  take(model: Model, beta: number, length: number, window: Window): number {
    const { fit, random } = this, noise = this.#noise;
    const weight = fit.weigh(model, beta);
    let odds = this.#logDensity(model);
    fit.release(model.values[0]!, noise, random);
    const start = { ...model, nuclei: model.cuts.map((cuts) => drawNuclei(cuts, random)) };
    const end = this.#walk(start, weight, beta, length, window);
    if (end === start) return REFUSED;

    fit.weigh(start, beta);
    odds += this.#bend(start, beta, -1);
    const turn = TURN * random.uniform(), [kept, fresh] = [Math.cos(turn), Math.sin(turn) / Math.sqrt(beta)];
    for (let k = 0; k < fit.rank; k++) noise[k] = kept * noise[k]! + fresh * random.normal();
    fit.weigh(end, beta);
    odds += this.#bend(end, beta, 1);
    [model.cuts, model.values] = [end.cuts, end.values];
    fit.condition(model.values[0]!, noise);
    return odds - this.#logDensity(model);
  }

  #logDensity(model: Model): number {
    return this.fit.prior.logDensity(model, false) + this.fit.logDensity(model.values[0]!);
  }

  /** Moves what the stand-in cannot predict into or out of the noise, and gives the change in the noise's log-density. */
  #bend(sketch: Sketch, beta: number, sign: number): number {
    const noise = this.#noise, { rank } = this.fit, before = dot(noise, noise, rank);
    addScaled(noise, this.fit.bend(sketch), sign);
    return 0.5 * beta * (before - dot(noise, noise, rank));
  }

  #walk(sketch: Sketch, weight: number, beta: number, length: number, window: Window): Sketch {
    for (let i = 0; i < length; i++) {
      const { cuts, values, nuclei } = sketch, { random } = this;
      const next = { cuts: cuts.slice(), values: values.slice(), nuclei: nuclei.slice() };
      const p = cuts.length === 1 || random.uniform() < 0.5 ? 0 : random.uint32() % cuts.length;
      const odds = this.#propose(next, p, window);
      if (odds === REFUSED) continue;
      const hasMoved = next.nuclei[p] !== nuclei[p];
      if (hasMoved) next.cuts[p] = cutsBetween(next.nuclei[p]!);
      // The stand-in's weight does not read the scores.
      const trial = !hasMoved && next.values[0] !== values[0] ? weight : this.fit.weigh(next, beta);
      if (random.uniform() < Math.exp(odds + trial - weight)) [sketch, weight] = [next, trial];
    }
    return sketch;
  }

  /** Each move is reversible for the prior, given the log of the odds that it returns. */
  #propose(sketch: Sketch, p: number, { top, bottom }: Window): number {
    const { random } = this, { cells, fields } = this.fit.prior.partitions[p]!;
    const { values } = sketch, nuclei = sketch.nuclei[p]!;
    const pick = random.uniform(), first = cellAt(nuclei, top), within = cellAt(nuclei, bottom) - first;
    if (pick < BIRTHS) {
      if (nuclei.length >= cells[1]) return REFUSED;
      const place = random.uniform(top, bottom), cell = cellAt(nuclei, place);
      sketch.nuclei[p] = nuclei.toSpliced(cell, 0, place);
      for (const f of fields) values[f] = values[f]!.toSpliced(cell, 0, this.#draw(f));
      return Math.log((bottom - top) * (nuclei.length + 1) / (within + 1));
    }
    if (within === 0) return REFUSED;
    const cell = first + random.uint32() % within;
    if (pick < 2 * BIRTHS) {
      if (nuclei.length <= cells[0]) return REFUSED;
      sketch.nuclei[p] = nuclei.toSpliced(cell, 1);
      for (const f of fields) values[f] = values[f]!.toSpliced(cell, 1);
      return Math.log(within / ((bottom - top) * nuclei.length));
    }
    if (pick < 2 * BIRTHS + SHIFTS) {
      // Neighbours that move opposite ways keep the cut between them.
      const moved = sketch.nuclei[p] = nuclei.slice();
      let step = SHIFT_SD * random.normal(), last = cell;
      moved[cell]! += step;
      while (last + 1 < first + within && random.uniform() < 0.5) moved[++last]! += step = -step;
      for (let i = 1; i < moved.length; i++) if (moved[i]! <= moved[i - 1]!) return REFUSED;
      return moved[cell]! > top && moved[last]! < bottom ? 0 : REFUSED;
    }
    const field = fields[random.uint32() % fields.length]!;
    values[field] = values[field]!.with(cell, this.#draw(field));
    return 0;
  }

  /** Only the prior of Vs changes with depth. */
  #draw(field: number): number {
    const { random } = this, { marginal, neutral } = this.fit.prior.fields[field]!;
    if (field === 0) return random.normal();
    return neutral !== undefined && random.uniform() < 0.5 ? NaN : marginal.draw(random, 0.5);
  }
}
