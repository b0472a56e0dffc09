/** A sparse matrix, stored column by column: column `j` has the entries from `start[j]` up to `start[j + 1]`. */
export interface Sparse {
  rows: number;
  start: Int32Array;
  row: Int32Array;
  value: Float32Array;
}

export type Entry = [row: number, value: number];

export function fromColumns(rows: number, columns: readonly Entry[][]): Sparse {
  const start = new Int32Array(columns.length + 1), entries = columns.flat();
  columns.forEach(({ length }, j) => start[j + 1] = start[j]! + length);
  return {
    rows,
    start,
    row: Int32Array.from(entries, ([row]) => row),
    value: Float32Array.from(entries, ([, value]) => value),
  };
}

export function identity(size: number): Sparse {
  return fromColumns(size, Array.from({ length: size }, (_, j) => [[j, 1]]));
}

/** The matrix times a vector. */
export function times(
  { rows, start, row, value }: Sparse,
  vector: Float64Array,
  into: Float64Array = new Float64Array(rows),
): Float64Array {
  into.fill(0);
  for (let j = 0; j < vector.length; j++) {
    const factor = vector[j]!;
    for (let at = start[j]!, end = start[j + 1]!; at < end; at++) into[row[at]!]! += value[at]! * factor;
  }
  return into;
}

/** The matrix's transpose times a vector. */
export function transposeTimes(matrix: Sparse, vector: Float64Array): Float64Array {
  const sums = new Float64Array(matrix.start.length - 1);
  for (let j = 0; j < sums.length; j++) sums[j] = columnDot(matrix, j, vector);
  return sums;
}

export function columnDot({ start, row, value }: Sparse, j: number, vector: Float64Array): number {
  let sum = 0;
  for (let at = start[j]!, end = start[j + 1]!; at < end; at++) sum += value[at]! * vector[row[at]!]!;
  return sum;
}

/** Each column of `a` with the same one of `b`. */
export function columnDots(a: Sparse, b: Sparse): Float64Array {
  const dense = new Float64Array(a.rows);
  return Float64Array.from({ length: a.start.length - 1 }, (_, j) => {
    for (let at = a.start[j]!; at < a.start[j + 1]!; at++) dense[a.row[at]!] = a.value[at]!;
    const result = columnDot(b, j, dense);
    for (let at = a.start[j]!; at < a.start[j + 1]!; at++) dense[a.row[at]!] = 0;
    return result;
  });
}

export function product(left: Sparse, right: Sparse): Sparse {
  const { rows } = left, count = right.start.length - 1, start = new Int32Array(count + 1);
  const sums = new Float64Array(rows), seenIn = new Int32Array(rows).fill(-1), found = new Int32Array(rows);
  const columns = Array.from({ length: count }, (_, j) => {
    let size = 0;
    for (let outer = right.start[j]!; outer < right.start[j + 1]!; outer++) {
      const k = right.row[outer]!, factor = right.value[outer]!;
      for (let at = left.start[k]!, end = left.start[k + 1]!; at < end; at++) {
        const i = left.row[at]!;
        if (seenIn[i] !== j) {
          seenIn[i] = j;
          sums[i] = 0;
          found[size++] = i;
        }
        sums[i]! += left.value[at]! * factor;
      }
    }
    start[j + 1] = start[j]! + size;
    const row = found.slice(0, size).sort(), value = new Float32Array(size);
    for (let at = 0; at < size; at++) value[at] = sums[row[at]!]!;
    return { row, value };
  });
  const row = new Int32Array(start[count]!), value = new Float32Array(row.length);
  columns.forEach((column, j) => {
    row.set(column.row, start[j]);
    value.set(column.value, start[j]);
  });
  return { rows, start, row, value };
}
