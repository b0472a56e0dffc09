import { addScaled, dot } from "./matrix.ts";

/** Fills `out` with a symmetric, positive definite matrix times `vector`. */
export type Operator = (vector: Float64Array, out: Float64Array) => void;

const MOST_STEPS = 5000;

/** Solves A x = b, until the residual's RMS in the preconditioner's norm is under `tolerance`. */
export function conjugateGradients(
  apply: Operator,
  precondition: Operator,
  b: Float64Array,
  tolerance: number,
): Float64Array {
  const blank = (): Float64Array => new Float64Array(b.length);
  const x = blank(), residual = b.slice(), eased = blank(), direction = blank(), image = blank();
  for (let step = 0, before = Infinity; step < MOST_STEPS; step++) {
    precondition(residual, eased);
    const size = dot(residual, eased), kept = size / before;
    if (size <= tolerance * tolerance * b.length) return x;
    if (!Number.isFinite(size)) break;
    for (let i = 0; i < b.length; i++) direction[i] = eased[i]! + kept * direction[i]!;
    apply(direction, image);
    const length = size / dot(direction, image);
    addScaled(x, direction, length);
    addScaled(residual, image, -length);
    before = size;
  }
  throw new Error("conjugate gradients did not converge");
}
