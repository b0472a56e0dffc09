/**
 * Voronoi cells on the unit line, whose nuclei are uniform. A model keeps only the cuts between cells, with the nuclei
 * integrated out, so that a chain can move one interface and leave the others where they are.
 */
import type { Random } from "../../numerics/random.ts";

/** Never changed once a chain holds it. Plain data, to cross between threads. */
export interface Model {
  /** For each partition, the rising places in 0 to 1 where its cells meet. */
  cuts: number[][];
  /** For each field, a value in each cell of its partition. NaN where a cell lacks an optional one. */
  values: number[][];
}

export function drawCuts(cells: number, random: Random): number[] {
  const nuclei = Array.from({ length: cells }, () => random.uniform()).sort((a, b) => a - b);
  return nuclei.slice(1).map((nucleus, i) => (nucleus + nuclei[i]!) / 2);
}

/**
 * The density of the cuts, given their number. Each nucleus mirrors the one above in their cut, so the cuts leave one
 * degree of freedom: the density of k cells is k! 2^(k-1) times the room in which every nucleus stays in its cell.
 */
export function cutDensity(cuts: number[]): number {
  let low = 0, high = cuts[0] ?? 1, factor = 1;
  for (let i = 0; i < cuts.length && high > low; i++) {
    const mirror = 2 * cuts[i]!, farthest = mirror - low;
    low = mirror - high;
    high = Math.min(farthest, i + 1 < cuts.length ? cuts[i + 1]! : 1);
    factor *= 2 * (i + 2);
  }
  return high > low ? factor * (high - low) : 0;
}

/** The cell that holds a place. */
export function cellAt(cuts: number[], place: number): number {
  let cell = 0;
  while (cell < cuts.length && cuts[cell]! <= place) cell++;
  return cell;
}

export function middleOf(cuts: number[], cell: number): number {
  return ((cell > 0 ? cuts[cell - 1]! : 0) + (cell < cuts.length ? cuts[cell]! : 1)) / 2;
}

export function copyModel({ cuts, values }: Model): Model {
  return { cuts: cuts.slice(), values: values.map((list) => list.slice()) };
}
