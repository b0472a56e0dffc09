import { group } from "d3-array";
import { covarianceOf, type Matrix } from "../../numerics/matrix.ts";
import type { Likelihood } from "./likelihood.ts";
import type { ModelSpace } from "./model-space.ts";
import { spread } from "../../numerics/spread.ts";
import { type Example, fitSurrogate, type SurrogateFit } from "./surrogate.ts";

/** What the warm-up has learnt at one temperature. */
export interface Tuning {
  /** Models that the chains have been at. */
  archive: Matrix;
  regions: Region[];
}

/** A stretch of the space's `ridge` parameter, with the posterior's shape and a surrogate there. */
export interface Region {
  low: number;
  high: number;
  covariance: Matrix;
  surrogate: SurrogateFit;
}

/** As quantiles of the examples. They overlap, so that a chain can pass from one to the next. */
const STRETCHES = [[0, 1], [0, 0.55], [0.45, 0.85], [0.72, 1]] as const;
const BINS = 24;
const FEWEST_EXAMPLES = 100, FEWEST_TO_DIVIDE = 900;

/** At most `count` examples, as evenly along the ridge as can be, because a polynomial fails where it has seen little. */
export function chooseExamples({ ridge }: ModelSpace, examples: Example[], count: number): Example[] {
  const bins = [...group(examples, ({ x }) => Math.floor(BINS * x[ridge]!)).values()];
  return bins.sort((a, b) => a.length - b.length).flatMap((bin, i) => {
    const chosen = spread(bin, count / (bins.length - i));
    count -= chosen.length;
    return chosen;
  });
}

export function fitRegions(
  space: ModelSpace,
  likelihood: Likelihood,
  archive: Matrix,
  examples: Example[],
): Region[] {
  if (examples.length < FEWEST_EXAMPLES) return [];
  const places = Float64Array.from(examples, ({ x }) => x[space.ridge]!).sort();
  const edge = (p: number): number => p === 0 || p === 1 ? p : places[Math.floor(p * places.length)]!;
  return STRETCHES.slice(0, examples.length < FEWEST_TO_DIVIDE ? 1 : undefined).map(([from, to], i) => {
    const [low, high] = [edge(from), edge(to)];
    const inside = examples.filter(({ x }) => x[space.ridge]! >= low && x[space.ridge]! <= high);
    const covariance = covarianceOf(i === 0 ? archive : inside.map(({ x }) => x));
    return { low, high, covariance, surrogate: fitSurrogate(space, likelihood, inside) };
  });
}
