/** High-passed Bouguer gravity over cells that lie in rows, as a linear function of their layers' densities. */
import { median } from "d3-array";
import { InputError } from "../../errors.ts";
import type { Layers } from "../../forward/layers.ts";
import { attractionBelow, type Footprint, SLAB_MGAL } from "../../forward/prism.ts";
import { wrapLongitude } from "../../geo/bounds.ts";
import { NearestFinder, type Place } from "../../geo/nearest.ts";
import { KM_PER_DEGREE, RADIANS } from "../../geo/sphere.ts";
import { type Entry, fromColumns, type Sparse, times, transposeTimes } from "../../numerics/sparse.ts";

/** What a Bouguer correction fills the sea with, in g/cm3. */
const BOUGUER_DENSITY = 2.67;
/** In km. Each cell's density is averaged between these, so that its prisms need not move with its layers. */
const LEVELS = [0, 1, 2, 4, 7, 11, 16, 22, 28, 35, 43, 52, 65, 85, 115, 160, 230, 400];
export const PRISMS: number = LEVELS.length - 1;
/** Prisms are summed this many cells to each side. */
const REACH = 3;
/** The share of a box that must be there, and how far rounding may move a cell, in cells. */
const WHOLE = 0.97, SLACK = 0.06;

export interface GravityData {
  points: (Place & { mgal: number })[];
  errorMgal: number;
  heightKm: number;
  /** The width of the boxcar whose mean is taken away. */
  filterCells: number;
  /** Cells this near the array's edge have no datum. */
  marginCells: number;
}

export interface Gravity {
  /** The cell of each datum, and its filtered value in mGal. */
  cells: number[];
  observed: Float64Array;
  /** A column for each datum, and a row for each cell. */
  filter: Sparse;
  /** For each cell that a datum needs: the cells about it, itself first, and the pull of each of their prisms. */
  pulls: ({ sources: Int32Array; kernel: Float32Array } | undefined)[];
}

/** `x` and `y` are in cells, and `share` is how much of a cell there would be inside the box. */
type Box = { index: number; x: number; y: number; share: number }[];

export function poseGravity(places: Place[], data: GravityData): Gravity {
  const { height, widths } = cellSizes(places), cellFinder = new NearestFinder(places);
  const widthKm = (i: number): number => widths[i]! * KM_PER_DEGREE * Math.cos(places[i]!.lat * RADIANS);
  const heightKm = height * KM_PER_DEGREE, pointFinder = new NearestFinder(data.points);
  const about = (i: number, finder: NearestFinder, half: number, edge: number): Box => {
    const { lon, lat } = places[i]!;
    const inside = (offset: number): number =>
      Math.max(0, Math.min(1, 0.5 + (half - Math.abs(offset)) / edge));
    return finder.within(lon, lat, 1.2 * (half + edge) * Math.hypot(widthKm(i), heightKm)).map((index) => {
      const other = finder.places[index]!, y = (other.lat - lat) / height;
      const x = wrapLongitude(other.lon - lon) / widths[finder === cellFinder ? index : i]!;
      return { index, x, y, share: inside(x) * inside(y) };
    }).filter(({ share }) => share > SLACK);
  };
  const total = (box: Box): number => box.reduce((sum, { share }) => sum + share, 0);
  // A point on the edge between two cells counts half in each.
  const means = places.map((_, i) => {
    const box = about(i, pointFinder, 0.5, 0.01);
    return box.reduce((sum, { index, share }) => sum + share * data.points[index]!.mgal, 0) / total(box);
  });

  const cells: number[] = [], columns: Entry[][] = [], side = 2 * data.marginCells + 1;
  places.forEach((_, i) => {
    if (Number.isNaN(means[i]) || total(about(i, cellFinder, side / 2, 1)) < WHOLE * side * side) return;
    const box = about(i, cellFinder, data.filterCells / 2, 1).filter(({ index }) =>
      !Number.isNaN(means[index])
    );
    const sum = total(box);
    if (sum < data.filterCells ** 2 / 2) return;
    cells.push(i);
    columns.push(box.map(({ index, share }) => [index, Number(index === i) - share / sum]));
  });
  if (cells.length === 0) {
    throw new InputError(
      `no cell has gravity in it and around it, and lies ${data.marginCells} cells inside the array's edge`,
    );
  }

  const filter = fromColumns(places.length, columns), needed = new Set(filter.row), size = PRISMS;
  const pulls = places.map((_, i) => {
    if (!needed.has(i)) return undefined;
    const box = about(i, cellFinder, REACH + 0.5, 1), kernel = new Float32Array(box.length * size);
    const missing = LEVELS.slice(1).map((bottom, k) => SLAB_MGAL * (bottom - LEVELS[k]!));
    box.forEach(({ index, x, y }, j) => {
      const width = widthKm(index);
      const footprint: Footprint = [
        (x - 0.5) * width,
        (x + 0.5) * width,
        (y - 0.5) * heightKm,
        (y + 0.5) * heightKm,
      ];
      const below = LEVELS.map((top) => attractionBelow(footprint, top + data.heightKm));
      for (let k = 0; k < size; k++) missing[k]! -= kernel[j * size + k] = below[k]! - below[k + 1]!;
    });
    // Beyond the prisms, each layer goes on at their mean density, so that a flat layer makes no anomaly.
    return {
      sources: Int32Array.from(box, ({ index }) => index),
      kernel: kernel.map((pull, at) => pull + missing[at % size]! / box.length),
    };
  });
  return { cells, observed: transposeTimes(filter, Float64Array.from(means)), filter, pulls };
}

/** In degrees: the distance between rows, and between the cells of each cell's row. */
function cellSizes(places: Place[]): { height: number; widths: number[] } {
  const rows = Map.groupBy(places, ({ lat }) => lat);
  const stepOf = (values: number[]): number | undefined => {
    const gaps = values.sort((a, b) => a - b).slice(1).map((value, i) => value - values[i]!);
    const least = gaps.reduce((a, b) => Math.min(a, b), Infinity),
      step = median(gaps.filter((gap) => gap < 1.5 * least));
    const isEven = (gap: number): boolean =>
      Math.abs(gap / step! - Math.round(gap / step!)) < SLACK * gap / step!;
    return gaps.length === 0 ? undefined : gaps.every(isEven) ? step : NaN;
  };
  const height = stepOf([...rows.keys()]);
  const steps = new Map(
    [...rows].map(([lat, row]) => [lat, stepOf(row.map(({ lon }) => wrapLongitude(lon - row[0]!.lon)))]),
  );
  const usual = median(steps.values()), widths = places.map(({ lat }) => steps.get(lat) ?? usual ?? NaN);
  if (height && widths.every((width) => width > 0)) return { height, widths };
  throw new InputError(
    "gravity needs cells in evenly spaced rows: a [grid], or stations on a lattice of longitude and latitude",
  );
}

/** Of a cell's prisms, less the Bouguer density, which has taken the water's place. */
export function prismDensities({ count, thickness, vs, density }: Layers): Float64Array {
  const means = new Float64Array(PRISMS);
  for (let i = 0, k = 0, top = 0; i < count; i++) {
    const bottom = top + thickness[i]!, excess = vs[i] === 0 ? 0 : density[i]! - BOUGUER_DENSITY;
    for (; k < PRISMS; k++) {
      const upper = LEVELS[k]!, lower = LEVELS[k + 1]!;
      means[k]! += excess * (Math.min(bottom, lower) - Math.max(top, upper)) / (lower - upper);
      if (bottom < lower) break;
    }
    top = bottom;
  }
  return means;
}

/** The data that these densities make, which lie cell after cell. */
export function attract({ filter, pulls }: Gravity, density: Float64Array): Float64Array {
  const size = PRISMS, field = new Float64Array(pulls.length);
  pulls.forEach((pull, i) => {
    if (!pull) return;
    const { sources, kernel } = pull;
    let sum = 0;
    for (let j = 0; j < sources.length; j++) {
      for (let k = 0, at = j * size, from = sources[j]! * size; k < size; k++) {
        sum += kernel[at + k]! * density[from + k]!;
      }
    }
    field[i] = sum;
  });
  return transposeTimes(filter, field);
}

/** The transpose of `attract`. */
export function attractBack({ filter, pulls }: Gravity, data: Float64Array, out: Float64Array): void {
  const size = PRISMS, field = times(filter, data);
  out.fill(0);
  pulls.forEach((pull, i) => {
    if (!pull) return;
    const { sources, kernel } = pull, value = field[i]!;
    for (let j = 0; j < sources.length; j++) {
      for (let k = 0, at = j * size, to = sources[j]! * size; k < size; k++) {
        out[to + k]! += kernel[at + k]! * value;
      }
    }
  });
}
