import { group, sort } from "d3-array";
import { addScaled, cholesky, covarianceOf, inverse, type Matrix } from "../../numerics/matrix.ts";
import { spread } from "../../numerics/spread.ts";
import { type Cell, findCells, holds } from "./cells.ts";
import type { Likelihood } from "./likelihood.ts";
import type { ModelSpace } from "./model-space.ts";
import { type Example, fitSurrogate, Surrogate, type SurrogateFit } from "./surrogate.ts";

/** What the warm-up has learnt at one temperature. */
export interface Tuning {
  /** Models that the chains have been at. */
  archive: Matrix;
  regions: Region[];
}

export interface Region extends Cell {
  surrogate: SurrogateFit;
  /** The covariance of a path's velocity. */
  speeds: Matrix;
}

const BINS = 16;
const FEWEST_EXAMPLES = 100;
/** For each term of the surrogate. A cell with fewer borrows the nearest from its neighbours. */
const EXAMPLES_A_TERM = 2.2;
/** The weight of the surrogate's steepness beside the cell's own shape, and at how many models it is measured. */
const STIFFNESS = 0.3, PROBES = 150;

/** At most `count` examples, as evenly along the axes as can be, because a polynomial fails where it has seen little. */
export function chooseExamples({ axes }: ModelSpace, examples: Example[], count: number): Example[] {
  const bins = [
    ...group(examples, ({ x }) => axes.reduce((key, axis) => BINS * key + Math.floor(BINS * x[axis]!), 0))
      .values(),
  ];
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
  most: number,
  beta: number,
): Region[] {
  if (examples.length < FEWEST_EXAMPLES) return [];
  const { axes, features } = space,
    wanted = Math.round(EXAMPLES_A_TERM * (features.count + features.products.length));
  let whole: SurrogateFit | undefined;
  const fitIn = (cell: Cell): SurrogateFit => {
    if (examples.length < 1.5 * wanted) return whole ??= fitSurrogate(space, likelihood, examples);
    const beyond = ({ x }: Example): number =>
      axes.reduce(
        (sum, axis, a) =>
          sum +
          Math.max(cell.low[a]! - x[axis]!, x[axis]! - cell.high[a]!, 0) ** 2 / cell.covariance[axis]![axis]!,
        0,
      );
    const inside = examples.filter(({ x }) => holds(cell, axes, x));
    const own = inside.length > wanted
      ? spread(inside, 2.5 * wanted)
      : sort(examples, beyond).slice(0, wanted);
    return fitSurrogate(space, likelihood, own);
  };
  return findCells(archive, axes, most).map((cell) => {
    const surrogate = new Surrogate(space, likelihood, fitIn(cell));
    const slopes = spread(archive.filter((x) => holds(cell, axes, x)), PROBES).map((x) => {
      const slope = new Float64Array(x.length);
      surrogate.logDensity(x, beta, slope);
      return slope;
    });
    return { ...cell, surrogate: surrogate.fit, speeds: speedsIn(cell, slopes) };
  });
}

/** A bent ridge is narrower than its covariance says, so paths go slowly where the posterior's slopes vary most. */
function speedsIn({ covariance }: Cell, slopes: Matrix): Matrix {
  const precision = inverse(cholesky(covariance)), steepness = covarianceOf(slopes);
  precision.forEach((row, i) => addScaled(row, steepness[i]!, STIFFNESS));
  return inverse(cholesky(precision));
}
