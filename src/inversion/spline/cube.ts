/** The spline model's free parameters as a point of the unit cube, in which the chains move. */
import type { Wall } from "./model-space.ts";
import { type Constraint, SEDIMENT, SEDIMENT_BOTTOM, SEDIMENT_TOP, type SplinePrior } from "./prior.ts";

/** A curved constraint turns a path back over about this much, in km or km/s. */
const SOFTNESS = 0.04;

/**
 * Most parameters are linear in their coordinates. The sediment's are not, because the data pin its thickness times its
 * excess slowness: in km and km/s that is a thin, sharply bent ridge, on which chains stall. In a root of the thickness
 * and the logarithm of the excess slowness it is nearly straight. The prior stays as it is stated.
 */
export class Cube {
  readonly names: string[];
  readonly walls: Wall[];
  readonly springs: Wall[];
  /** The parameters whose range is more than one value, which are those that are sampled. */
  readonly free: number[];
  /** The speed from which the sediment's slowness is in excess. */
  readonly #rock: number;
  /** Where the sediment's speeds are among the coordinates. */
  readonly #speeds: number[];
  readonly #curved: Constraint[];
  /** Each parameter's range, as it is before any bending. */
  readonly #low: Float64Array;
  readonly #width: Float64Array;
  readonly #values: Float64Array;
  readonly #slack: Float64Array;
  readonly #slopes: Float64Array;

  constructor(readonly prior: SplinePrior) {
    const { names, ranges, constraints, ties } = prior;
    const free = this.free = ranges.flatMap(([low, high], i) => high > low ? [i] : []);
    const isSpeed = (parameter: number): boolean =>
      parameter === SEDIMENT_TOP || parameter === SEDIMENT_BOTTOM;
    this.names = free.map((i) => names[i]!);
    this.#rock = 1.1 * Math.max(ranges[SEDIMENT_TOP]![1], ranges[SEDIMENT_BOTTOM]![1]);
    this.#speeds = free.flatMap((parameter, at) => isSpeed(parameter) ? [at] : []);
    const unbent = ranges.map((ends, i) =>
      ends.map((end) => isSpeed(i) ? -Math.log(this.#rock / end - 1) : end)
    );
    this.#low = Float64Array.from(unbent, ([low]) => low!);
    this.#width = Float64Array.from(unbent, ([low, high]) => high! - low!);
    this.#values = Float64Array.from(ranges, ([low]) => low);
    this.#slack = new Float64Array(constraints.length);
    this.#slopes = new Float64Array(ranges.length);

    const difference = (larger: number, smaller: number, margin: number, unit = 1): Wall => ({
      // A fixed parameter has no width, so any index will do for it.
      i: Math.max(free.indexOf(larger), 0),
      a: this.#width[larger]! / unit,
      j: Math.max(free.indexOf(smaller), 0),
      b: -this.#width[smaller]! / unit,
      offset: (this.#low[larger]! - this.#low[smaller]! + margin) / unit,
    });
    const isFlat = ({ smaller, larger, less }: Constraint): boolean =>
      smaller !== SEDIMENT && less === undefined && isSpeed(smaller) === isSpeed(larger);
    this.#curved = constraints.filter((constraint) => !isFlat(constraint));
    this.walls = [
      ...free.flatMap((_, i) => [{ i, a: 1, j: i, b: 0, offset: 0 }, { i, a: -1, j: i, b: 0, offset: 1 }]),
      ...constraints.filter(isFlat).map(({ smaller, larger, margin }) => difference(larger, smaller, margin)),
    ];
    this.springs = ties.map(({ upper, lower, mean, sd }) => difference(lower, upper, -mean, sd));
  }

  /** Every parameter, fixed ones too, in km and km/s. The array is reused. */
  values(x: Float64Array): Float64Array {
    const values = this.#values,
      free = this.free,
      low = this.#low,
      width = this.#width,
      speeds = this.#speeds;
    for (let i = 0; i < free.length; i++) values[free[i]!] = low[free[i]!]! + width[free[i]!]! * x[i]!;
    if (free[0] === SEDIMENT) values[SEDIMENT] = low[0]! + width[0]! * power(x[0]!, this.prior.sedimentSkew);
    for (let k = 0; k < speeds.length; k++) {
      const parameter = free[speeds[k]!]!;
      values[parameter] = this.#rock / (1 + Math.exp(-values[parameter]!));
    }
    return values;
  }

  /** Adds slopes by each of `values`, at the `x` that they were last made from, to slopes by each of `x`. */
  addCubeGradient(x: Float64Array, slopes: Float64Array, gradient: Float64Array): void {
    const free = this.free, skew = this.prior.sedimentSkew, speeds = this.#speeds;
    if (free[0] === SEDIMENT) slopes[SEDIMENT]! *= skew * power(Math.abs(x[0]!), skew - 1);
    for (let k = 0; k < speeds.length; k++) {
      const parameter = free[speeds[k]!]!, speed = this.#values[parameter]!;
      slopes[parameter]! *= speed * (1 - speed / this.#rock);
    }
    for (let i = 0; i < free.length; i++) gradient[i]! += slopes[free[i]!]! * this.#width[free[i]!]!;
  }

  logPrior(x: Float64Array, gradient?: Float64Array): number {
    const { springs } = this, speeds = this.#speeds;
    let sum = 0, stretching = 1;
    for (let k = 0; k < springs.length; k++) {
      const { i, a, j, b, offset } = springs[k]!, stretch = a * x[i]! + b * x[j]! + offset;
      sum -= 0.5 * stretch * stretch;
      if (!gradient) continue;
      gradient[i]! -= a * stretch;
      gradient[j]! -= b * stretch;
    }
    // A speed is uniform in km/s, so its coordinate has the density of its derivative.
    for (let k = 0; k < speeds.length; k++) {
      const at = speeds[k]!, width = this.#width[this.free[at]!]!;
      const share = 1 / (1 + Math.exp(-this.#low[this.free[at]!]! - width * x[at]!));
      stretching *= 4 * share * (1 - share);
      if (gradient) gradient[at]! += width * (1 - 2 * share);
    }
    return sum + Math.log(stretching);
  }

  softWalls(x: Float64Array, gradient?: Float64Array): number {
    const values = this.#values, curved = this.#curved, slopes = this.#slopes;
    let sum = 0;
    for (let k = 0; k < curved.length; k++) {
      const depth = 1 - slackOf(curved[k]!, values) / SOFTNESS;
      if (depth <= 0) continue;
      if (sum === 0) slopes.fill(0);
      const { smaller, larger, less } = curved[k]!;
      sum -= 0.5 * depth * depth;
      slopes[larger]! += depth / SOFTNESS;
      slopes[smaller]! -= depth / SOFTNESS;
      if (less !== undefined) slopes[less]! -= depth / SOFTNESS;
    }
    if (sum < 0 && gradient) this.addCubeGradient(x, slopes, gradient);
    return sum;
  }

  slack(x: Float64Array): Float64Array {
    const values = this.values(x), { constraints } = this.prior;
    for (let i = 0; i < constraints.length; i++) this.#slack[i] = slackOf(constraints[i]!, values);
    return this.#slack;
  }

  allows(x: Float64Array): boolean {
    for (let i = 0; i < x.length; i++) if (!(x[i]! > 0 && x[i]! < 1)) return false;
    const slack = this.slack(x);
    for (let i = 0; i < slack.length; i++) if (slack[i]! < 0) return false;
    return true;
  }
}

function slackOf({ smaller, larger, margin, less }: Constraint, values: Float64Array): number {
  return values[larger]! - values[smaller]! + margin - (less === undefined ? 0 : values[less]!);
}

/** The usual exponents are far quicker as products. */
function power(u: number, exponent: number): number {
  if (exponent === 4) return u * u * u * u;
  return exponent === 3 ? u * u * u : exponent === 1 ? u : exponent === 0 ? 1 : u ** exponent;
}
