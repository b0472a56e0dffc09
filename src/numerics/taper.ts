/** Cosine tapers, in time and in frequency. */

/** Rising, in hertz. A band is whole between the middle two, and nothing outside the outer two. */
export type Corners = readonly [number, number, number, number];

/** Without their mean and trend, and brought to zero over a share of their length at each end. */
export function tapered(values: Float64Array, share: number): Float64Array {
  const n = values.length, middle = (n - 1) / 2;
  const level = values.reduce((sum, value) => sum + value) / n;
  const slope = values.reduce((sum, value, i) => sum + value * (i - middle), 0) * 12 / (n * (n * n - 1));
  return values.map((value, i) =>
    (value - level - slope * (i - middle)) * ramp(Math.min(i, n - 1 - i) / (share * n))
  );
}

export function bandWeight(hz: number, [lowest, low, high, highest]: Corners): number {
  return hz < low
    ? ramp((hz - lowest) / (low - lowest))
    : hz > high
    ? ramp((highest - hz) / (highest - high))
    : 1;
}

/** From 0 at 0 to 1 at 1. */
function ramp(x: number): number {
  return x >= 1 ? 1 : x > 0 ? Math.sin(x * Math.PI / 2) ** 2 : 0;
}
