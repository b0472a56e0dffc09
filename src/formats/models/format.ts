import type { StationSet } from "../../posterior/posterior.ts";
import type { SourceFile } from "../archive/source-file.ts";
import type { ReadOptions } from "./read-options.ts";

/** A format reads groups of files, because some spread one station over several. */
export interface Format {
  /** Which of the files, not yet claimed by an earlier format, are this format's. */
  claim(files: SourceFile[]): SourceFile[];
  read(files: SourceFile[], options: ReadOptions): AsyncIterable<Part>;
  /** Names of files in the same folder without which the named one would be misread. */
  companions?(baseName: string): string[];
}

/** What was read from one file, or from the files of one station. */
export interface Part extends StationSet {
  file: string;
}
