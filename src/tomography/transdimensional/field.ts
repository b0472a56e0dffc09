import { sum } from "d3-array";
import { dot } from "../../numerics/matrix.ts";
import type { Random } from "../../numerics/random.ts";
import { coarsen, type Mesh, roughnessMatrix } from "../mesh.ts";
import { columnDot, columnDots, identity, product, type Sparse, times } from "../../numerics/sparse.ts";

/** Of the fractional change in slowness from one node to the next. The prior is uniform in its logarithm. */
export const ROUGHNESS_RANGE = [1e-4, 0.1] as const;

/** Each level's shapes are this many times as wide as the last's. */
const WIDENING = 4;
/** No level is coarser than the first with so few shapes. */
const FEW_SHAPES = 200;
/** Over-relaxation (Adler 1981): a draw lands this many times as far as the conditional mean. */
const OVERSHOOT = 1.3;

/** Shapes by which a field can change. Each matrix has a column for each. */
interface Level {
  shapes: Sparse;
  /** The roughness matrix times the shapes. */
  pulls: Sparse;
  /** Each shape's own roughness. */
  stiffness: Float64Array;
  /** By component: what a shape adds to each path's time. */
  delays: Sparse[];
}

export interface FieldPlan {
  mesh: Mesh;
  /** By component: what a value at each pixel adds to each path's time. */
  kernels: Sparse[];
  /** The slowness of which the roughness is a fraction. */
  reference: number;
  /** Where it starts. */
  roughness: number;
  /** Makes the pixels independent, so that the roughness is their standard deviation. */
  isWhite?: boolean;
  /** A further limit on the roughness. */
  allows?(roughness: number): boolean;
}

/**
 * Fields of slowness, in s/km, that share one unknown roughness: Gaussian Markov random fields about zero.
 *
 * They are drawn node by node from their conditional distributions. That alone would take thousands of sweeps to
 * change a broad feature, so wider and wider hat shapes are drawn too (Goodman and Sokal 1989).
 */
export class Field {
  roughness: number;
  /** By component and pixel. */
  readonly values: Float64Array[];
  readonly matrix: Sparse;
  readonly #levels: Level[] = [];

  constructor(private readonly plan: FieldPlan, private readonly random: Random) {
    let { mesh, kernels: delays } = plan, shapes = identity(mesh.nodes.length);
    this.roughness = plan.roughness;
    this.values = delays.map(() => new Float64Array(shapes.rows));
    this.matrix = plan.isWhite ? shapes : roughnessMatrix(mesh);
    for (;;) {
      const pulls = product(this.matrix, shapes);
      this.#levels.push({ shapes, pulls, delays, stiffness: columnDots(shapes, pulls) });
      if (plan.isWhite || mesh.nodes.length <= FEW_SHAPES) break;
      const coarser = coarsen(mesh, WIDENING);
      mesh = coarser.mesh;
      shapes = product(shapes, coarser.hats);
      delays = delays.map((finer) => product(finer, coarser.hats));
    }
  }

  /** The prior's precision is this times `matrix`. */
  get strength(): number {
    return 1 / (this.roughness * this.plan.reference) ** 2;
  }

  /** What the fields add to each path's time. */
  #delays(): Float64Array {
    return this.plan.kernels.map((kernel, i) => times(kernel, this.values[i]!))
      .reduce((total, part) => total.map((delay, path) => delay + part[path]!));
  }

  /** Draws every value and then the roughness, and keeps the paths' misfits in step. */
  draw(misfits: Float64Array, weights: Float64Array): void {
    for (const level of this.#levels) {
      this.values.forEach((values, i) => this.#sweep(level, level.delays[i]!, values, misfits, weights));
    }
    this.#drawRoughness();
  }

  /** Scales the roughness and the values together, which moves it far faster where the data say little. */
  stretch(misfits: Float64Array, weights: Float64Array): void {
    const { random } = this, delays = this.#delays(), pulls = delays.map((delay, i) => delay * weights[i]!);
    const slope = dot(pulls, misfits), precision = dot(pulls, delays);
    const gain = (factor: number): number => (factor - 1) * (slope - precision * (factor - 1) / 2);
    let factor = 1;
    for (let i = 0; i < 8; i++) {
      const trial = factor * Math.exp(random.normal() * 10 ** random.uniform(-3, 0));
      const odds = gain(trial) - gain(factor);
      if (this.#allows(this.roughness * trial) && Math.log(random.uniform()) < odds) factor = trial;
    }
    this.roughness *= factor;
    for (const values of this.values) values.forEach((value, pixel) => values[pixel] = value * factor);
    delays.forEach((delay, path) => misfits[path]! -= (factor - 1) * delay);
  }

  #sweep(
    { shapes, pulls, stiffness }: Level,
    { start, row, value }: Sparse,
    values: Float64Array,
    misfits: Float64Array,
    weights: Float64Array,
  ): void {
    const { strength, random } = this, spread = OVERSHOOT * (2 - OVERSHOOT);
    for (let shape = 0; shape < stiffness.length; shape++) {
      const first = start[shape]!, end = start[shape + 1]!;
      let slope = -strength * columnDot(pulls, shape, values), precision = strength * stiffness[shape]!;
      for (let at = first; at < end; at++) {
        const path = row[at]!, km = value[at]!, pull = km * weights[path]!;
        slope += pull * misfits[path]!;
        precision += pull * km;
      }
      const change = random.normal(OVERSHOOT * slope / precision, Math.sqrt(spread / precision));
      for (let at = first; at < end; at++) misfits[row[at]!]! -= value[at]! * change;
      for (let at = shapes.start[shape]!, last = shapes.start[shape + 1]!; at < last; at++) {
        values[shapes.row[at]!]! += shapes.value[at]! * change;
      }
    }
  }

  /** Given the values. A draw outside the prior's range is refused. */
  #drawRoughness(): void {
    const squares = sum(this.values, (values) => dot(values, times(this.matrix, values)));
    const count = this.values.length * this.matrix.rows;
    const drawn = Math.sqrt(squares / (2 * this.random.gamma(count / 2))) / this.plan.reference;
    if (this.#allows(drawn)) this.roughness = drawn;
  }

  #allows(roughness: number): boolean {
    return roughness >= ROUGHNESS_RANGE[0] && roughness <= ROUGHNESS_RANGE[1] &&
      (this.plan.allows?.(roughness) ?? true);
  }
}
