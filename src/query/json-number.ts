import type { Value } from "./answers.ts";

/** Seven significant digits, which is what a float32 holds; null for no data. */
export function toValue(number: number): Value {
  const scale = scaleOf(Math.abs(number));
  if (scale > 0) return Math.floor(number * scale + 0.5) / scale;
  return Number.isFinite(number) ? Number(number.toPrecision(7)) + 0 : null;
}

/** What makes seven digits whole, for the usual sizes, which then avoid a trip through text. Otherwise 0. */
function scaleOf(size: number): number {
  if (size >= 1) return size < 10 ? 1e6 : size < 100 ? 1e5 : 0;
  return size >= 0.1 ? 1e7 : size >= 0.01 ? 1e8 : size >= 0.001 ? 1e9 : 0;
}

export function toValues(
  numbers: Float32Array | Float64Array,
  from: number = 0,
  count: number = numbers.length,
): Value[] {
  // Anything unusual is left to a second pass, so that the first works on plain doubles.
  const values = new Array<Value>(count).fill(0.5);
  let hasGap = false;
  for (let i = 0; i < count; i++) {
    const number = numbers[from + i]!;
    const scale = scaleOf(Math.abs(number));
    if (scale > 0) values[i] = Math.floor(number * scale + 0.5) / scale;
    else hasGap = true;
  }
  for (let i = 0; hasGap && i < count; i++) {
    if (scaleOf(Math.abs(numbers[from + i]!)) === 0) values[i] = toValue(numbers[from + i]!);
  }
  return values;
}
