import { Drift } from "./drift.ts";
import type { Interpolator, Weights } from "./interpolator.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import type { Blend, Variogram } from "./variogram.ts";

/** Where every neighbour has data, weights depend on the variogram alone, and serve each layer that asks at that place. */
const SOLVED = new WeakMap<
  Neighbourhood,
  (Variogram & { interpolator: Interpolator; weights: Weights | null })[]
>();

/** Walks down the levels at one place, solving for weights only when the variogram or the gaps in the data change. */
export class ColumnWeights {
  /** What the last `moveTo` found. */
  weight: Float64Array;
  centre = NaN;
  variance = NaN;
  nugget = NaN;
  members: number[] = [];
  readonly #known: Uint8Array;
  readonly #values: Float64Array;
  readonly #blended: Float64Array;
  readonly #solved = new Map<Variogram, Weights | null>();
  #drift?: Drift;
  #overshoot = 0;

  /** `means` and `sds` hold one column a neighbour; only an interpolator that `usesSd` needs the second. */
  constructor(
    private readonly around: Neighbourhood,
    private readonly interpolator: Interpolator,
    private readonly means: readonly Float32Array[],
    private readonly sds?: readonly Float32Array[],
  ) {
    this.#known = new Uint8Array(around.count);
    this.#values = new Float64Array(around.count);
    this.weight = this.#blended = new Float64Array(around.count);
  }

  /** Says whether there is an estimate at this level. */
  moveTo(level: number, { upper, lower, fraction }: Blend): boolean {
    this.#read(level);
    if (this.members.length === 0) return false;
    const first = this.#weights(upper, level);
    if (!first) return false;
    this.weight = first.weight;
    this.variance = first.variance;
    this.nugget = upper.nugget;
    if (fraction > 0) {
      const second = this.#weights(lower, level)!;
      const blended = this.weight = this.#blended;
      for (let i = 0; i < blended.length; i++) {
        blended[i] = first.weight[i]! + fraction * (second.weight[i]! - first.weight[i]!);
      }
      this.variance += fraction * (second.variance - first.variance);
      this.nugget += fraction * (lower.nugget - upper.nugget);
    }
    this.centre = this.#centre();
    return true;
  }

  /** How far the last centre falls short of the neighbours' trend. `blend` is the one that `moveTo` was given. */
  shortfall({ upper, lower, fraction }: Blend): number {
    const first = (1 - fraction) * this.#missedBy(this.#solved.get(upper)!);
    return this.#overshoot + first + (fraction > 0 ? fraction * this.#missedBy(this.#solved.get(lower)!) : 0);
  }

  #missedBy(weights: Weights): number {
    const { members } = this;
    if (weights.missed === undefined) {
      this.#drift ??= new Drift(this.around, members);
      weights.missed = this.#drift.missedBy(weights.weight);
    }
    const { missed } = weights;
    let sum = 0;
    for (let m = 0; missed && m < members.length; m++) {
      sum += missed[members[m]!]! * this.#values[members[m]!]!;
    }
    return sum;
  }

  #read(level: number): void {
    const { means } = this;
    const values = this.#values, known = this.#known;
    let changed = false;
    for (let i = 0; i < means.length; i++) {
      const value = values[i] = means[i]![level]!;
      const has = Number.isNaN(value) ? 0 : 1;
      if (has === known[i]) continue;
      known[i] = has;
      changed = true;
    }
    if (changed) {
      this.members = [];
      this.#drift = undefined;
      for (let i = 0; i < known.length; i++) if (known[i]) this.members.push(i);
    }
    if (changed || this.sds) this.#solved.clear();
  }

  #weights(variogram: Variogram, level: number): Weights | null {
    let weights = this.#solved.get(variogram);
    if (weights === undefined) {
      const sd = this.sds && Float64Array.from(this.sds, (column) => column[level]!);
      const { interpolator, around, members } = this;
      const { grainLevels } = variogram;
      weights = grainLevels && interpolator.weighAlongGrain
        ? interpolator.weighAlongGrain(
          around.grain.distances(this.means, grainLevels),
          members,
          variogram,
        )
        : sd || members.length < around.count
        ? interpolator.weigh(around, members, variogram, sd)
        : this.#sharedWeights(variogram);
      this.#solved.set(variogram, weights);
    }
    return weights;
  }

  #sharedWeights(variogram: Variogram): Weights | null {
    const { interpolator, around, members } = this, { exponent, nugget } = variogram;
    let solved = SOLVED.get(around);
    if (!solved) SOLVED.set(around, solved = []);
    let known = solved.find((each) =>
      each.exponent === exponent && each.nugget === nugget && each.interpolator === interpolator
    );
    if (!known) {
      solved.push(
        known = { interpolator, exponent, nugget, weights: interpolator.weigh(around, members, variogram) },
      );
    }
    return known.weights;
  }

  /** Negative weights may overshoot, so the centre is held to the range of the neighbours. */
  #centre(): number {
    const { members, weight } = this;
    const values = this.#values;
    let sum = 0, low = Infinity, high = -Infinity;
    for (let m = 0; m < members.length; m++) {
      const i = members[m]!;
      const value = values[i]!;
      sum += weight[i]! * value;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    const centre = sum < low ? low : sum > high ? high : sum;
    this.#overshoot = sum - centre;
    return centre;
  }
}
