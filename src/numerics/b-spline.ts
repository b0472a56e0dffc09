/**
 * The values at `position` (0 to 1) of `count` clamped B-splines with even knots, by the Cox-de Boor recursion. They
 * are cubic where `count` allows. The first and last coefficients are the values at the two ends.
 */
export function bSplineBasis(count: number, position: number): Float64Array {
  const degree = Math.min(3, count - 1);
  const spans = count - degree;
  const knot = (i: number): number => Math.min(Math.max(i - degree, 0), spans) / spans;
  const basis = new Float64Array(count + 1);
  basis[degree + Math.min(Math.floor(position * spans), spans - 1)] = 1;
  for (let order = 1; order <= degree; order++) {
    const rise = (i: number): number => (position - knot(i)) / (knot(i + order) - knot(i));
    for (let i = 0; i < count; i++) {
      basis[i] = (basis[i] ? basis[i]! * rise(i) : 0) +
        (basis[i + 1] ? basis[i + 1]! * (1 - rise(i + 1)) : 0);
    }
  }
  return basis.slice(0, count);
}

/** Where each cubic spline's coefficient acts, from 0 to 1: the means of its inner knots. */
export function grevillePlaces(count: number): number[] {
  const degree = Math.min(3, count - 1);
  const knot = (i: number): number => Math.min(Math.max((i - degree) / (count - degree), 0), 1);
  return Array.from({ length: count }, (_, i) => {
    let sum = 0;
    for (let k = 1; k <= degree; k++) sum += knot(i + k);
    return sum / degree;
  });
}
