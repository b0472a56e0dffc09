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
  return cutsBetween(Array.from({ length: cells }, () => random.uniform()).sort((a, b) => a - b));
}

export function cutsBetween(nuclei: number[]): number[] {
  const cuts: number[] = [];
  for (let i = 1; i < nuclei.length; i++) cuts.push((nuclei[i - 1]! + nuclei[i]!) / 2);
  return cuts;
}

/** One of the sets of nuclei that give these cuts, all of which are equally likely. */
export function drawNuclei(cuts: number[], random: Random): number[] {
  const { low, high } = roomOfLast(cuts), nuclei = [...cuts, random.uniform(low, high)];
  for (let i = cuts.length - 1; i >= 0; i--) nuclei[i] = 2 * cuts[i]! - nuclei[i + 1]!;
  return nuclei;
}

/**
 * The density of the cuts, given their number. Each nucleus mirrors the one above in their cut, so the cuts leave one
 * degree of freedom: the density of k cells is k! 2^(k-1) times the room in which every nucleus stays in its cell.
 */
export function cutDensity(cuts: number[]): number {
  const { low, high } = roomOfLast(cuts);
  let factor = 1;
  for (let i = 0; i < cuts.length; i++) factor *= 2 * (i + 2);
  return high > low ? factor * (high - low) : 0;
}

/** Where the last nucleus may lie. */
function roomOfLast(cuts: number[]): { low: number; high: number } {
  let low = 0, high = cuts[0] ?? 1;
  for (let i = 0; i < cuts.length && high > low; i++) {
    const mirror = 2 * cuts[i]!, farthest = mirror - low;
    low = mirror - high;
    high = Math.min(farthest, i + 1 < cuts.length ? cuts[i + 1]! : 1);
  }
  return { low, high };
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
