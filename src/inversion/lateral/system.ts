/** The linearised problem of the whole array, solved without forming its matrix. */
import { conjugateGradients } from "../../numerics/conjugate-gradients.ts";
import { addRows, addScaled, cholesky, dot, inverse, type Matrix, zeros } from "../../numerics/matrix.ts";
import { Random } from "../../numerics/random.ts";
import { attract, attractBack, type Gravity, PRISMS } from "./gravity.ts";
import { addToGroups, groupPrecision, groupSums, type Links, Smoothing } from "./smoothing.ts";

/** In posterior standard deviations. */
const TOLERANCE = 0.003;

/** Plain data, so that threads can share the draws. Derivatives are by the whitened unknowns, over the data's errors. */
export interface Linearised {
  links: Links;
  stiffness: Float64Array;
  /** For each cell, a row for each datum. */
  jacobians: Matrix[];
  /** `slopes` has, for each cell, a row for each prism's density. */
  gravity?: Gravity & { slopes: Matrix[] };
}

/** A value for each datum. */
export interface Residuals {
  cells: Float64Array[];
  gravity?: Float64Array;
}

export class System {
  readonly smoothing: Smoothing;
  /** Square blocks, end to end: each cell's JᵀJ, and the inverses that precondition cells and groups. */
  readonly #curvatures: Float64Array;
  readonly #cellInverses: Float64Array;
  readonly #groupInverses: Float64Array;
  readonly #density: Float64Array;

  constructor(readonly linear: Linearised) {
    const { links, jacobians, gravity } = linear, { size, group, groupSizes } = links, area = size * size;
    this.smoothing = new Smoothing(links, linear.stiffness);
    this.#density = new Float64Array(group.length * PRISMS);
    this.#curvatures = new Float64Array(group.length * area);
    this.#cellInverses = new Float64Array(group.length * area);
    this.#groupInverses = new Float64Array(groupSizes.length * area);
    const keep = (into: Float64Array, i: number, block: Matrix): void =>
      block.forEach((row, k) => into.set(row, i * area + k * size));
    const invert = (block: Matrix, diagonal: Float64Array): Matrix => {
      block.forEach((row, k) => row[k]! += diagonal[k]!);
      return inverse(cholesky(block));
    };
    const totals = groupSizes.map(() => zeros(size)), withGravity = new Set(gravity?.cells);
    jacobians.forEach((jacobian, i) => {
      const block = zeros(size),
        add = (datum: Float64Array): void => block.forEach((row, k) => addScaled(row, datum, datum[k]!));
      jacobian.forEach(add);
      keep(this.#curvatures, i, block);
      block.forEach((row, k) => addScaled(totals[group[i]!]![k]!, row, 1));
      if (gravity && withGravity.has(i)) {
        const own = new Float64Array(size);
        addRows(own, gravity.slopes[i]!, Float64Array.from(gravity.pulls[i]!.kernel.subarray(0, PRISMS)), 1);
        add(own);
      }
      keep(this.#cellInverses, i, invert(block, this.smoothing.diagonal(i)));
    });
    totals.forEach((total, i) =>
      keep(this.#groupInverses, i, invert(total, new Float64Array(size).fill(groupPrecision(groupSizes[i]!))))
    );
  }

  /** The posterior's covariance times `b`. */
  solve(b: Float64Array): Float64Array {
    const { links, gravity } = this.linear;
    return conjugateGradients(
      (x, out) => {
        this.smoothing.apply(x, out);
        addBlocks(this.#curvatures, links.size, x, out);
        if (gravity) this.#addGravityBack(this.#gravityOf(x), out);
      },
      (x, out) => {
        addBlocks(this.#cellInverses, links.size, x, out.fill(0));
        const sums = groupSums(links, x), shared = new Float64Array(sums.length);
        addBlocks(this.#groupInverses, links.size, sums, shared);
        addToGroups(links, out, shared, () => 1);
      },
      b,
      TOLERANCE,
    );
  }

  /** Jᵀ times the residuals. */
  gradient({ cells, gravity }: Residuals): Float64Array {
    const { links: { size }, jacobians } = this.linear, out = new Float64Array(jacobians.length * size);
    jacobians.forEach((rows, i) => addRows(out.subarray(i * size, (i + 1) * size), rows, cells[i]!, 1));
    if (gravity) this.#addGravityBack(gravity, out);
    return out;
  }

  /** An Earth from the prior, and what its noisy data would recover. Their difference is a draw of the posterior's error. */
  simulate(random: Random): { earth: Float64Array; recovered: Float64Array } {
    const { links: { size }, jacobians, gravity } = this.linear, earth = this.smoothing.draw(random);
    const cells = jacobians.map((rows, i) => {
      const own = earth.subarray(i * size, (i + 1) * size);
      return Float64Array.from(rows, (row) => random.normal(dot(row, own)));
    });
    const data = { cells, gravity: gravity && this.#gravityOf(earth).map((value) => random.normal(value)) };
    return { earth, recovered: this.solve(this.gradient(data)) };
  }

  #gravityOf(x: Float64Array): Float64Array {
    const gravity = this.linear.gravity!, { size } = this.linear.links, density = this.#density;
    gravity.slopes.forEach((rows, i) => {
      const own = x.subarray(i * size, (i + 1) * size);
      for (let k = 0; k < PRISMS; k++) density[i * PRISMS + k] = dot(rows[k]!, own);
    });
    return attract(gravity, density);
  }

  #addGravityBack(data: Float64Array, out: Float64Array): void {
    const gravity = this.linear.gravity!, { size } = this.linear.links, density = this.#density;
    attractBack(gravity, data, density);
    gravity.slopes.forEach((rows, i) =>
      addRows(out.subarray(i * size, (i + 1) * size), rows, density.subarray(i * PRISMS), 1)
    );
  }
}

/** The blocks are symmetric, so each number of the lower triangle serves twice. */
function addBlocks(blocks: Float64Array, size: number, x: Float64Array, out: Float64Array): void {
  for (let first = 0; first < x.length; first += size) {
    for (let row = first; row < first + size; row++) {
      const value = x[row]!;
      let sum = 0, at = row * size;
      for (let j = first; j < row; j++, at++) {
        const entry = blocks[at]!;
        sum += entry * x[j]!;
        out[j]! += entry * value;
      }
      out[row]! += sum + blocks[at]! * value;
    }
  }
}

export interface Errors {
  /** Of the whitened unknowns, one for each draw. */
  errors: Float32Array[];
  /** For each draw and cell, the mean square of the prior's unknowns. */
  priorVariances: Float32Array[];
}

/** Draws `from` up to `to`. Each has its own stream, so it does not matter how threads share them. */
export function drawErrors(
  { linear, seed, from, to }: { linear: Linearised; seed: number; from: number; to: number },
  { progress }: { progress?(stage: string, done: number, total: number): void } = {},
): Errors {
  const system = new System(linear),
    { size, group } = linear.links,
    found: Errors = { errors: [], priorVariances: [] };
  for (let draw = from; draw < to; draw++) {
    const { earth, recovered } = system.simulate(new Random(seed, `lateral/draw/${draw}`));
    found.errors.push(new Float32Array(earth.map((value, at) => value - recovered[at]!)));
    found.priorVariances.push(Float32Array.from(group, (_, i) => {
      const own = earth.subarray(i * size, (i + 1) * size);
      return dot(own, own) / size;
    }));
    progress?.("Drawing", draw + 1 - from, to - from);
  }
  return found;
}
