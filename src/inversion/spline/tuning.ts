import { group, sort } from "d3-array";
import type { Matrix } from "../../numerics/matrix.ts";
import { spread } from "../../numerics/spread.ts";
import { type Cell, findCells } from "./cells.ts";
import type { Likelihood } from "./likelihood.ts";
import type { ModelSpace } from "./model-space.ts";
import { type Example, fitSurrogate, type SurrogateFit } from "./surrogate.ts";

/** What the warm-up has learnt at one temperature. */
export interface Tuning {
  /** Models that the chains have been at. */
  archive: Matrix;
  regions: Region[];
}

export interface Region extends Cell {
  surrogate: SurrogateFit;
}

const BINS = 16;
const FEWEST_EXAMPLES = 100;
/** For each term of the surrogate. A cell with fewer borrows the nearest from its neighbours. */
const EXAMPLES_A_TERM = 2.2;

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
): Region[] {
  if (examples.length < FEWEST_EXAMPLES) return [];
  const { axes, features } = space,
    wanted = Math.round(EXAMPLES_A_TERM * (features.count + features.products.length));
  let whole: SurrogateFit | undefined;
  return findCells(archive, axes, most).map((cell) => {
    if (examples.length < 1.5 * wanted) {
      return { ...cell, surrogate: whole ??= fitSurrogate(space, likelihood, examples) };
    }
    const beyond = ({ x }: Example): number =>
      axes.reduce(
        (sum, axis, a) =>
          sum +
          Math.max(cell.low[a]! - x[axis]!, x[axis]! - cell.high[a]!, 0) ** 2 / cell.covariance[axis]![axis]!,
        0,
      );
    const near = sort(examples, beyond), inside = near.filter((example) => beyond(example) === 0);
    const own = inside.length > wanted ? spread(inside, 1.5 * wanted) : near.slice(0, wanted);
    return { ...cell, surrogate: fitSurrogate(space, likelihood, own) };
  });
}
