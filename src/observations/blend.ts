import { bisectLeft, sort, sum } from "d3-array";
import type { Observations } from "./station-data.ts";

/**
 * Joins curves of one kind, each sorted by period, into one that has all their periods.
 *
 * Where curves overlap, each fades out towards its own ends, so that an offset between them leaves no step. The error
 * is their mean error and their disagreement in quadrature: they share paths and stations, so it never shrinks.
 * With `byErrors`, each is also weighted by the inverse of its variance (Shen 2014, section 2.2.2.3).
 */
export function blend(curves: readonly Observations[], byErrors: boolean = false): Observations {
  if (curves.length === 1) return curves[0]!;
  const x = sort(new Set(curves.flatMap((curve) => curve.x)));
  const points = x.map((period) => {
    const parts = curves.filter(({ x }) => x[0]! <= period && period <= x.at(-1)!).map((curve) => ({
      // The margin keeps a say for a curve's last period, and for a curve that has only one.
      weight: 0.05 + Math.log(Math.min(period / curve.x[0]!, curve.x.at(-1)! / period)),
      value: interpolate(curve.x, curve.value, period, 4),
      sd: interpolate(curve.x, curve.sd, period, 2),
    })).map((part) => byErrors ? { ...part, weight: part.weight / part.sd ** 2 } : part);
    const mean = (of: (part: typeof parts[number]) => number): number =>
      sum(parts, (part) => part.weight * of(part)) / sum(parts, ({ weight }) => weight);
    const value = mean((part) => part.value);
    return { value, sd: Math.sqrt(mean((part) => part.sd ** 2 + (part.value - value) ** 2)) };
  });
  return { x, value: points.map(({ value }) => value), sd: points.map(({ sd }) => sd) };
}

/** Lagrange's polynomial in log period, held between the two neighbours. A straight line would cut the curve's bend. */
function interpolate(periods: number[], values: number[], period: number, order: number): number {
  const above = bisectLeft(periods, period);
  if (periods[above] === period) return values[above]!;
  const first = Math.max(0, Math.min(above - order / 2, periods.length - order));
  const knots = periods.slice(first, first + order);
  const value = sum(knots, (own, i) =>
    knots.reduce(
      (term, other) => other === own ? term : term * Math.log(period / other) / Math.log(own / other),
      values[first + i]!,
    ));
  const ends = [values[above - 1]!, values[above]!];
  return Math.max(Math.min(...ends), Math.min(Math.max(...ends), value));
}
