/** Solves with a Cholesky factor that lies row after row in one array, with the reciprocals of its diagonal. */

/** In place. Gives the result's sum of squares. */
export function divideByLower(factor: Float64Array, size: number, x: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < size; i++) {
    let sum = x[i]!;
    for (let j = 0; j < i; j++) sum -= factor[i * size + j]! * x[j]!;
    x[i] = sum *= factor[i * size + i]!;
    squares += sum * sum;
  }
  return squares;
}

/** By the factor's transpose, in place. */
export function divideByUpper(factor: Float64Array, size: number, x: Float64Array): void {
  for (let i = size - 1; i >= 0; i--) {
    const value = x[i]! *= factor[i * size + i]!;
    for (let j = 0; j < i; j++) x[j]! -= factor[i * size + j]! * value;
  }
}
