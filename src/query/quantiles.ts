import { InputError, LimitError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Statistic } from "../posterior/statistics.ts";
import type { ProfileAnswer } from "./answers.ts";

/** Adds quantiles to a profile. Each is an end of the interval at its own level, so the two can never disagree. */
export function withQuantiles<A extends ProfileAnswer>(
  answer: A,
  probability: readonly number[] | undefined,
  atLevel: (level: number) => ProfileAnswer,
): A {
  if (!probability) return answer;
  if (probability.length > LIMITS.quantiles) {
    throw new LimitError(`quantiles lists ${probability.length}, and the limit is ${LIMITS.quantiles}`, {
      parameter: "quantiles",
    });
  }
  const byLevel = new Map<number, ProfileAnswer>([[0, answer], [answer.level, answer]]);
  const ends = probability.map((p): [ProfileAnswer, Statistic] => {
    if (!(p >= 1e-9 && p <= 1 - 1e-9)) {
      throw new InputError(`quantiles must be above 0 and below 1, not ${p}`, { parameter: "quantiles" });
    }
    const level = Math.round(Math.abs(2 * p - 1) * 1e12) / 1e12;
    if (!byLevel.has(level)) byLevel.set(level, atLevel(level));
    return [byLevel.get(level)!, level === 0 ? "median" : p < 0.5 ? "lower" : "upper"];
  });
  for (const [name, surface] of Object.entries(answer.surfaces)) {
    surface.quantiles = ends.map(([at, end]) => at.surfaces[name]![end]);
  }
  return {
    ...answer,
    quantiles: { probability: [...probability], values: ends.map(([at, end]) => at[end]) },
  };
}
