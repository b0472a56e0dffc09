import type { Field } from "./field.ts";
import { Trial } from "./trial.ts";

/**
 * Tries a change of the cells that a field takes back, so that every travel time stays as it is.
 * Only the field's prior judges it: it gains if the cells come to hold an edge that made it rough.
 *
 * Precise paths refuse nearly every plain change of the cells. These let the pattern of cells move all the same.
 */
export class Exchange extends Trial {
  readonly #pixels: Int32Array;
  readonly #changes: Float64Array;
  readonly #isAdded: Uint8Array;
  #count = 0;

  constructor(private readonly field: Field) {
    super();
    const { rows } = field.matrix;
    this.#pixels = new Int32Array(rows);
    this.#changes = new Float64Array(rows);
    this.#isAdded = new Uint8Array(rows);
  }

  begin(): void {
    for (let i = 0; i < this.#count; i++) {
      this.#changes[this.#pixels[i]!] = 0;
      this.#isAdded[this.#pixels[i]!] = 0;
    }
    this.#count = 0;
  }

  add(pixel: number, slownessChange: number): void {
    this.#pixels[this.#count++] = pixel;
    this.#changes[pixel] = slownessChange;
    this.#isAdded[pixel] = 1;
  }

  weigh(): void {
    const { matrix: { start, row, value }, strength } = this.field, values = this.field.values[0]!;
    const pixels = this.#pixels, changes = this.#changes, isAdded = this.#isAdded;
    let gain = 0, slopeBefore = 0, shift = 0, precision = 0;
    for (let i = 0, count = this.#count; i < count; i++) {
      const pixel = pixels[i]!;
      let pull = 0, push = 0;
      for (let at = start[pixel]!, end = start[pixel + 1]!; at < end; at++) {
        const other = row[at]!, weight = value[at]!;
        pull += weight * values[other]!;
        push += weight * changes[other]!;
        precision += weight * isAdded[other]!;
      }
      gain += changes[pixel]! * (pull - 0.5 * push);
      slopeBefore += pull;
      shift += push;
    }
    this.gain = strength * gain;
    this.slopeBefore = strength * slopeBefore;
    this.slope = strength * (slopeBefore - shift);
    this.precision = strength * precision;
  }

  commit(further: number): void {
    const values = this.field.values[0]!;
    for (let i = 0; i < this.#count; i++) {
      values[this.#pixels[i]!]! -= this.#changes[this.#pixels[i]!]! + further;
    }
  }
}
