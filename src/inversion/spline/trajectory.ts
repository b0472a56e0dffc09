import type { Random } from "../../numerics/random.ts";
import { addRows, addScaled, cholesky, dot, type Matrix } from "../../numerics/matrix.ts";
import type { Wall } from "./model-space.ts";

/** Gives the log-density at `x`, and fills in its gradient. */
export type Landscape = (x: Float64Array, gradient: Float64Array) => number;

/** A path caught in a corner is given up. Its reverse would be too, so this favours no model. */
const MOST_BOUNCES = 50;

/** Hamiltonian paths that bounce off the prior's walls (Neal 2011, section 5.1), for speeds of a given covariance. */
export class Trajectory {
  /** Of the last path: the log-density at its end, and the gain in energy, which is the integrator's error. */
  density = 0;
  error = 0;
  readonly #factor: Matrix;
  /** Each with the change of velocity that reverses a unit of speed across it. */
  readonly #walls: (Wall & { rebound: Float64Array })[];
  readonly #velocity: Float64Array;
  readonly #gradient: Float64Array;

  constructor(walls: readonly Wall[], readonly covariance: Matrix, readonly landscape: Landscape) {
    this.#factor = cholesky(covariance);
    this.#velocity = new Float64Array(covariance.length);
    this.#gradient = new Float64Array(covariance.length);
    this.#walls = walls.map(({ i, a, j, b, offset }) => {
      const push = Float64Array.from(covariance, (row) => a * row[i]! + b * row[j]!);
      return { i, a, j, b, offset, rebound: push.map((value) => -2 * value / (a * push[i]! + b * push[j]!)) };
    });
  }

  /** Moves `x` by leapfrog steps, from a fresh velocity. `error` is not finite if the path was lost. */
  run(x: Float64Array, step: number, steps: number, random: Random): void {
    const velocity = this.#velocity, gradient = this.#gradient;
    for (let i = 0; i < x.length; i++) gradient[i] = random.normal();
    for (let i = 0; i < x.length; i++) velocity[i] = dot(this.#factor[i]!, gradient);
    const kinetic = dot(gradient, gradient) / 2, first = this.landscape(x, gradient);
    let last = first;
    this.error = Infinity;
    this.#kick(step / 2);
    for (let left = steps; left > 0; left--) {
      if (!this.#drift(x, step)) return;
      last = this.landscape(x, gradient);
      this.#kick(left > 1 ? step : step / 2);
    }
    for (let i = 0; i < x.length; i++) {
      gradient[i] = (velocity[i]! - dot(this.#factor[i]!, gradient, i)) / this.#factor[i]![i]!;
    }
    this.density = last;
    this.error = dot(gradient, gradient) / 2 - kinetic - (last - first);
  }

  #kick(time: number): void {
    addRows(this.#velocity, this.covariance, this.#gradient, time);
  }

  #drift(x: Float64Array, time: number): boolean {
    const velocity = this.#velocity, walls = this.#walls;
    for (let bounces = 0; bounces < MOST_BOUNCES; bounces++) {
      let until = time, hit = -1, across = 0;
      for (let k = 0; k < walls.length; k++) {
        const { i, a, j, b, offset } = walls[k]!;
        const speed = a * velocity[i]! + b * velocity[j]!, gap = a * x[i]! + b * x[j]! + offset;
        if (gap + speed * until >= 0 || !(speed < 0)) continue;
        until = -gap / speed;
        hit = k;
        across = speed;
      }
      addScaled(x, velocity, until);
      if (hit < 0) return true;
      addScaled(velocity, walls[hit]!.rebound, across);
      time -= until;
    }
    return false;
  }
}
