import { shortestDecimal } from "../../../volume/depth-axis.ts";
import { FILLS } from "../plain-table/convert.ts";
import type { Reading, Values } from "./dataset.ts";

/** With netCDF's own defaults for integers that were never written. */
const USUAL_FILLS = new Set(
  [...FILLS, -99, -99.9, -99.99, 99.99, 999, 999.9, 999.99, 9999.9, 9999.99, -9999.99, 99999.9]
    .concat(9999999, -9999999, -32767, -32768, 65535, -2147483647, 4294967295)
    .concat(1e9, -1e9, 1e10, -1e10, 1e20, -1e20).map(Math.fround),
);
/** Publishers round the valid range of real numbers, so a value this share of it outside is still data. */
const RANGE_SLACK = 0.01;

/** Finds, over all the slabs of a field, the fills that it does not declare and the values outside its valid range. */
export class Survey {
  readonly #suspects = new Set<number>();
  /** Of the values that are not suspects. */
  #least = Infinity;
  #most = -Infinity;
  #hasValid = false;
  #fills: number[] = [];
  #kept: [least: number, most: number] | undefined;

  constructor(
    private readonly validRange: number[],
    private readonly isRounded: boolean,
    private readonly options: { seeksFills: boolean; isPacked: boolean },
  ) {}

  add(values: Values): void {
    const [low, high] = this.validRange as [number, number];
    const { seeksFills } = this.options;
    let least = this.#least, most = this.#most, hasValid = this.#hasValid;
    for (let i = 0; i < values.length; i++) {
      const value = values[i]!;
      if (seeksFills && Math.abs(value) >= 99 && USUAL_FILLS.has(Math.fround(value))) {
        this.#suspects.add(value);
        continue;
      }
      if (value < least) least = value;
      if (value > most) most = value;
      if (value >= low && value <= high) hasValid = true;
    }
    [this.#least, this.#most, this.#hasValid] = [least, most, hasValid];
  }

  /** Once every slab has been added. */
  conclude(name: string, reading: Reading): void {
    this.#fills = [...this.#suspects].filter((value) => this.#standsApart(value));
    if (this.#fills.length > 0) {
      const found = [...new Set(this.#fills.map(shortestDecimal))].join(", ");
      reading.warn(`${found} in ${name} is read as no data. If it is data, give --columns keep=${name}.`);
    }
    const [low, high] = this.validRange as [number, number];
    if (!Number.isFinite(low) && !Number.isFinite(high)) return;
    const width = Number.isFinite(high - low) ? high - low : Math.min(Math.abs(low), Math.abs(high));
    const slack = this.isRounded ? width * RANGE_SLACK : 0;
    const cleared = [...this.#suspects].filter((value) => !this.#standsApart(value));
    const isInvalid = (value: number): boolean => value < low - slack || value > high + slack;
    if (!(this.#least < low - slack || this.#most > high + slack || cleared.some(isInvalid))) return;
    if (!this.#hasValid && !cleared.some((value) => value >= low && value <= high)) {
      return reading.warn(`No value of ${name} is within its valid range, so the range is not used.`);
    }
    this.#kept = [low - slack, high + slack];
    reading.warn(`Values of ${name} outside its valid range are read as no data.`);
  }

  get blanksAny(): boolean {
    return this.#fills.length > 0 || this.#kept !== undefined;
  }

  blank(values: Values): void {
    if (!this.blanksAny) return;
    const fills = new Set(this.#fills);
    const [low, high] = this.#kept ?? [-Infinity, Infinity];
    for (let i = 0; i < values.length; i++) {
      const value = values[i]!;
      if (value < low || value > high || (Math.abs(value) >= 99 && fills.has(value))) values[i] = NaN;
    }
  }

  /** A usual fill counts only where it stands apart from the data: -999 m can be the sea floor, and 9999 m/s a Vp. */
  #standsApart(value: number): boolean {
    const margin = (this.#most - this.#least) * (this.options.isPacked || Math.abs(value) < 999 ? 0.5 : 0.02);
    return !(value >= this.#least - margin && value <= this.#most + margin);
  }
}
