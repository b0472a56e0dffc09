/** Square matrices are arrays of rows, and only the lower triangle of a symmetric one is read. */
export type Matrix = Float64Array[];

export function zeros(rows: number, columns: number = rows): Matrix {
  // One buffer, since making each is slow.
  const all = new Float64Array(rows * columns), matrix: Matrix = [];
  for (let i = 0; i < rows; i++) matrix.push(all.subarray(i * columns, (i + 1) * columns));
  return matrix;
}

export function dot(a: Float64Array, b: Float64Array, length: number = a.length): number {
  let even = 0, odd = 0, i = 0;
  for (; i + 1 < length; i += 2) {
    even += a[i]! * b[i]!;
    odd += a[i + 1]! * b[i + 1]!;
  }
  return even + odd + (i < length ? a[i]! * b[i]! : 0);
}

export function addScaled(to: Float64Array, from: Float64Array, scale: number): void {
  for (let i = 0; i < to.length; i++) to[i]! += scale * from[i]!;
}

/** Fills `out` with each row's product with `vector`. Four rows at a time is about twice as fast as one. */
export function multiply(rows: Matrix, vector: Float64Array, out: Float64Array): void {
  let k = 0;
  for (const length = vector.length; k + 4 <= rows.length; k += 4) {
    const a = rows[k]!, b = rows[k + 1]!, c = rows[k + 2]!, d = rows[k + 3]!;
    let sumA = 0, sumB = 0, sumC = 0, sumD = 0;
    for (let i = 0; i < length; i++) {
      const value = vector[i]!;
      sumA += a[i]! * value;
      sumB += b[i]! * value;
      sumC += c[i]! * value;
      sumD += d[i]! * value;
    }
    out[k] = sumA;
    out[k + 1] = sumB;
    out[k + 2] = sumC;
    out[k + 3] = sumD;
  }
  for (; k < rows.length; k++) out[k] = dot(rows[k]!, vector);
}

/** Adds each row, times its weight and `scale`. */
export function addRows(to: Float64Array, rows: Matrix, weights: Float64Array, scale: number): void {
  let k = 0;
  for (const length = to.length; k + 4 <= rows.length; k += 4) {
    const a = rows[k]!, b = rows[k + 1]!, c = rows[k + 2]!, d = rows[k + 3]!;
    const p = scale * weights[k]!, q = scale * weights[k + 1]!;
    const r = scale * weights[k + 2]!, s = scale * weights[k + 3]!;
    for (let i = 0; i < length; i++) to[i]! += p * a[i]! + q * b[i]! + (r * c[i]! + s * d[i]!);
  }
  for (; k < rows.length; k++) addScaled(to, rows[k]!, scale * weights[k]!);
}

/** Of the rows, with a trace added to the diagonal so that it can always be factored. Their mean is added to `mean`. */
export function covarianceOf(rows: Matrix, mean: Float64Array = new Float64Array(rows[0]!.length)): Matrix {
  const size = mean.length, covariance = zeros(size);
  for (const row of rows) addScaled(mean, row, 1 / rows.length);
  const columns = zeros(size, rows.length);
  rows.forEach((row, k) => {
    for (let i = 0; i < size; i++) columns[i]![k] = row[i]! - mean[i]!;
  });
  covariance.forEach((row, i) => {
    multiply(columns.slice(0, i + 1), columns[i]!, row);
    for (let j = 0; j <= i; j++) covariance[j]![i] = row[j]! /= rows.length;
    row[i]! += 1e-10;
  });
  return covariance;
}

/** The lower factor L of L Lᵀ. A pivot that rounding has ruined is raised to a tiny positive one. */
export function cholesky(matrix: Matrix): Matrix {
  const factor = zeros(matrix.length);
  factor.forEach((row, i) => {
    for (let j = 0; j < i; j++) row[j] = (matrix[i]![j]! - dot(row, factor[j]!, j)) / factor[j]![j]!;
    row[i] = Math.sqrt(Math.max(matrix[i]![i]! - dot(row, row, i), 1e-12 * matrix[i]![i]!, 1e-30));
  });
  return factor;
}

/** Solves Lᵀ x = b. For a standard normal b, x has the covariance (L Lᵀ)⁻¹. */
export function solveUpper(factor: Matrix, b: Float64Array): Float64Array {
  const x = b.slice();
  for (let i = x.length - 1; i >= 0; i--) {
    const row = factor[i]!, value = x[i]! /= row[i]!;
    for (let j = 0; j < i; j++) x[j]! -= row[j]! * value;
  }
  return x;
}

/** Solves L Lᵀ x = b. */
export function solve(factor: Matrix, b: Float64Array): Float64Array {
  const y = b.slice();
  factor.forEach((row, i) => y[i] = (y[i]! - dot(row, y, i)) / row[i]!);
  return solveUpper(factor, y);
}

/** The whole of (L Lᵀ)⁻¹. */
export function inverse(factor: Matrix): Matrix {
  return zeros(factor.length).map((unit, i) => solve(factor, unit.fill(1, i, i + 1)));
}
