import type { FieldPicture } from "./field-picture.ts";
import type { Path } from "./paths.ts";
import type { MapOptions, Posed } from "./problem.ts";
import type { BaseReport, MapResult } from "./summary.ts";

export type Progress = (done: number, total: number) => void;

/** A way from one period's paths to its map. Problems, chains and reports are plain data. */
export interface MapMethod<Problem = Posed, Report = BaseReport, Chain = unknown> {
  /** Whether its maps have an `sd`. All of one model's must agree in this. */
  hasUncertainty: boolean;
  /** Whether its `sd` is measured at each node from the data, so that a run file should weigh its maps by it. */
  hasLocalErrors?: boolean;
  pose(paths: Path[], options: MapOptions): Problem;
  /** Only for a method that samples. Each chain is a job of its own. */
  runChain?(problem: Problem, index: number, progress: Progress): Chain;
  makeMap(problem: Problem, chains: Chain[], progress: Progress): MapResult<Report>;
  /** Only for a method that rejects times: a source's field as the method leaves it. */
  picture?(paths: readonly Path[], period: number, source?: string): FieldPicture | undefined;
  /** Sentences, beyond those that every map gets. */
  describe(report: Report): string[];
  warnings(report: Report): (string | false | undefined)[];
}
