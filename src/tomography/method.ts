import type { Path } from "./paths.ts";
import type { MapOptions, MapProblem } from "./problem.ts";
import type { MapReport, MapResult } from "./summary.ts";

export type Progress = (done: number, total: number) => void;

/** A way from one period's paths to its map. Problems, chains and reports are plain data. */
export interface MapMethod<Problem = MapProblem, Report = MapReport, Chain = unknown> {
  /** Whether its maps have an `sd`. All of one model's must agree in this. */
  hasUncertainty: boolean;
  pose(paths: Path[], options: MapOptions): Problem;
  /** Only for a method that samples. Each chain is a job of its own. */
  runChain?(problem: Problem, index: number, progress: Progress): Chain;
  makeMap(problem: Problem, chains: Chain[], progress: Progress): MapResult<Report>;
  /** Sentences, beyond those that every map gets. */
  describe(report: Report): string[];
  warnings(report: Report): (string | false | undefined)[];
}
