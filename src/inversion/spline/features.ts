import { range } from "d3-array";
import { grevillePlaces } from "../../numerics/b-spline.ts";
import type { Cube } from "./cube.ts";
import type { Features } from "./model-space.ts";
import {
  COMPACTION,
  CRUST,
  DEEP,
  MOHO,
  SEDIMENT,
  SEDIMENT_BOTTOM,
  SEDIMENT_TOP,
  SEDIMENT_VP,
  SEDIMENT_XI,
  STEP,
  STEP_PLACE,
  VPVS,
} from "./prior.ts";

/** The share of its rise that Vs has made at a share of the sediment's depth, given what it has made half way down. */
export function compacted(share: number, halfWay: number): number {
  return share * halfWay / (share * halfWay + (1 - share) * (1 - halfWay));
}

/**
 * Sediment acts through products of its thickness h and its speeds: through its stiffness while it is thin, and its
 * delay once it is thick. Each row stands for h^a (upper^b + sign × lower^b), with the speeds at `UPPER` and `LOWER`.
 */
type Product = readonly [a: number, b: number, sign: number];
const CROSSED: Product[] = [[1, -1, 1], [1, 0, 1], [1, 1, 1], [1, -1, -1]];
const PLAIN: Product[] = [
  [1, 1, -1],
  [1, 2, 1],
  [1, 2, -1],
  [1, -2, 1],
  [2, -2, -1],
  [2, -1, 1],
  [2, -1, -1],
  [2, 1, 1],
  [2, 1, -1],
  [3, 0, 1],
  [3, -1, -1],
  [3, -2, -1],
  [3, -2, 1],
  [3, 1, 1],
  [2, 2, 1],
  [1, -2, -1],
];
const UPPER = 0.2, LOWER = 0.8;
/** Near enough for a feature. */
const SEDIMENT_VPVS = 2;

export class SplineFeatures implements Features {
  readonly count: number;
  readonly products: number[][];
  /** The parameters that are features themselves. They come first, then the sediment's, then any delays. */
  readonly #direct: number[];
  readonly #sediment: Product[];
  /** Each crustal coefficient's share in the mean slowness. */
  readonly #shares: number[];
  /** Powers 0 to 3 of the thickness, and -2 to 2 of the speeds. */
  readonly #thickness = new Float64Array(4).fill(1);
  readonly #upper = new Float64Array(5).fill(1);
  readonly #lower = new Float64Array(5).fill(1);
  readonly #slopes: Float64Array;
  #values: Float64Array;
  #slowness = 0;

  /** With a ray parameter, the delays of Ps, PpPs and PpSs are features too. A trace swings as they change. */
  constructor(
    readonly model: Cube,
    readonly rayParameter: number | undefined,
    hasTrace: boolean,
  ) {
    const { crustCount, mantleCount, xiCounts, ranges } = model.prior, { free } = model;
    this.#direct = free.filter((parameter) => parameter >= COMPACTION);
    this.#sediment = ranges[SEDIMENT]![1] > 0 && free.some((parameter) => parameter < MOHO)
      ? [...CROSSED, ...PLAIN]
      : [];
    const first = this.#direct.length + this.#sediment.length;
    const delays = rayParameter && free.includes(MOHO) ? range(first, first + 3) : [];
    this.count = first + delays.length;
    const places = grevillePlaces(crustCount);
    this.#shares = places.map((_, i) => ((places[i + 1] ?? 1) - (places[i - 1] ?? 0)) / 2);
    this.#values = this.#slopes = new Float64Array(ranges.length);

    const of = (...parameters: number[]): number[] =>
      parameters.map((each) => this.#direct.indexOf(each)).filter((at) => at >= 0);
    const mantle = CRUST + crustCount, xi = mantle + mantleCount;
    const [crust, rock, xis] = [
      of(...range(CRUST, mantle)),
      of(...range(CRUST, xi)),
      of(...range(xi, xi + xiCounts.crust + xiCounts.mantle)),
    ];
    const crustXis = of(...range(xi, xi + xiCounts.crust));
    const basin = range(this.#direct.length, first).slice(0, CROSSED.length),
      fill = of(COMPACTION, SEDIMENT_VP, SEDIMENT_XI);
    const [moho, jump, place, step] = [of(MOHO), of(mantle - 1, mantle), of(STEP_PLACE), of(STEP)];
    const squares = (list: number[]): number[][] => list.map((at) => [at, at]);
    const times = (left: (number | number[])[], ...right: number[][]): number[][] =>
      left.flatMap((factors) => right.flat().map((at) => [factors, at].flat()));
    // The data pin broad averages of the rock, so only products of near neighbours are large.
    const near = (list: number[]): number[][] => list.flatMap((at, i) => times([at], list.slice(i, i + 3)));
    this.products = [
      ...times(basin, basin, fill, crust.slice(0, 4), moho, of(VPVS), xis.slice(0, 1)),
      ...times(squares(basin.slice(0, 2)), basin, fill, crust.slice(0, 2), moho),
      ...times(moho, moho, rock, xis, of(VPVS), step),
      ...times(squares(moho), moho, crust.slice(2), of(mantle, mantle + 1)),
      ...near([...rock, ...of(DEEP)]),
      ...near(xis),
      ...times(of(VPVS), of(VPVS), crust.slice(0, 2)),
      ...times(squares(of(VPVS)), of(VPVS)),
      ...times(fill, fill, of(VPVS)),
      ...times(basin.slice(0, 1), fill).flatMap((pair) => times([pair], pair.slice(1))),
      ...times(of(SEDIMENT_XI), crust.slice(0, 2), xis.slice(0, 1)),
      ...times(crustXis.slice(0, 1), crust.slice(0, 3)),
      ...times(crustXis.slice(-1), of(mantle - 2, mantle)),
      ...times(of(xi + xiCounts.crust), of(mantle)),
      ...times([...place, ...squares(place)], place, step),
      ...times([...place, ...step], crust, step),
      ...hasTrace
        ? [...times([...delays, ...squares(delays)], jump), ...times(delays.slice(1, 2), crust)]
        : [],
      // A step's conversions are its size times a wave in its depth.
      ...hasTrace && place.length > 0
        ? [1, 2, 3, 4, 5].flatMap((power) => {
          const wave = Array(power).fill(place[0]);
          return [
            wave,
            ...times([wave], step),
            ...power < 4
              ? times([[...wave, ...step]], moho, basin.slice(0, 1), of(VPVS), crust.slice(1, 3))
              : [],
          ];
        })
        : [],
      ...hasTrace
        ? [...delays, ...basin.slice(0, 1)].flatMap((at) =>
          [2, 3, 4, 5].map((power) => Array(power).fill(at))
        )
        : [],
    ];
  }

  evaluate(x: Float64Array, out: Float64Array): void {
    const values = this.#values = this.model.values(x),
      thickness = this.#thickness,
      upper = this.#upper,
      lower = this.#lower;
    const top = values[SEDIMENT_TOP]!,
      rise = values[SEDIMENT_BOTTOM]! - top,
      direct = this.#direct,
      sediment = this.#sediment;
    for (let a = 1; a < thickness.length; a++) thickness[a] = thickness[a - 1]! * values[SEDIMENT]!;
    fillPowers(upper, top + compacted(UPPER, values[COMPACTION]!) * rise);
    fillPowers(lower, top + compacted(LOWER, values[COMPACTION]!) * rise);
    let at = 0;
    for (; at < direct.length; at++) out[at] = values[direct[at]!]!;
    for (let k = 0; k < sediment.length; k++) {
      const product = sediment[k]!, b = product[1] + 2;
      out[at++] = thickness[product[0]]! * (upper[b]! + product[2] * lower[b]!);
    }
    if (at === this.count) return;
    let slowness = 0;
    for (let i = 0; i < this.#shares.length; i++) slowness += this.#shares[i]! / values[CRUST + i]!;
    this.#slowness = slowness;
    const km = values[MOHO]! - values[SEDIMENT]!, inSediment = 0.5 * thickness[1]! * (upper[1]! + lower[1]!);
    const asS = inSediment + km * this.#vertical(slowness);
    const asP = inSediment / SEDIMENT_VPVS + km * this.#vertical(slowness / values[VPVS]!);
    out[at] = asS - asP;
    out[at + 1] = asS + asP;
    out[at + 2] = 2 * asS;
  }

  pullBack(x: Float64Array, weights: Float64Array, gradient: Float64Array): void {
    const slopes = this.#slopes.fill(0),
      thickness = this.#thickness,
      upper = this.#upper,
      lower = this.#lower;
    const values = this.#values, direct = this.#direct, sediment = this.#sediment;
    let byThickness = 0, byUpper = 0, byLower = 0, at = 0;
    for (; at < direct.length; at++) slopes[direct[at]!] = weights[at]!;
    for (let k = 0; k < sediment.length; k++) {
      const product = sediment[k]!, a = product[0], b = product[1];
      const weight = weights[at++]!, one = upper[b + 2]!, other = product[2] * lower[b + 2]!;
      byThickness += weight * a * thickness[a - 1]! * (one + other);
      byUpper += weight * thickness[a]! * b * one * upper[1]!;
      byLower += weight * thickness[a]! * b * other * lower[1]!;
    }
    if (at < this.count) {
      const byS = weights[at]! + weights[at + 1]! + 2 * weights[at + 2]!,
        byP = weights[at + 1]! - weights[at]!;
      const km = values[MOHO]! - values[SEDIMENT]!, ofS = this.#slowness, ofP = ofS / values[VPVS]!;
      const downS = this.#vertical(ofS), downP = this.#vertical(ofP), byKm = byS * downS + byP * downP;
      const bySediment = 0.5 * (byS + byP / SEDIMENT_VPVS), byLogP = byP * km * ofP * ofP / downP;
      const bySlowness = byS * km * ofS / downS + byLogP / ofS;
      slopes[MOHO]! += byKm;
      slopes[VPVS]! -= byLogP / values[VPVS]!;
      byThickness += bySediment * (upper[1]! + lower[1]!) - byKm;
      byUpper -= bySediment * thickness[1]! * upper[0]!;
      byLower -= bySediment * thickness[1]! * lower[0]!;
      for (let i = 0; i < this.#shares.length; i++) {
        slopes[CRUST + i]! -= bySlowness * this.#shares[i]! / (values[CRUST + i]! * values[CRUST + i]!);
      }
    }
    const halfWay = values[COMPACTION]!, high = compacted(UPPER, halfWay), low = compacted(LOWER, halfWay);
    const rise = values[SEDIMENT_BOTTOM]! - values[SEDIMENT_TOP]!;
    slopes[SEDIMENT] = byThickness;
    slopes[SEDIMENT_TOP] = (1 - high) * byUpper + (1 - low) * byLower;
    slopes[SEDIMENT_BOTTOM] = high * byUpper + low * byLower;
    slopes[COMPACTION]! += rise * (high * (1 - high) * byUpper + low * (1 - low) * byLower) /
      (halfWay * (1 - halfWay));
    this.model.addCubeGradient(x, slopes, gradient.fill(0));
  }

  #vertical(slowness: number): number {
    return Math.sqrt(Math.max(slowness * slowness - this.rayParameter! * this.rayParameter!, 1e-4));
  }
}

function fillPowers(powers: Float64Array, speed: number): void {
  powers[0] = 1 / (speed * speed);
  powers[1] = 1 / speed;
  powers[3] = speed;
  powers[4] = speed * speed;
}
