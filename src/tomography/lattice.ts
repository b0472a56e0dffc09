import { range } from "d3-array";
import { InputError, LimitError } from "../errors.ts";
import type { Position } from "../geo/bounds.ts";
import type { GridSpec } from "../geo/grid.ts";
import { roundStep } from "../geo/round-step.ts";
import { angleBetween, positionOf, RADIANS, unitVector, type Vector } from "../geo/sphere.ts";
import type { Path } from "./paths.ts";

/** A map's nodes, at whole multiples of `step` degrees. Each stands for the pixel around it. */
export type Lattice = Pick<GridSpec, "step" | "firstColumn" | "firstRow" | "columns" | "rows">;

const MOST_NODES = 150_000;
/** Nodes beyond the paths on each side. */
const MARGIN = 2;

interface LatticeOptions {
  step?: number;
  /** In which turn of longitude to put the lattice, so that it lines up with another. */
  nearLon?: number;
  /** With no `step`, it is the finest round one that keeps to both of these. */
  wantedNodes: number;
  leastStep?: number;
}

export function planLattice(paths: readonly Path[], step?: number, nearLon?: number): Lattice {
  const places = paths.flatMap((path) => range(9).map((i) => i / 8).map(greatCircle(path)));
  nearLon ??= centreLon(paths.flatMap(({ from, to }) => [from, to]));
  const wantedNodes = Math.min(25_000, Math.max(5000, 2 * paths.length));
  return latticeOver(places, { step, nearLon, wantedNodes });
}

export function latticeOver(
  places: readonly Position[],
  { step, nearLon = centreLon(places), wantedNodes, leastStep = 0 }: LatticeOptions,
): Lattice {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [wrapped, lat] of places) {
    const lon = wrapped + 360 * Math.round((nearLon - wrapped) / 360);
    [west, east] = [Math.min(west, lon), Math.max(east, lon)];
    [south, north] = [Math.min(south, lat), Math.max(north, lat)];
  }
  const [width, height] = [east - west, north - south];
  step ??= coarser(
    Math.max(leastStep, Math.sqrt(width * height / wantedNodes), Math.max(width, height) / 400),
  );
  if (!(step > 0 && step <= 10)) {
    throw new InputError(`step must be above 0 and at most 10 degrees, not ${step}`, { parameter: "step" });
  }
  const pole = Math.floor(90 / step + 1e-9);
  const firstColumn = Math.round(west / step) - MARGIN;
  const firstRow = Math.max(-pole, Math.round(south / step) - MARGIN);
  const columns = Math.min(Math.round(east / step) + MARGIN - firstColumn + 1, Math.ceil(360 / step - 1e-9));
  const rows = Math.min(pole, Math.round(north / step) + MARGIN) - firstRow + 1;
  if (columns * rows <= MOST_NODES) return { step, firstColumn, firstRow, columns, rows };
  throw new LimitError(
    `a step of ${step} degrees gives ${columns * rows} nodes from ${west.toFixed(1)} to ${
      east.toFixed(1)
    } E ` +
      `and ${south.toFixed(1)} to ${north.toFixed(1)} N, and the limit is ${MOST_NODES}`,
    { parameter: "step" },
  );
}

/** The node whose pixel holds a place, counted `[row][column]`; -1 outside. */
export function nodeAt(
  { step, firstColumn, firstRow, columns, rows }: Lattice,
  [lon, lat]: Position,
): number {
  const east = lon - (firstColumn - 0.5) * step;
  const column = Math.floor((east - 360 * Math.floor(east / 360)) / step);
  const pole = Math.floor(90 / step + 1e-9);
  const row = Math.max(-pole, Math.min(pole, Math.round(lat / step))) - firstRow;
  return column < columns && row >= 0 && row < rows ? row * columns + column : -1;
}

export function nodePosition({ step, firstColumn, firstRow, columns }: Lattice, node: number): Position {
  return [(firstColumn + node % columns) * step, (firstRow + Math.floor(node / columns)) * step];
}

/** Gives the place at a fraction of the way along a path. */
export function greatCircle({ from, to }: Pick<Path, "from" | "to">): (fraction: number) => Position {
  const a = unitVector(...from), b = unitVector(...to), angle = angleBetween(a, b);
  return (fraction) => {
    const p = Math.sin((1 - fraction) * angle), q = Math.sin(fraction * angle);
    const x = p * a[0] + q * b[0], y = p * a[1] + q * b[1], z = p * a[2] + q * b[2];
    return [Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS];
  };
}

function centreLon(places: readonly Position[]): number {
  const sum: Vector = [0, 0, 0];
  for (const place of places) unitVector(...place).forEach((x, axis) => sum[axis]! += x);
  return positionOf(sum)[0];
}

/** The least round step that is at least `degrees`. */
function coarser(degrees: number): number {
  return [1, 1.25, 2, 2.5].map((times) => roundStep(degrees * times)).find((step) =>
    step >= degrees * 0.999
  )!;
}
