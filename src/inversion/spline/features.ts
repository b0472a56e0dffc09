import type { Features } from "./model-space.ts";
import { DEEP, MOHO, SEDIMENT, SEDIMENT_BOTTOM, SEDIMENT_TOP, type SplinePrior } from "./prior.ts";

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

/** How a point of the unit cube gives the parameters. */
interface Parameters {
  prior: SplinePrior;
  values(x: Float64Array): Float64Array;
  toCubeGradient(x: Float64Array, slopes: Float64Array, gradient: Float64Array): void;
}

export class SplineFeatures implements Features {
  readonly count: number;
  readonly crossed: number;
  readonly curved: number[];
  /** Features that are a parameter itself. */
  readonly #direct: { at: number; parameter: number }[] = [];
  readonly #products: { at: number; a: number; b: number; sign: number }[] = [];
  /** Powers 0 to 3 of the thickness, and -2 to 2 of the speeds. */
  readonly #thickness = new Float64Array(4).fill(1);
  readonly #upper = new Float64Array(5).fill(1);
  readonly #lower = new Float64Array(5).fill(1);
  readonly #slopes: Float64Array;

  constructor(readonly model: Parameters, free: number[]) {
    const hasSediment = free.some((parameter) => parameter < MOHO);
    let at = 0;
    const add = (products: Product[], parameters: number[]): void => {
      for (const [a, b, sign] of hasSediment ? products : []) this.#products.push({ at: at++, a, b, sign });
      for (const parameter of parameters) this.#direct.push({ at: at++, parameter });
    };
    add(CROSSED, free.filter((parameter) => parameter >= MOHO && parameter !== DEEP));
    this.crossed = at;
    add(PLAIN, free.filter((parameter) => parameter === DEEP));
    this.count = at;
    this.curved = [
      ...hasSediment ? [0, 1] : [],
      ...this.#direct.filter(({ parameter }) => parameter === MOHO).map(({ at }) => at),
    ];
    this.#slopes = new Float64Array(model.prior.ranges.length);
  }

  evaluate(x: Float64Array, out: Float64Array): void {
    const values = this.model.values(x),
      thickness = this.#thickness,
      upper = this.#upper,
      lower = this.#lower;
    const top = values[SEDIMENT_TOP]!, rise = values[SEDIMENT_BOTTOM]! - top;
    for (let a = 1; a < thickness.length; a++) thickness[a] = thickness[a - 1]! * values[SEDIMENT]!;
    fillPowers(upper, top + UPPER * rise);
    fillPowers(lower, top + LOWER * rise);
    for (const { at, parameter } of this.#direct) out[at] = values[parameter]!;
    for (const { at, a, b, sign } of this.#products) {
      out[at] = thickness[a]! * (upper[b + 2]! + sign * lower[b + 2]!);
    }
  }

  pullBack(x: Float64Array, weights: Float64Array, gradient: Float64Array): void {
    const slopes = this.#slopes, thickness = this.#thickness, upper = this.#upper, lower = this.#lower;
    let byThickness = 0, byUpper = 0, byLower = 0;
    for (const { at, parameter } of this.#direct) slopes[parameter] = weights[at]!;
    for (const { at, a, b, sign } of this.#products) {
      const weight = weights[at]!, one = upper[b + 2]!, other = sign * lower[b + 2]!;
      byThickness += weight * a * thickness[a - 1]! * (one + other);
      byUpper += weight * thickness[a]! * b * one * upper[1]!;
      byLower += weight * thickness[a]! * b * other * lower[1]!;
    }
    slopes[SEDIMENT] = byThickness;
    slopes[SEDIMENT_TOP] = (1 - UPPER) * byUpper + (1 - LOWER) * byLower;
    slopes[SEDIMENT_BOTTOM] = UPPER * byUpper + LOWER * byLower;
    this.model.toCubeGradient(x, slopes, gradient);
  }
}

function fillPowers(powers: Float64Array, speed: number): void {
  powers[0] = 1 / (speed * speed);
  powers[1] = 1 / speed;
  powers[3] = speed;
  powers[4] = speed * speed;
}
