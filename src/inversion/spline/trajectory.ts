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
  /** Walls across one axis, as the least and greatest of each coordinate. Most are of this kind. */
  readonly #low: Float64Array;
  readonly #high: Float64Array;
  readonly #slanting: Wall[];
  readonly #velocity: Float64Array;
  readonly #gradient: Float64Array;

  constructor(walls: readonly Wall[], readonly covariance: Matrix, readonly landscape: Landscape) {
    this.#factor = cholesky(covariance);
    this.#velocity = new Float64Array(covariance.length);
    this.#gradient = new Float64Array(covariance.length);
    this.#low = new Float64Array(covariance.length).fill(-Infinity);
    this.#high = new Float64Array(covariance.length).fill(Infinity);
    this.#slanting = walls.filter(({ b }) => b !== 0);
    for (const { i, a, b, offset } of walls) {
      if (b === 0 && a > 0) this.#low[i] = Math.max(this.#low[i]!, -offset / a);
      if (b === 0 && a < 0) this.#high[i] = Math.min(this.#high[i]!, -offset / a);
    }
  }

  /** Moves `x` by leapfrog steps, from a fresh velocity. `error` is not finite if the path was lost. */
  run(x: Float64Array, step: number, steps: number, random: Random): void {
    const velocity = this.#velocity, gradient = this.#gradient;
    for (let i = 0; i < x.length; i++) gradient[i] = random.normal();
    for (let i = 0; i < x.length; i++) velocity[i] = dot(this.#factor[i]!, gradient, i + 1);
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
    const velocity = this.#velocity, walls = this.#slanting, low = this.#low, high = this.#high;
    for (let bounces = 0; bounces < MOST_BOUNCES; bounces++) {
      let until = time, face = -1, hit = -1;
      for (let i = 0; i < x.length; i++) {
        const next = x[i]! + velocity[i]! * until;
        if (!(next < low[i]! || next > high[i]!)) continue;
        until = ((velocity[i]! < 0 ? low : high)[i]! - x[i]!) / velocity[i]!;
        face = i;
      }
      for (let k = 0; k < walls.length; k++) {
        const { i, a, j, b, offset } = walls[k]!;
        const speed = a * velocity[i]! + b * velocity[j]!, gap = a * x[i]! + b * x[j]! + offset;
        if (gap + speed * until >= 0 || !(speed < 0)) continue;
        until = -gap / speed;
        hit = k;
      }
      addScaled(x, velocity, until);
      if (hit >= 0) this.#bounce(walls[hit]!.i, walls[hit]!.a, walls[hit]!.j, walls[hit]!.b);
      else if (face >= 0) this.#bounce(face, 1, face, 0);
      else return true;
      time -= until;
    }
    return false;
  }

  /** Reverses the speed across a wall, and keeps the kinetic energy. */
  #bounce(i: number, a: number, j: number, b: number): void {
    const velocity = this.#velocity, one = this.covariance[i]!, other = this.covariance[j]!;
    const push = -2 * (a * velocity[i]! + b * velocity[j]!) /
      (a * a * one[i]! + 2 * a * b * one[j]! + b * b * other[j]!);
    for (let k = 0; k < velocity.length; k++) velocity[k]! += push * (a * one[k]! + b * other[k]!);
  }
}
