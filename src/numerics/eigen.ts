import { type Matrix, zeros } from "./matrix.ts";

export interface Eigenpair {
  value: number;
  vector: Float64Array;
}

const MOST_SWEEPS = 60;

/** Of a whole symmetric matrix, largest first, by Jacobi's rotations. The matrix is overwritten. */
export function symmetricEigen(matrix: Matrix): Eigenpair[] {
  const size = matrix.length, vectors = zeros(size);
  vectors.forEach((vector, i) => vector[i] = 1);
  const negligible = 1e-14 * Math.max(...matrix.map((row, i) => Math.abs(row[i]!)));
  for (let sweep = 0, isDone = false; !isDone && sweep < MOST_SWEEPS; sweep++) {
    isDone = true;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const a = matrix[p]!, b = matrix[q]!, off = a[q]!;
        if (Math.abs(off) <= negligible) continue;
        isDone = false;
        const ratio = (b[q]! - a[p]!) / (2 * off);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
        const first = a[p]! - tangent * off, second = b[q]! + tangent * off;
        rotate(a, b, tangent);
        rotate(vectors[p]!, vectors[q]!, tangent);
        a[p] = first, b[q] = second, a[q] = b[p] = 0;
        for (let i = 0; i < size; i++) matrix[i]![p] = a[i]!, matrix[i]![q] = b[i]!;
      }
    }
  }
  return vectors.map((vector, i) => ({ value: matrix[i]![i]!, vector })).sort((a, b) => b.value - a.value);
}

function rotate(a: Float64Array, b: Float64Array, tangent: number): void {
  const cos = 1 / Math.sqrt(tangent * tangent + 1), sin = tangent * cos;
  for (let i = 0; i < a.length; i++) {
    const x = a[i]!, y = b[i]!;
    a[i] = cos * x - sin * y;
    b[i] = sin * x + cos * y;
  }
}
