/** The standard normal distribution. */

export function normalDensity(z: number): number {
  return Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
}

/** By the series Φ(z) = 1/2 + φ(z) (z + z³/3 + z⁵/15 + ...), whose absolute error is about 1e-15. */
export function normalCdf(z: number): number {
  if (Math.abs(z) > 8) return z > 0 ? 1 : 0;
  let sum = z;
  for (let term = z, n = 3; Math.abs(term) > 1e-17 * Math.abs(sum); n += 2) {
    term *= z * z / n;
    sum += term;
  }
  return 0.5 + normalDensity(z) * sum;
}

/** By Newton's method from the middle, where convexity makes it converge without overshoot. */
export function normalQuantile(p: number): number {
  let z = 0;
  for (let i = 0; i < 60; i++) {
    const step = (p - normalCdf(z)) / normalDensity(z);
    z += step;
    if (Math.abs(step) < 1e-11) break;
  }
  return z;
}
