import { InputError } from "../errors.ts";
import { KNOTS, MEDIAN_KNOT, PROBABILITIES, SCORES } from "../posterior/knots.ts";
import { normalCdf } from "../numerics/normal.ts";
import type { AnswerHeader } from "./answers.ts";
import type { Sampler } from "./difference.ts";

/** The probability that the value is above a threshold. It inverts the quantiles that intervals are made from. */
export function exceedance(
  { uncertainty }: AnswerHeader,
  threshold: number | undefined,
  atLevel: (level: number) => Sampler,
): Float32Array {
  if (threshold === undefined) {
    throw new InputError("probability needs a threshold", { parameter: "threshold" });
  }
  if (uncertainty === "none") {
    throw new InputError("there is no probability, as the source gives no uncertainty", {
      parameter: "stat",
    });
  }
  const quantiles = Array.from(
    PROBABILITIES,
    (p, knot) =>
      knot === MEDIAN_KNOT
        ? atLevel(0.5)("median")
        : atLevel(Math.abs(2 * p - 1))(p < 0.5 ? "lower" : "upper"),
  );
  const rounded = Math.fround(threshold);
  return quantiles[MEDIAN_KNOT]!.map((median, i) => {
    if (Number.isNaN(median)) return NaN;
    let knot = 0;
    while (knot < KNOTS - 2 && quantiles[knot + 1]![i]! <= rounded) knot++;
    const [low, high] = [quantiles[knot]![i]!, quantiles[knot + 1]![i]!];
    if (low === high) return rounded < low ? 1 : 0;
    const score = SCORES[knot]! + (rounded - low) / (high - low) * (SCORES[knot + 1]! - SCORES[knot]!);
    return normalCdf(-Math.max(-9, Math.min(9, score)));
  });
}
