import type { RunFile } from "../../formats/observations/run-file.ts";
import type { Log } from "../../jobs/job.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import type { Store } from "../../store/store.ts";
import type { StageReport, Stages } from "./stages.ts";

export interface MeasureOptions {
  /** Stops at the first stage that is due, and writes nothing. */
  dryRun?: boolean;
  threads?: number;
  redisUrl?: string;
  log?: Log;
  signal?: AbortSignal;
  /** Whether the data directory exists. `withStore` makes it, which waits until there are maps to keep. */
  hasStore: boolean;
  withStore<T>(work: (store: Store) => T | Promise<T>): Promise<T>;
  withProgress<T>(work: (onProgress: OnProgress) => Promise<T>): Promise<T>;
  onStage?(report: StageReport): void;
}

/** What every stage of one run is given. */
export interface Context extends MeasureOptions {
  run: RunFile;
  stages: Stages;
  /** From a path as the run file gives it. */
  locate(path: string): string;
}

export function figureNotes({ synthetic }: RunFile, warnings: string[]): string[] {
  return [...synthetic ? ["Synthetic data, not the real Earth."] : [], ...warnings].slice(0, 5);
}
