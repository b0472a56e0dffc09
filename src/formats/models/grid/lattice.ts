/** Finds the columns and rows of the grid that a list of positions comes from. */
import { pairs, range } from "d3-array";
import { LIMITS } from "../../../limits.ts";
import { extentOf, type Field, numbersOf, type Reading, textOf } from "./dataset.ts";
import type { RowSet } from "./geocsv.ts";
import type { Labelled } from "./labels.ts";
import { tidy } from "./values.ts";

/** The values of an axis, and which of them each row of the file has. */
export interface Index {
  values: number[];
  of: Int32Array;
}

interface Lattice {
  east: Index;
  north: Index;
  isProjected: boolean;
}

/** A grid whose rows fill less of it than this is scattered points. */
export const LEAST_FILL = 1 / 20;

export function distinct(column: Float32Array | Float64Array): Index {
  const values = [...new Set(column)].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  const places = new Map(values.map((value, i) => [value, i]));
  const of = new Int32Array(column.length);
  for (let row = 0; row < of.length; row++) of[row] = places.get(column[row]!) ?? -1;
  return { values, of };
}

export function findLattice(
  rows: RowSet,
  lon: Field,
  lat: Field,
  labels: Labelled[],
  reading: Reading,
): Lattice {
  const size = ({ east, north }: Lattice): number => east.values.length * north.values.length;
  let best: Lattice = { east: distinct(lon.read()), north: distinct(lat.read()), isProjected: false };
  const keys = Float64Array.from(
    best.east.of,
    (column, row) => best.north.of[row]! * best.east.values.length + column,
  );
  const positions = new Set(keys).size;
  if (size(best) > positions) {
    const [x, y] = [/^(x|easting|utm_?[xe]\w*|column|col|i)$/, /^(y|northing|utm_?[yn]\w*|row|j)$/].map((
      pattern,
      i,
    ) =>
      labels.find(({ name, field }) =>
        pattern.test(name) || textOf(field, "standard_name") === `projection_${"xy"[i]}_coordinate`
      )?.field.read()
    );
    const isGiven = x && y && !x.some(Number.isNaN) && !y.some(Number.isNaN);
    const other = isGiven
      ? { east: distinct(x), north: distinct(y), isProjected: true }
      : size(best) > 4 * positions && inFileOrder(keys, lon, lat);
    if (other && size(other) < size(best) && size(other) >= positions) best = other;
  }
  if (size(best) * LEAST_FILL > positions || size(best) > LIMITS.gridNodes) {
    reading.refuse(
      `its ${positions} positions do not form a grid of at most ${LIMITS.gridNodes} nodes; to import them as stations, remove the GeoCSV header`,
    );
  }
  const isSparse = size(best) > positions;
  const restore = (index: Index, name: string): Index =>
    withOmitted(
      index,
      isSparse,
      numbersOf(rows, `geospatial_${name}_resolution`)[0],
      best.isProjected ? Infinity : 90,
    );
  return { ...best, east: restore(best.east, "lon"), north: restore(best.north, "lat") };
}

/** An even axis gets back the lines that have no row, or values would be interpolated across them. */
export function withOmitted(
  index: Index,
  isSparse: boolean,
  resolution: number | undefined,
  widest: number,
): Index {
  const gaps = pairs(index.values, (a, b) => b - a);
  const [step] = extentOf(gaps);
  const steps = gaps.map((gap) => gap > widest ? 1 : gap / step);
  const isEven = steps.every((count) => Math.abs(count - Math.round(count)) < 0.02) &&
    steps.filter((count) => count < 1.5).length >= 0.75 * steps.length;
  const isExpected = isSparse || Math.abs((resolution ?? NaN) / step - 1) < 0.02;
  if (!isEven || !isExpected || steps.reduce((sum, count) => sum + count, 0) > 4 * steps.length) return index;
  const values: number[] = [];
  const moved = index.values.map((value, i) => {
    const count = Math.round(steps[i - 1] ?? 1);
    for (let back = count - 1; back > 0; back--) values.push(tidy(value - back * gaps[i - 1]! / count));
    return values.push(value) - 1;
  });
  return { values, of: index.of.map((i) => moved[i]!) };
}

/** A projected grid without its x and y shows in the order of its nodes: even steps, and a leap back at each row's end. */
function inFileOrder(keys: Float64Array, lon: Field, lat: Field): Lattice | undefined {
  const [firstRows, nodes] = [[] as number[], new Map<number, number>()];
  keys.forEach((key, row) => nodes.has(key) || nodes.set(key, firstRows.push(row) - 1));
  const [x, y] = [lon.read(), lat.read()];
  const steps = pairs(firstRows, (a, b) => [(x[b]! - x[a]! + 540) % 360 - 180, y[b]! - y[a]!] as const);
  const continues = ([east, north]: readonly [number, number]): boolean =>
    Math.hypot(east - steps[0]![0], north - steps[0]![1]) < Math.hypot(...steps[0]!) * 0.9;
  const columns = steps.findIndex((step) => !continues(step)) + 1;
  if (
    columns < 3 || nodes.size % columns !== 0 ||
    steps.some((step, i) => continues(step) === ((i + 1) % columns === 0))
  ) return;
  return {
    east: { values: range(columns), of: Int32Array.from(keys, (key) => nodes.get(key)! % columns) },
    north: {
      values: range(nodes.size / columns),
      of: Int32Array.from(keys, (key) => nodes.get(key)! / columns),
    },
    isProjected: true,
  };
}

/** The longitude or latitude of each node of a projected grid. Nodes with no row, and so no data, continue their neighbours. */
export function placeNodes(
  given: ArrayLike<number>,
  nodeOf: Int32Array,
  east: Index,
  north: Index,
  reading: Reading,
): Float64Array {
  const [columns, rows] = [east.values.length, north.values.length];
  const degrees = new Float64Array(columns * rows).fill(NaN);
  nodeOf.forEach((node, row) =>
    degrees[node] = given[row]! - 360 * Math.round((given[row]! - given[0]!) / 360)
  );
  const extend = (start: number, stride: number, along: number[]): void => {
    const at = (i: number): number => degrees[start + i * stride]!;
    const known = range(along.length).filter((i) => !Number.isNaN(at(i)));
    for (let i = 0, next = 1; i < along.length && known.length > 1; i++) {
      while (next < known.length - 1 && known[next]! < i) next++;
      const [a, b] = [known[next - 1]!, known[next]!];
      if (Number.isNaN(at(i))) {
        degrees[start + i * stride] = at(a) +
          (at(b) - at(a)) * (along[i]! - along[a]!) / (along[b]! - along[a]!);
      }
    }
  };
  for (let row = 0; row < rows; row++) extend(row * columns, 1, east.values);
  for (let column = 0; column < columns; column++) extend(column, columns, north.values);
  return degrees.some(Number.isNaN)
    ? reading.refuse("it has too few rows to place its projected grid")
    : degrees;
}
