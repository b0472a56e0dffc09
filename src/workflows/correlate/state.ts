/** What a folder of correlations remembers, in `.correlate/`, so that a run resumes and new days add to the stacks. */
import { closeSync, existsSync, fsyncSync, openSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { InputError } from "../../errors.ts";
import type { Site } from "../../observations/correlation.ts";
import type { NoiseSettings } from "../../observations/noise/recipe.ts";
import type { Fault } from "../../observations/noise/screen.ts";

export const STATE_FOLDER = ".correlate";
const FORMAT = 1;

/** What all the days of a stack must share. */
export interface StackSettings extends NoiseSettings {
  components: "all" | "z";
  substacks: number;
  hasResponses: boolean;
}

export interface Member extends Site {
  elevationM?: number;
  components: 1 | 3;
}

export interface DayRecord {
  substack: number;
  /** Of what the day's records were when it was last finished. */
  fingerprint?: string;
  /** For each station, its levels or why it was rejected. */
  stations: Record<string, number[] | Fault>;
}

export interface State {
  format: number;
  settings: StackSettings;
  /** In order of arrival, which fixes the blocks. */
  stations: Member[];
  /** How many days go to a sub-stack before the next has its turn. */
  turn?: number;
  /** By days since 1970. */
  days: Record<number, DayRecord>;
  /** What the SAC files hold. It is absent while they are behind the sums. */
  written?: [first: string, second: string, days: number][];
}

/** A pair's sums are unrotated. */
export type Sums = Map<string, { days: number[]; sums: Float32Array }>;

export const pairKey = (first: { id: string }, second: { id: string }): string => `${first.id} ${second.id}`;

export function spectraFile(folder: string, { id }: { id: string }, day: number): string {
  return join(folder, "spectra", `${encodeURIComponent(id).replaceAll("*", "%2A")}.${day}`);
}

export function sumsFile(folder: string, block: string, substack: number): string {
  return join(folder, `sums-${block}-${substack}`);
}

/** Neither a kill nor a power cut leaves half a file. */
function replace(file: string, body: string | Uint8Array): void {
  const handle = openSync(`${file}.part`, "w");
  try {
    writeFileSync(handle, body);
    fsyncSync(handle);
  } finally {
    closeSync(handle);
  }
  renameSync(`${file}.part`, file);
}

function restore<T>(file: string, parse: (bytes: ReturnType<typeof readFileSync>) => T): T | undefined {
  if (!existsSync(file)) return undefined;
  const bytes = readFileSync(file);
  try {
    return parse(bytes);
  } catch {
    throw new InputError("is damaged. Correlate into a new folder", { file });
  }
}

export function readSums(file: string): Sums {
  return restore(file, (bytes) => deserialize(bytes as Uint8Array)) ?? new Map();
}

export function writeSums(file: string, sums: Sums): void {
  replace(file, serialize(sums));
}

export function readState(folder: string, settings: StackSettings): State {
  const file = join(folder, "state.json"), state = restore<State>(file, (bytes) => JSON.parse(String(bytes)));
  if (state && state.format !== FORMAT) throw new InputError("was written by a later release", { file });
  // Until a day has been stacked, there is nothing for new settings to disagree with.
  if (!state || state.written?.length === 0) return { format: FORMAT, settings, stations: [], days: {} };
  const flags = ({ recipe, band, maxLag, components, substacks, hasResponses }: StackSettings): string[] => [
    `--recipe ${recipe}`,
    `--band ${band}`,
    `--max-lag ${maxLag}`,
    `--components ${components}`,
    `--substacks ${substacks}`,
    hasResponses ? "responses removed" : "no responses",
  ];
  const unlike = flags(state.settings).filter((flag) => !flags(settings).includes(flag));
  if (unlike.length === 0) return state;
  throw new InputError(
    `its stacks were made with ${
      unlike.join(", ")
    }, and new days must be alike. Give the same, or another --out`,
    { file: join(folder, "..") },
  );
}

export function writeState(folder: string, state: State): void {
  replace(join(folder, "state.json"), JSON.stringify(state));
}
