/**
 * Structure has a grain: it changes fast across a margin or a range front, and slowly along it. The neighbours' own
 * differences show the grain, and kriging in a distance stretched across it follows the structure.
 */

/** The most that squared distance is stretched, which makes lengths across and along differ threefold. */
const STRONGEST = 0.8;
/** Shrinks a grain that few directions support. */
const RIDGE = 0.02;
/** A pair with a smaller weight than this is not looked at. */
const NEGLIGIBLE = 0.002;
/** Of each pair: its two ranks, its weight, that weight over its variogram, and the cosine and sine of twice its bearing. */
const PAIR = 6;

const scratch = new Float32Array(PAIR * 64 * 32);

export class Grain {
  readonly #east: Float64Array;
  readonly #north: Float64Array;
  readonly #pairs: Float32Array;

  /** The neighbours' places east and north of the centre, and their chords from it, nearest first. */
  constructor(places: readonly (readonly [number, number])[], chord: Float64Array) {
    const count = places.length;
    const east = this.#east = new Float64Array(count), north = this.#north = new Float64Array(count);
    const taper = new Float64Array(count);
    places.forEach((place, i) => {
      east[i] = place[0];
      north[i] = place[1];
      // It ends at the last neighbour, so that the grain has no step where one site replaces another.
      taper[i] = 1 - (chord[i]! / chord[count - 1]!) ** 2;
    });
    let at = 0;
    for (let i = 1; i < count; i++) {
      for (let j = 0; j < i; j++) {
        const x = east[i]! - east[j]!, y = north[i]! - north[j]!;
        const squared = x * x + y * y;
        const weight = taper[i]! * taper[j]! / (1 + squared * squared);
        if (!(weight > NEGLIGIBLE && squared > 0)) continue;
        const length = Math.sqrt(squared);
        // The floor keeps the noise between two close sites from passing for a steep gradient.
        const variogram = 0.1 + length * Math.sqrt(length);
        scratch[at++] = i;
        scratch[at++] = j;
        scratch[at++] = weight;
        scratch[at++] = weight / variogram;
        scratch[at++] = (x * x - y * y) / squared;
        scratch[at++] = 2 * x * y / squared;
      }
    }
    this.#pairs = scratch.slice(0, at);
  }

  /** `means` holds one column a neighbour, and the grain is the one that these levels of them share. */
  distances(means: readonly Float32Array[], levels: readonly number[]): Distances {
    const [b, c] = this.#fit(means, levels);
    const east = this.#east, north = this.#north, count = east.length;
    const length = (x: number, y: number): number =>
      Math.sqrt((1 + b) * x * x + (1 - b) * y * y + 2 * c * x * y);
    const separations = new Float64Array(count * count);
    for (let i = 1; i < count; i++) {
      for (let j = 0; j < i; j++) {
        separations[i * count + j] = length(east[i]! - east[j]!, north[i]! - north[j]!);
      }
    }
    return { count, separations, distance: (i) => length(east[i]!, north[i]!) };
  }

  /** Fits a (1 + b cos 2θ + c sin 2θ) to the pairs' squared differences by weighted least squares. */
  #fit(means: readonly Float32Array[], levels: readonly number[]): [b: number, c: number] {
    const pairs = this.#pairs;
    let w = 0, wc = 0, ws = 0, wcc = 0, wcs = 0, q = 0, qc = 0, qs = 0;
    for (let at = 0; at < pairs.length; at += PAIR) {
      const first = means[pairs[at]! | 0]!, second = means[pairs[at + 1]! | 0]!;
      let known = 0, squares = 0;
      for (let k = 0; k < levels.length; k++) {
        const difference = first[levels[k]!]! - second[levels[k]!]!;
        if (Number.isNaN(difference)) continue;
        known++;
        squares += difference * difference;
      }
      const weight = known * pairs[at + 2]!, value = squares * pairs[at + 3]!;
      const cos = pairs[at + 4]!, sin = pairs[at + 5]!;
      w += weight;
      wc += weight * cos;
      ws += weight * sin;
      wcc += weight * cos * cos;
      wcs += weight * cos * sin;
      q += value;
      qc += value * cos;
      qs += value * sin;
    }
    const cc = wcc - wc * wc / w + RIDGE * w, ss = w - wcc - ws * ws / w + RIDGE * w, cs = wcs - wc * ws / w;
    const [alongCos, alongSin] = [qc - q * wc / w, qs - q * ws / w];
    const b = (ss * alongCos - cs * alongSin) / (cc * ss - cs * cs);
    const c = (cc * alongSin - cs * alongCos) / (cc * ss - cs * cs);
    const size = Math.max((q - b * wc - c * ws) / w, Math.hypot(b, c) / STRONGEST);
    return size > 0 ? [b / size, c / size] : [0, 0];
  }
}

/** In station spacings, with neighbours indexed by rank. */
export interface Distances {
  count: number;
  /** From the place. */
  distance(i: number): number;
  /** Between neighbours `i` and `j < i`, at `i * count + j`. */
  separations: Float64Array;
}
