/** One model minus another, whose errors are taken as independent. */
import type { Statistic, Uncertainty } from "../posterior/statistics.ts";
import { uncertaintyOf } from "../volume/plan.ts";

export type Sampler = (statistic: Statistic) => Float32Array;

/** An interval that lacks one model's error is not an interval of the difference. */
export function differenceUncertainty(a: Uncertainty, b: Uncertainty): Uncertainty {
  if (a === "none" || b === "none") return "none";
  const both = [a, b];
  return uncertaintyOf(
    both.every((each) => each.includes("posterior")),
    both.some((each) => each.includes("interpolation")),
  );
}

/** Each end of the interval adds the two facing half-widths in quadrature, so skew survives. */
export function difference(a: Sampler, b: Sampler): Sampler {
  return (statistic) => {
    if (statistic === "mean" || statistic === "median" || statistic === "sd") {
      const other = b(statistic);
      return a(statistic).map((value, i) =>
        statistic === "sd" ? Math.sqrt(value ** 2 + other[i]! ** 2) : value - other[i]!
      );
    }
    const [sign, facing] = statistic === "lower" ? [-1, "upper"] as const : [1, "lower"] as const;
    const [aEnd, bEnd, bMedian] = [a(statistic), b(facing), b("median")];
    return a("median").map((aMedian, i) =>
      aMedian - bMedian[i]! + sign * Math.sqrt((aEnd[i]! - aMedian) ** 2 + (bEnd[i]! - bMedian[i]!) ** 2)
    );
  };
}
