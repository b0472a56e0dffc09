import { cholesky, solveUpper } from "../numerics/matrix.ts";

/** Makes correlated errors of unit variance independent. */
export interface Whitening {
  /** Half the log-determinant of the correlation. */
  logRoot: number;
  apply(errors: Float64Array, out: Float64Array): void;
}

/**
 * Takes from each error what the `memory` before it foretell (Vecchia 1988), so a step costs that many products a
 * sample and not a matrix. One is exact for a correlation that decays exponentially.
 */
export function whitening(
  count: number,
  memory: number,
  correlation: (i: number, j: number) => number,
): Whitening {
  let logRoot = 0;
  const rows = Array.from({ length: count }, (_, i) => {
    const first = Math.max(i - memory, 0), near = Array.from({ length: i - first + 1 }, (_, k) => first + k);
    const factor = cholesky(near.map((a) => Float64Array.from(near, (b) => correlation(a, b))));
    const row = solveUpper(factor, Float64Array.from(near, (a) => a === i ? 1 : 0));
    logRoot -= Math.log(row.at(-1)!);
    return row;
  });
  return {
    logRoot,
    apply(errors, out) {
      for (let i = 0; i < count; i++) {
        const row = rows[i]!, first = i + 1 - row.length;
        let sum = 0;
        for (let k = 0; k < row.length; k++) sum += row[k]! * errors[first + k]!;
        out[i] = sum;
      }
    },
  };
}
