/** The sub-stacks of `DIR/NAME.SAC` are `DIR/substacks/NAME.1.SAC` and so on, and their sum is the stack. */
import { readdir } from "node:fs/promises";
import { basename, dirname, join, normalize, sep } from "node:path";
import type { Correlation } from "../../observations/correlation.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { eachSacFile, readSacFiles, type SacFile } from "./sac-files.ts";

export const SUBSTACK_FOLDER = "substacks";
const NUMBERED = /\.\d+(\.sac)$/i;

/** Passes over sub-stacks, unless they or their folder are named. */
export function eachStackFile(paths: string[], rejected: Rejection[]): AsyncGenerator<SacFile> {
  const named = new Set(paths.map((path) => normalize(path + sep).slice(0, -1)));
  return eachSacFile(
    paths,
    rejected,
    (name) =>
      !NUMBERED.test(name) || basename(dirname(name)) !== SUBSTACK_FOLDER || named.has(name) ||
      named.has(dirname(name)),
  );
}

/** Gives a stack's sub-stacks, or undefined if it has some that do not add up to it. Each folder is listed once. */
export function subStackReader(): (stack: Correlation) => Promise<Float64Array[] | undefined> {
  const folders = new Map<string, Map<string, string[]>>();
  return async ({ name, values }) => {
    const folder = join(dirname(name), SUBSTACK_FOLDER);
    if (!folders.has(folder)) {
      const names = (await readdir(folder).catch(() => [])).filter((each) => NUMBERED.test(each)).sort();
      folders.set(folder, Map.groupBy(names, (each) => each.replace(NUMBERED, "$1")));
    }
    const names = folders.get(folder)!.get(basename(name));
    if (!names) return [];
    const parts = (await readSacFiles(names.map((each) => join(folder, each)), [])).map((part) =>
      part.values
    );
    let power = 0, misfit = 0;
    for (let i = 0; i < values.length; i++) {
      let rest = values[i]!;
      for (const part of parts) rest -= part[i]!;
      power += values[i]! ** 2;
      misfit += rest ** 2;
    }
    return misfit < 1e-6 * power ? parts : undefined;
  };
}
