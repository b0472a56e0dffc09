/**
 * The lateral prior of the whitened unknowns, which lie cell after cell. Each connected group of cells shares one
 * profile of unit variance. About it, the precision is `stiffness` times (1 + length² Laplacian)²: a Matérn field.
 */
import { median } from "d3-array";
import { InputError } from "../../errors.ts";
import { NearestFinder, type Place } from "../../geo/nearest.ts";
import { chordToKm, distanceKm } from "../../geo/sphere.ts";
import { conjugateGradients } from "../../numerics/conjugate-gradients.ts";
import type { Random } from "../../numerics/random.ts";

const CANDIDATES = 12;
/** In spacings of the array. */
const USUAL_LENGTH = 2, LONGEST = 10, SHORTEST_LINK = 0.5;

/**
 * Left free, a group's profile drifts to wherever the data are most sensitive, since lateral change then costs least.
 * So the fit holds it to the prior's mean with this precision for each cell. `draw` does not, and the errors that are
 * simulated from it include what the hold costs.
 */
const HOLD = 0.15;

export function groupPrecision(cells: number): number {
  return Math.max(1, HOLD * cells);
}

export interface Links {
  /** Unknowns in a cell. */
  size: number;
  neighbours: Int32Array[];
  weights: Float64Array[];
  group: Int32Array;
  groupSizes: number[];
  lengthKm: number;
  /** The stiffness at which cells depart from their group's profile with a variance of about 1. */
  unitStiffness: number;
}

/** Links two cells of one region if no third is in the circle between them. On a lattice that is the usual stencil. */
export function linkCells(places: Place[], regions: string[], size: number, givenKm?: number): Links {
  const finder = new NearestFinder(places),
    near = places.map(({ lon, lat }) => finder.nearest(lon, lat, CANDIDATES + 1));
  const km = (a: number, b: number): number =>
    distanceKm([places[a]!.lon, places[a]!.lat], [places[b]!.lon, places[b]!.lat]);
  const spacing = median(near, ({ chord }) => chordToKm(chord[Math.min(3, chord.length - 1)]!))!;
  if (!(spacing > 0)) throw new InputError("the lateral sampler needs stations at several places");
  const lengthKm = givenKm ?? USUAL_LENGTH * spacing, linked = places.map(() => new Map<number, number>());
  if (lengthKm > LONGEST * spacing) {
    const parameter = "sampler.smoothing_km";
    throw new InputError(
      `${parameter} may be at most ${LONGEST} times the stations' spacing of ${spacing.toFixed(1)} km`,
      { parameter },
    );
  }
  near.forEach(({ index }, a) => {
    const own = [...index].filter((b) => b !== a && regions[a] === regions[b]);
    for (const b of own) {
      const length = km(a, b);
      const isBetween = (c: number): boolean =>
        Math.min(km(a, c), km(c, b)) > 0.2 * length && km(a, c) ** 2 + km(c, b) ** 2 < 1.03 * length ** 2;
      if (own.some(isBetween)) continue;
      const weight = (lengthKm / Math.max(length, SHORTEST_LINK * spacing)) ** 2;
      linked[a]!.set(b, weight);
      linked[b]!.set(a, weight);
    }
  });
  const group = new Int32Array(places.length).fill(-1), groupSizes: number[] = [];
  places.forEach((_, first) => {
    if (group[first]! >= 0) return;
    const members = new Set([first]);
    for (const cell of members) {
      group[cell] = groupSizes.length;
      for (const other of linked[cell]!.keys()) members.add(other);
    }
    groupSizes.push(members.size);
  });
  return {
    size,
    neighbours: linked.map((own) => Int32Array.from(own.keys())),
    weights: linked.map((own) => Float64Array.from(own.values())),
    group,
    groupSizes,
    lengthKm,
    unitStiffness: 1 / (1 + 4 * Math.PI * (lengthKm / spacing) ** 2),
  };
}

/** Each group's sum of each unknown. */
export function groupSums({ size, group, groupSizes }: Links, field: Float64Array): Float64Array {
  const sums = new Float64Array(groupSizes.length * size);
  for (let i = 0; i < group.length; i++) {
    for (let k = 0, to = group[i]! * size; k < size; k++) sums[to + k]! += field[i * size + k]!;
  }
  return sums;
}

/** Adds to each cell its group's profile, times a factor that depends on the group's number of cells. */
export function addToGroups(
  { size, group, groupSizes }: Links,
  field: Float64Array,
  profiles: Float64Array,
  factor: (cells: number) => number,
): void {
  for (let i = 0; i < group.length; i++) {
    const by = factor(groupSizes[group[i]!]!), from = group[i]! * size;
    for (let k = 0; k < size; k++) field[i * size + k]! += by * profiles[from + k]!;
  }
}

/** 1 + length² Laplacian, with each unknown then multiplied by its scale. */
function roughen(
  { size, neighbours, weights }: Links,
  field: Float64Array,
  out: Float64Array,
  scales?: Float64Array,
): void {
  for (let i = 0; i < neighbours.length; i++) {
    const others = neighbours[i]!, own = weights[i]!, at = i * size;
    let diagonal = 1;
    for (let j = 0; j < own.length; j++) diagonal += own[j]!;
    for (let k = 0; k < size; k++) out[at + k] = diagonal * field[at + k]!;
    for (let j = 0; j < others.length; j++) {
      const from = others[j]! * size, weight = own[j]!;
      for (let k = 0; k < size; k++) out[at + k]! -= weight * field[from + k]!;
    }
    if (scales) { for (let k = 0; k < size; k++) out[at + k]! *= scales[k]!; }
  }
}

export class Smoothing {
  readonly #scratch: Float64Array;

  /** There is a stiffness for each unknown of a cell. */
  constructor(readonly links: Links, readonly stiffness: Float64Array) {
    this.#scratch = new Float64Array(links.group.length * links.size);
  }

  /** The prior's precision times a field. */
  apply(field: Float64Array, out: Float64Array): void {
    const { links, stiffness } = this;
    roughen(links, field, this.#scratch);
    roughen(links, this.#scratch, out, stiffness);
    const shared = groupSums(links, field).map((sum, at) => {
      const cells = links.groupSizes[Math.floor(at / links.size)]!;
      return sum * (groupPrecision(cells) / cells - stiffness[at % links.size]!);
    });
    addToGroups(links, out, shared, (cells) => 1 / cells);
  }

  diagonal(cell: number): Float64Array {
    const { weights, group, groupSizes } = this.links,
      own = weights[cell]!,
      cells = groupSizes[group[cell]!]!;
    const squares = own.reduce((sum, w) => sum + w, 1) ** 2 + own.reduce((sum, w) => sum + w * w, 0);
    return this.stiffness.map((own) => own * (squares - 1 / cells) + groupPrecision(cells) / cells ** 2);
  }

  /** The part of the prior's χ² that lateral change makes in all unknowns but one, for a stiffness of 1. */
  roughness(field: Float64Array, except: number): number {
    const { links } = this, rough = this.#scratch;
    roughen(links, field, rough);
    addToGroups(links, rough, groupSums(links, field), (cells) => -1 / cells);
    return rough.reduce((sum, value, at) => at % links.size === except ? sum : sum + value * value, 0);
  }

  draw(random: Random): Float64Array {
    const { links } = this, noise = this.#scratch.map(() => random.normal());
    const field = conjugateGradients((x, out) => roughen(links, x, out), (x, out) => out.set(x), noise, 1e-3)
      .map((value, at) => value / Math.sqrt(this.stiffness[at % links.size]!));
    const sums = groupSums(links, field);
    addToGroups(links, field, sums, (cells) => -1 / cells);
    addToGroups(links, field, sums.map(() => random.normal()), () => 1);
    return field;
  }
}
