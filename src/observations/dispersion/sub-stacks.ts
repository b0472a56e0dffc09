import { sum } from "d3-array";
import type { Arrival } from "./arrivals.ts";
import type { FilterBank } from "./plain-filter-bank.ts";
import type { WaveTrain } from "./wave-train.ts";

export const FEWEST_SUB_STACKS = 4;

/**
 * Raises each arrival's errors to what the scatter of the sub-stacks gives, whose sum is the stack. Each is read at
 * the stack's own arrival, so none needs to be clear enough to be picked. It is the jackknife, made linear.
 */
export function widenBySubStacks(
  arrivals: Arrival[],
  train: WaveTrain,
  parts: Float64Array[],
  bank: FilterBank,
): void {
  type Complex = [re: number, im: number];
  const read = parts.map((part) => {
    const filtered = bank(train.cut(part));
    return arrivals.map(({ filter, time }) => {
      const { re, im } = filtered(filter), j = Math.round((time - train.start) / train.span * filter.size);
      return [j - 1, j, j + 1].map((at): Complex => [re[at]!, im[at]!]);
    });
  });
  // Few sub-stacks may agree by chance, so the variance is that of Student's t.
  const standardError = (shares: number[]): number =>
    Math.sqrt(sum(shares, (share) => share ** 2) * parts.length / (parts.length - 3));
  arrivals.forEach((arrival, i) => {
    const [before, at, after] = [0, 1, 2].map((j) => {
      const values = read.map((part) => part[i]![j]!);
      const re = sum(values, ([real]) => real), im = sum(values, ([, imaginary]) => imaginary);
      const power = re ** 2 + im ** 2;
      return values.map(([a, b]): Complex => [(a * re + b * im) / power, (b * re - a * im) / power]);
    }) as [Complex[], Complex[], Complex[]];
    const slopes = after.map(([re], k) => (re - before[k]![0]) * arrival.filter.size / (2 * train.span));
    arrival.delaySd = Math.max(arrival.delaySd, standardError(at.map(([, im]) => im)));
    arrival.timeSd = Math.max(arrival.timeSd, standardError(slopes) / arrival.sharpness);
  });
}
