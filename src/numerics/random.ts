/**
 * Seeded random numbers: xoshiro128** (Blackman and Vigna), with a period of 2^128 - 1.
 *
 * Each key gives its own stream, so the result for a station or a chain does not depend on the order of the work:
 * `new Random(seed, "Q22A/chain 3")`.
 */
export class Random {
  // A typed array, because V8 boxes 32-bit integers that are kept in fields.
  readonly #state: Int32Array;
  #spareNormal = NaN;

  constructor(seed: number, key: string | number = "") {
    const text = `${seed}:${key}`;
    this.#state = Int32Array.from([1, 2, 3, 4], (word) => hash(text, word));
    // All zeros is the one state that the generator never leaves.
    if (this.#state.every((word) => word === 0)) this.#state[0] = 1;
  }

  /** An integer in 0 to 2^32 - 1. */
  uint32(): number {
    const state = this.#state;
    const a = state[0]!;
    const b = state[1]!;
    const c = state[2]! ^ a;
    const d = state[3]! ^ b;
    state[0] = a ^ d;
    state[1] = b ^ c;
    state[2] = c ^ (b << 9);
    state[3] = rotateLeft(d, 11);
    return Math.imul(rotateLeft(Math.imul(b, 5), 7), 9) >>> 0;
  }

  /** Uniform, with 52 random bits. With no arguments it is never 0 or 1, so its logarithm is finite. */
  uniform(low = 0, high = 1): number {
    const bits = (this.uint32() >>> 6) * 2 ** 26 + (this.uint32() >>> 6);
    return low + (high - low) * ((bits + 0.5) / 2 ** 52);
  }

  /** Gaussian, by Marsaglia's polar method, which gives two values at a time. */
  normal(mean = 0, sd = 1): number {
    const spare = this.#spareNormal;
    if (!Number.isNaN(spare)) {
      this.#spareNormal = NaN;
      return mean + sd * spare;
    }
    for (;;) {
      const x = ((this.uint32() | 0) + 0.5) / 2 ** 31;
      const y = ((this.uint32() | 0) + 0.5) / 2 ** 31;
      const squared = x * x + y * y;
      if (squared >= 1) continue;
      const stretch = Math.sqrt(-2 * Math.log(squared) / squared);
      this.#spareNormal = y * stretch;
      return mean + sd * x * stretch;
    }
  }

  /** By Marsaglia and Tsang (2000), for a shape of 1 or more and unit scale. */
  gamma(shape: number): number {
    const d = shape - 1 / 3, c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const x = this.normal(), root = 1 + c * x, v = root * root * root, square = x * x;
      if (v <= 0) continue;
      const u = (this.uint32() + 0.5) / 2 ** 32;
      if (u < 1 - 0.0331 * square * square || Math.log(u) < square / 2 + d * (1 - v + Math.log(v))) {
        return d * v;
      }
    }
  }
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** MurmurHash3's finalizer after every character, so that neighbouring seeds and keys share no bits. */
function hash(text: string, salt: number): number {
  let word = Math.imul(salt, 0x9e3779b9);
  for (let i = 0; i < text.length; i++) {
    word = (word + text.charCodeAt(i)) | 0;
    word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
    word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
    word ^= word >>> 16;
  }
  return word;
}
