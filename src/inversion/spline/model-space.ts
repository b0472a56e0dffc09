import type { Layers } from "../../forward/layers.ts";
import type { Random } from "../../numerics/random.ts";
import type { Column } from "../columns.ts";

/** The side of a plane where `a * x[i] + b * x[j] + offset` is positive. */
export interface Wall {
  i: number;
  a: number;
  j: number;
  b: number;
  offset: number;
}

/** Functions of the parameters, chosen so that the data are nearly a polynomial in them. */
export interface Features {
  readonly count: number;
  /** The products of features that the polynomial needs beside the features themselves. */
  readonly products: readonly (readonly number[])[];
  evaluate(x: Float64Array, out: Float64Array): void;
  /** The gradient of the features' weighted sum, at the `x` last evaluated. */
  pullBack(x: Float64Array, weights: Float64Array, gradient: Float64Array): void;
}

/** A parameterisation with a fixed number of parameters, whose prior lies on the allowed part of the unit cube. */
export interface ModelSpace {
  readonly names: readonly string[];
  /** How far `x` is inside each constraint, negative outside. The array is reused. */
  slack(x: Float64Array): Float64Array;
  /** Whether `x` is in the cube and meets every constraint. */
  allows(x: Float64Array): boolean;
  /** The object is reused. */
  layers(x: Float64Array): Layers;
  column(x: Float64Array): Column;
  /** The cube's faces and the constraints that are flat. Paths bounce off them. */
  readonly walls: readonly Wall[];
  /** A penalty that turns paths back from the other constraints, at the `x` whose features were last evaluated. */
  softWalls(x: Float64Array, gradient?: Float64Array): number;
  /** At most 0. Its slope is added to `gradient`. */
  logPrior(x: Float64Array, gradient?: Float64Array): number;
  /** The prior's Gaussian part: each of these is standard normal. */
  readonly springs: readonly Wall[];
  readonly features: Features;
  /** The parameters along which the posterior changes its shape most. */
  readonly axes: readonly number[];
}

const SWEEPS = 8;

/** Nearly independent draws of the prior, by redrawing one parameter at a time. Empty if no model is allowed. */
export function drawPrior(space: ModelSpace, random: Random, count: number): Float64Array[] {
  const x = findAllowed(space, random);
  if (!x) return [];
  let density = space.logPrior(x);
  const sweep = (times: number): void => {
    for (let step = 0; step < times * x.length; step++) {
      const i = step % x.length;
      const old = x[i]!;
      x[i] = random.uniform();
      const next = space.logPrior(x);
      if ((next >= density || Math.log(random.uniform()) < next - density) && space.allows(x)) density = next;
      else x[i] = old;
    }
  };
  sweep(20 * SWEEPS);
  return Array.from({ length: count }, () => {
    sweep(SWEEPS);
    return x.slice();
  });
}

function findAllowed(space: ModelSpace, random: Random): Float64Array | undefined {
  const x = Float64Array.from(space.names, () => random.uniform());
  const violation = (): number => space.slack(x).reduce((sum, slack) => sum + Math.min(slack, 0) ** 2, 0);
  let least = violation();
  for (let step = 0; least > 0 && step < 20_000 * x.length; step++) {
    const i = step % x.length;
    const old = x[i]!;
    x[i] = random.uniform();
    const now = violation();
    if (now <= least) least = now;
    else x[i] = old;
  }
  return least === 0 ? x : undefined;
}
