/**
 * Reversible jumps (Green 1995). Where Gao's change one cell, these also shift every other value so as to keep the
 * predicted data as they were, which lets a chain add, drop and move interfaces when the data are precise.
 */
import type { Random } from "../../numerics/random.ts";
import { zeros } from "../../numerics/matrix.ts";
import { cellAt, cutDensity, middleOf, type Model } from "./cells.ts";
import { Curvature } from "./curvature.ts";
import { Excursion } from "./excursion.ts";
import { LinearFit } from "./linear-fit.ts";
import { Metric, MOST_VALUES } from "./metric.ts";
import type { Misfit } from "./misfit.ts";
import type { VoronoiPrior } from "./prior.ts";
import { slopesOf } from "./slopes.ts";

/** A new contrast is sometimes drawn this many times wider than the data seem to allow. */
const WIDE = 4, WIDE_SHARE = 0.25;
/** An interface's move is not worth solving if it should cost this much χ². */
const HOPELESS = 30;
/** One that is both this short and this cheap is solved only now and then. The way back has the same odds. */
const SLIGHT_STEP = 0.03, SLIGHT_COST = 0.5;
const REFUSED = -Infinity;

/** Each move changes a model in place. It gives the log of its Jacobian times the odds of the way back. */
export class Moves {
  beta = 1;
  /** Births, deaths, shifts and leans keep above this place, and so does the way back from each. */
  reach = 1;
  /** None with receiver functions, which are far from linear in the depth of an interface. */
  readonly excursion?: Excursion;
  /** The χ² that the shift in hand should add. */
  #cost = 0;
  readonly #prior: VoronoiPrior;
  readonly #metric: Metric;
  readonly #change = new Float64Array(MOST_VALUES);
  /** For each contrast: the change that makes one unit of it, the two values that it lies between, and its sd. */
  readonly #directions = zeros(4, MOST_VALUES);
  readonly #contrasts = Array.from({ length: 4 }, () => ({ field: 0, above: 0, below: 0, sd: 1 }));

  constructor(prior: VoronoiPrior, readonly random: Random) {
    this.#prior = prior;
    this.#metric = new Metric(new Curvature(prior));
    if (!prior.hasTraces) this.excursion = new Excursion(new LinearFit(prior), random);
  }

  /** Shapes the moves to the data, as these models feel them. */
  learn(models: Model[], misfit: Misfit): void {
    const { curvature } = this.#metric, lessons = slopesOf(models, curvature.spans, misfit, this.random);
    curvature.learn(lessons);
    this.excursion?.fit.learn(lessons, misfit);
  }

  birth(model: Model, partition: number): number {
    const { cells, fields } = this.#prior.partitions[partition]!, old = model.cuts[partition]!;
    if (old.length + 1 >= cells[1]) return REFUSED;
    const place = this.reach * this.random.uniform(), cell = cellAt(old, place);
    const cuts = model.cuts[partition] = old.toSpliced(cell, 0, place);
    if (cutDensity(cuts) === 0) return REFUSED;
    for (const f of fields) model.values[f]!.splice(cell, 0, model.values[f]![cell]!);
    return -Math.log(this.#within(cuts) / this.reach) +
      this.#open(model, this.#aim(model, fields, cell, true));
  }

  death(model: Model, partition: number): number {
    const { cells, fields } = this.#prior.partitions[partition]!, old = model.cuts[partition]!;
    const choices = this.#within(old);
    if (old.length + 1 <= cells[0] || choices === 0) return REFUSED;
    const cell = this.random.uint32() % choices,
      cuts = old.toSpliced(cell, 1),
      first = model.values[fields[0]!]!;
    if (cutDensity(cuts) === 0 || Number.isNaN(first[cell]) !== Number.isNaN(first[cell + 1])) return REFUSED;
    const odds = this.#close(model, this.#aim(model, fields, cell, true), cell);
    model.cuts[partition] = cuts;
    for (const f of fields) model.values[f]!.splice(cell, 1);
    return Math.log(choices / this.reach) + odds;
  }

  /** A cell gains or loses an optional value. */
  toggle(model: Model, field: number): number {
    const values = model.values[field]!, cell = this.random.uint32() % values.length;
    if (Number.isNaN(values[cell])) {
      values[cell] = this.#prior.fields[field]!.neutral!;
      return this.#open(model, this.#aim(model, [field], cell, false));
    }
    const odds = this.#close(model, this.#aim(model, [field], cell, false), cell);
    values[cell] = NaN;
    return odds;
  }

  /**
   * Moves one interface by `step`, or with `isPair` both of a cell's, as moving its nucleus does. With `mends`, the
   * values make up for it.
   */
  shift(model: Model, partition: number, step: number, isPair: boolean, mends: boolean): number {
    const old = model.cuts[partition]!, choices = this.#within(old) - Number(isPair);
    if (choices < 1) return REFUSED;
    const first = this.random.uint32() % choices, last = first + Number(isPair), cuts = old.slice();
    for (let cut = first; cut <= last; cut++) cuts[cut]! += step;
    if (
      !(cuts[first]! > (first > 0 ? old[first - 1]! : 0) &&
        cuts[last]! < Math.min(old[last + 1] ?? 1, this.reach))
    ) {
      return REFUSED;
    }
    if (cutDensity(cuts) === 0) return REFUSED;
    model.cuts[partition] = mends ? old.slice() : cuts;
    if (!mends) return 0;
    // The leading interface goes first, so the opposite step retraces this one.
    this.#cost = 0;
    let odds = this.#carry(model, partition, step > 0 ? last : first, step);
    if (isPair && odds > REFUSED) odds += this.#carry(model, partition, step > 0 ? first : last, step);
    const worth = Math.max(this.#cost / SLIGHT_COST, (step / SLIGHT_STEP) ** 2);
    return this.#cost < HOPELESS && this.random.uniform() < worth ? odds : REFUSED;
  }

  /** Shape and contrast are both taken half way, which makes the map its own reverse. */
  #carry(model: Model, partition: number, cell: number, step: number): number {
    const metric = this.#metric, change = this.#change, field = this.#prior.partitions[partition]!.fields[0]!;
    const cuts = model.cuts[partition]!, from = cuts[cell]!, to = from + step;
    cuts[cell] = (from + to) / 2;
    metric.shape(model, this.beta);
    cuts[cell] = to;
    const left = metric.mimic(field, from, to, change);
    const above = metric.slot(field, cell), below = metric.slot(field, cell + 1);
    const feedback = ((above < 0 ? 0 : change[above]!) - (below < 0 ? 0 : change[below]!)) / 2;
    if (!(Math.abs(feedback) < 0.9)) return REFUSED;
    const contrast = (this.#value(model, field, cell) - this.#value(model, field, cell + 1)) / (1 + feedback);
    this.#cost += left * contrast * contrast;
    metric.move(model, change, -contrast);
    return Math.log((1 - feedback) / (1 + feedback));
  }

  /** Changes every value, by `size` times the best step for a Gaussian (Roberts and Rosenthal 2001). */
  wander(model: Model, size: number): number {
    const metric = this.#metric, change = this.#change;
    metric.shape(model, this.beta);
    for (let i = 0; i < metric.size; i++) change[i] = this.random.normal();
    metric.colour(change);
    metric.move(model, change, size * 2.4 / Math.sqrt(metric.size));
    return 0;
  }

  /** Changes one value by `size` of its standard deviations, and the others as they go with it. */
  lean(model: Model, field: number, size: number): number {
    const cuts = model.cuts[this.#prior.fields[field]!.partition]!;
    const cell = this.random.uint32() % (this.#within(cuts) + 1);
    if (this.#aim(model, [field], cell, false) === 0) return REFUSED;
    this.#metric.move(model, this.#directions[0]!, size * this.#contrasts[0]!.sd * this.random.normal());
    return 0;
  }

  /** Changes one value alone, by `size` of its spread. */
  nudge(model: Model, field: number, size: number): number {
    const { partition, marginal } = this.#prior.fields[field]!, values = model.values[field]!;
    const cell = this.random.uint32() % values.length, place = middleOf(model.cuts[partition]!, cell);
    values[cell]! += size * marginal.spread(place) * this.random.normal();
    return Number.isNaN(values[cell]) ? REFUSED : 0;
  }

  /** How many of the cuts are in reach. */
  #within(cuts: number[]): number {
    return this.reach < 1 ? cellAt(cuts, this.reach) : cuts.length;
  }

  #value(model: Model, field: number, cell: number): number {
    const value = model.values[field]![cell]!;
    return Number.isNaN(value) ? this.#prior.fields[field]!.neutral! : value;
  }

  /**
   * Finds the cheapest way to make each field's contrast, with the cell below or else with neutral, and counts them.
   * Each leaves the contrasts before it alone, so the whole map is triangular and its Jacobian is 1.
   */
  #aim(model: Model, fields: number[], cell: number, isPair: boolean): number {
    const metric = this.#metric;
    if (Number.isNaN(model.values[fields[0]!]![cell])) return 0;
    metric.shape(model, this.beta);
    for (let k = 0; k < fields.length; k++) {
      const direction = this.#directions[k]!.fill(0, 0, metric.size), contrast = this.#contrasts[k]!;
      contrast.field = fields[k]!;
      direction[contrast.above = metric.slot(contrast.field, cell)] = 1;
      contrast.below = isPair ? metric.slot(contrast.field, cell + 1) : -1;
      if (isPair) direction[contrast.below] = -1;
      metric.solve(direction);
      for (let j = 0; j < k; j++) {
        const earlier = this.#directions[j]!, overlap = across(direction, this.#contrasts[j]!);
        for (let i = 0; i < metric.size; i++) direction[i]! -= overlap * earlier[i]!;
      }
      const variance = across(direction, contrast);
      for (let i = 0; i < metric.size; i++) direction[i]! /= variance;
      contrast.sd = Math.sqrt(variance);
    }
    return fields.length;
  }

  #open(model: Model, count: number): number {
    let density = 1;
    for (let k = 0; k < count; k++) {
      const { sd } = this.#contrasts[k]!, isWide = k === 0 && this.random.uniform() < WIDE_SHARE;
      const score = this.random.normal() * (isWide ? WIDE : 1);
      this.#metric.move(model, this.#directions[k]!, score * sd);
      density *= scoreDensity(score, k) / sd;
    }
    return -Math.log(density);
  }

  #close(model: Model, count: number, cell: number): number {
    let density = 1;
    for (let k = 0; k < count; k++) {
      const { field, below, sd } = this.#contrasts[k]!, values = model.values[field]!;
      const contrast = values[cell]! - (below < 0 ? this.#prior.fields[field]!.neutral! : values[cell + 1]!);
      this.#metric.move(model, this.#directions[k]!, -contrast);
      density *= scoreDensity(contrast / sd, k) / sd;
    }
    return Math.log(density);
  }
}

function across(change: Float64Array, { above, below }: { above: number; below: number }): number {
  return change[above]! - (below < 0 ? 0 : change[below]!);
}

function scoreDensity(score: number, contrast: number): number {
  const narrow = Math.exp(-0.5 * score * score) / Math.sqrt(2 * Math.PI);
  return contrast > 0
    ? narrow
    : (1 - WIDE_SHARE) * narrow + WIDE_SHARE * scoreDensity(score / WIDE, 1) / WIDE;
}
