/** The depth, or period, of each file in a set of maps. */
import { InputError, listNames } from "../../errors.ts";
import { baseName } from "../archive/source-file.ts";
import type { ReadOptions } from "./read-options.ts";

export interface Level {
  value: number;
  /** `km`, `m`, or `s` for a period. Empty where none is stated. */
  unit: string;
}

export interface MapFile {
  name: string;
  /** Its title or comments. */
  notes: string;
  /** Whether it is known to hold a variable that has a depth, such as Vs. */
  isByDepth: boolean;
}

/** A dash is a sign only after another separator: vs_-2km, but not vs-2km. 2p5 is 2.5. */
const NUMBER = /((?:(?<![a-z\d])-)?\d+(?:[.p]\d+)?)/i;
const MINUS = /(?<![a-z\d])(?:m|minus_?|neg_?)(?=\d+(?:[.p]\d+)?(.*))/gi;
const UNIT = /^[ _-]?(km|m|s)(?:ec)?(?![a-z/]|[._]s(?![a-z]))/i;
const DEPTH_WORD = /(?<![a-z])(depth|dep|z)[ _.=-]?$/i;
const COUNTER =
  /(?<![a-z])(draw|sample|iter\w*|chain|run|real\w*|member|boot\w*|layer|part|node|period|per|t)[_.-]?$/i;

/** As in "depth = 10 km", "Vs at 10 km" or "10 km". Not a range, nor one of several. */
export function levelInText(text: string): Level | undefined {
  const number = String.raw`(-?\d+(?:\.\d+)?)(?![\d.]| ?(?:-|to) ?\d)`;
  const found = [
    String
      .raw`(?<!(?:moho|max|maximum|min|water)[ _])\b(?:depth|z)(?: ?[([](km|m)[)\]])? *(?:[:=]|of)? *${number} *(km|m)?\b`,
    String.raw`(?:^|\bat )()${number} ?(km|m|s)\b(?!/| res| spac| grid)`,
  ].flatMap((pattern) => [...text.replaceAll("_", " ").matchAll(new RegExp(pattern, "gim"))]);
  const [first] = found;
  if (!first || found.some((other) => Number(other[2]) !== Number(first[2]))) return undefined;
  return { value: Number(first[2]), unit: (first[1] || first[3] || "").toLowerCase() };
}

/**
 * Files whose paths differ only in their numbers are a series, and the number that changes is the level. Where it may
 * as well count draws or periods, the user must say.
 */
export function findLevels(files: MapFile[], { slices }: ReadOptions): (Level | undefined)[] {
  const levels = new Map<MapFile, Level | undefined>();
  const shape = (name: string): string => name.split(NUMBER).map((part, i) => i % 2 ? 0 : part).join();
  const shapes = new Set(files.map(({ name }) => shape(name)));
  // m2 may be model 2. It is minus 2 before a unit, or beside files that lack the m.
  const signed = ({ name }: MapFile): string =>
    name.replace(
      MINUS,
      (word, rest, at) =>
        UNIT.test(rest) || shapes.has(shape(name.slice(0, at) + name.slice(at + word.length))) ? "-" : word,
    );
  for (const series of Map.groupBy(files, (file) => shape(signed(file))).values()) {
    const { named, isSure, pair } = inNames(series.map((file) => ({ ...file, name: signed(file) })));
    const noted = series.map(({ notes }) => levelInText(notes));
    const isNoted = noted.every(Boolean) &&
      new Set(noted.map((level) => level!.value)).size === series.length;
    const isFlagged = slices && named;
    if (pair && !isNoted) throw twoNumbers(pair, series[0]!.name);
    if (slices && slices !== "s" && named?.[0]?.unit === "s") {
      throw new InputError(`its name gives a period, not a depth in ${slices}`, { file: series[0]!.name });
    }
    if (named && !isSure && !isNoted && !slices) {
      throw new InputError(
        `the numbers in the files' names (${
          listNames(named.map(({ value }) => `${value}`))
        }) may be depths, or may ` +
          "count draws or periods; if they are depths, give --slices km or --slices m",
        { file: series[0]!.name },
      );
    }
    series.forEach((file, i) => {
      const [own, note] = [named?.[i], isNoted ? noted[i] : undefined];
      const km = ({ value, unit }: Level): number => Math.abs(unit === "m" ? value / 1000 : value);
      if (!isFlagged && own?.unit && note?.unit && Math.abs(km(own) - km(note)) >= 1) {
        throw new InputError(
          `its name gives ${own.value} ${own.unit}, but it says ${note.value} ${note.unit}; to go by the names, ` +
            `give --slices ${own.unit}`,
          { file: file.name },
        );
      }
      levels.set(
        file,
        isFlagged
          ? { value: own!.value, unit: slices }
          : note
          ? { ...note, unit: note.unit || (own?.value === note.value ? own.unit : "") }
          : own,
      );
    });
  }
  return files.map((file) => levels.get(file));
}

export function twoNumbers([a, b]: string[], file: string): InputError {
  return new InputError(
    `its name may mean ${a}.${b}, or the two numbers ${a} and ${b}, as of a range; rename each file with ` +
      "one depth, as in vs_2.5km, which for a range may be its middle",
    { file },
  );
}

function inNames(series: MapFile[]): { named?: Level[]; isSure?: boolean; pair?: string[] } {
  const isLone = series.length === 1;
  const parts = series.map(({ name }) => (isLone ? baseName(name) : name).split(NUMBER));
  const first = parts[0]!;
  const isMarked = (at: number): boolean => UNIT.test(first[at + 1]!) || DEPTH_WORD.test(first[at - 1]!);
  const [at, another] = [...first.keys()].filter((i) =>
    i % 2 && (isLone ? isMarked(i) : parts.some((own) => own[i] !== first[i]))
  );
  if (!at || another) return {};
  // 10-20km and 2_5km are not one number.
  const isSecond = at > 1 && /^[_-]$/.test(first[at - 1]!) && first[at - 2]!.length < 4 &&
    !/[a-z]$/i.test(first[at - 3]!);
  const isSplit = isSecond ||
    (/^[_-]$/.test(first[at + 1]!) &&
      (UNIT.test(first[at + 3] ?? "") || /^\d\d?$/.test(first[at + 2] ?? "")));
  if (isSplit && isLone) return {};
  const unit = UNIT.exec(first[at + 1]!)?.[1]?.toLowerCase() ?? "";
  const named = parts.map((own) => ({ value: Number(own[at]!.replace(/p/i, ".")), unit }));
  const values = named.map(({ value }) => value).sort((a, b) => a - b);
  const isCounting = values.every((value, i) => value === Math.round(values[0]!) + i);
  const isLikely = !isCounting && !COUNTER.test(first[at - 1]!) && series[0]!.isByDepth;
  return {
    named,
    isSure: unit !== "" || (isMarked(at) && !(isCounting && values[0]! <= 1)) || isLikely,
    pair: isSplit ? (isSecond ? [at - 2, at] : [at, at + 2]).map((i) => first[i]!) : undefined,
  };
}

export function levelsWarning(levels: Level[]): string {
  const values = [...new Set(levels.map(({ value }) => value))].sort((a, b) => a - b);
  return `The files are read as slices at ${listNames(values.map(String), 12)} ${levels[0]!.unit}`.trim() +
    (levels[0]!.unit ? "." : ". No unit is stated: give it with --slices km or --slices m.");
}

/** In one unit, which is km if they have km and m. */
export function inOneUnit(levels: Level[], file: string): Level[] {
  const units = new Set(levels.map(({ unit }) => unit));
  if (units.size === 1) return levels;
  if (units.has("s")) throw new InputError("some slices are by depth and others by period", { file });
  return levels.map(({ value, unit }) => ({ value: unit === "m" ? value / 1000 : value, unit: "km" }));
}
