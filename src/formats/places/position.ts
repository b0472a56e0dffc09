import { InputError } from "../../errors.ts";
import { isKnownVariable } from "../../posterior/variables.ts";
import type { ReadOptions } from "../models/read-options.ts";
import { baseName, folderName } from "../archive/source-file.ts";

export interface Position {
  lon: number;
  lat: number;
}

/** A station's name and position, where they come from outside its file. */
export interface Place extends Position {
  id: string;
  elevationM?: number;
}

interface NamedPosition extends Position {
  /** Whether the name says which number is which. */
  labelled: boolean;
}

const NUMBER = String.raw`([-+]?\d{1,3}(?:\.\d+)?)(?!\d)`;

/** Rounded, so that 240.1 and -119.9 are the same number. */
export function wrapLon(lon: number): number {
  return (lon > 180 ? Math.round((lon - 360) * 1e10) / 1e10 : lon) + 0;
}

export function positionId({ lon, lat }: Position): string {
  return `${lon}_${lat}`;
}

/** Within about 100 m, which allows for rounding. */
export function samePosition(a: Position, b: Position): boolean {
  const east = Math.abs(a.lon - b.lon);
  return Math.abs(a.lat - b.lat) < 1e-3 && Math.min(east, 360 - east) < 1e-3;
}

/** One impossible latitude is a typing error. A swap is certain only when most are, and no longitude would be. */
export function areSwapped(lons: ArrayLike<number>, lats: ArrayLike<number>): boolean {
  let impossible = 0;
  for (let i = 0; i < lats.length; i++) {
    if (Math.abs(lons[i]!) > 90) return false;
    if (Math.abs(lats[i]!) > 90) impossible++;
  }
  return impossible > lats.length / 2;
}

/** The position in a file's own name, or else in that of one of the two folders above it. */
export function positionInPath(path: string): NamedPosition | undefined {
  const folder = folderName(path);
  return positionInName(baseName(path)) ?? positionInName(baseName(folder)) ??
    positionInName(baseName(folderName(folder)));
}

export function positionInName(name: string): NamedPosition | undefined {
  const labelled = (label: string, letters: string): number => {
    const word = new RegExp(`(?<![a-z])${label}[_=]?${NUMBER}`, "i").exec(name);
    if (word) return Number(word[1]);
    const after = new RegExp(String.raw`(?<![\d.])(\d{1,3}(?:\.\d+)?)([${letters}])(?![a-zA-Z])`).exec(name);
    const before = new RegExp(String.raw`(?<![a-zA-Z])([${letters}])(\d{1,3}(?:\.\d+)?)(?!\d)`).exec(name);
    // In 40N110W the letters follow their numbers, and in N40W110 they lead.
    const leading = /(?<![a-zA-Z\d])[NSEW]\d/.test(name);
    const [digits, letter] = leading ? [before?.[2], before?.[1]] : [after?.[1], after?.[2]];
    return Number(digits) * (letter === letters[1] ? -1 : 1);
  };
  const [lon, lat] = [labelled("lon(?:g|gitude)?", "EW"), labelled("lat(?:itude)?", "NS")];
  if (!Number.isNaN(lon + lat)) return { lon, lat, labelled: true };

  const pair = new RegExp(String.raw`(?<![\d+-]|\d\.|[a-zA-Z](?=\d+[_, ]))(?=${NUMBER}[_, ]+${NUMBER})`, "g");
  const pairs = [...name.matchAll(pair)].filter(({ 1: first, 2: second, index }) => {
    // Whole numbers after a word are more often counters, as in chain_2_17.
    const prefix = name.slice(0, index);
    return /[.-]/.test(first! + second!) || prefix === "" || isKnownVariable(prefix) ||
      /node|grid/i.test(prefix);
  });
  const decimal = pairs.filter(({ 1: first, 2: second }) => first!.includes(".") && second!.includes("."));
  const [only, another] = decimal.length > 0 ? decimal : pairs;
  if (!only || another) return undefined;
  if (only[1]!.startsWith("-") && /[a-z]$/i.test(name.slice(0, only.index))) {
    // In vs-110.5_40.0 the dash may be a sign or a separator, and the two are half a world apart.
    return undefined;
  }
  return { lon: Number(only[1]), lat: Number(only[2]), labelled: false };
}

/** Places for files that hold no position: from the options if given, else from their names. */
export function placeFiles(paths: string[], options: ReadOptions, warnings: string[]): Place[] {
  const elevation = options.elevationM === undefined ? {} : { elevationM: options.elevationM };
  if (options.lon !== undefined && options.lat !== undefined) {
    const named = paths.map(positionInPath).filter((position) => position !== undefined);
    if (new Set(named.map(positionId)).size > 1 && paths.some((path) => /\d\.\d+_-?\d+\.\d/.test(path))) {
      throw new InputError(
        "the files are named for several positions, so --lon and --lat cannot place them",
        {
          file: paths[0],
          parameter: "lon",
        },
      );
    }
    const position = { lon: wrapLon(options.lon), lat: options.lat };
    return paths.map(() => ({ id: options.station ?? positionId(position), ...position, ...elevation }));
  }

  const named = paths.map((file) => {
    const position = positionInPath(file);
    if (position) return position;
    throw new InputError(
      "has no position: add lon and lat columns, name it like -110.5_40.0.txt, or give --lon and --lat, or --stations",
      { file },
    );
  });
  const bare = named.filter(({ labelled }) => !labelled);
  if (areSwapped(bare.map(({ lon }) => lon), bare.map(({ lat }) => lat))) {
    for (const position of bare) [position.lon, position.lat] = [position.lat, position.lon];
    warnings.push("File names are read as latitude, then longitude, because the second number exceeds 90.");
  } else if (bare.length > 0 && bare.every(({ lon }) => Math.abs(lon) <= 90)) {
    warnings.push(
      "File names are read as longitude, then latitude. If that is wrong, name them like lat40_lon20.",
    );
  }
  const single = (["station", "elevationM"] as const).find((name) => options[name] !== undefined);
  if (single && new Set(named.map(positionId)).size > 1) {
    const what = single === "station" ? "station name" : "elevation";
    throw new InputError(`the files are of several positions, so one ${what} cannot serve`, {
      file: paths[0],
      parameter: single,
    });
  }
  return named.map(({ lon, lat }, i) => {
    if (Math.abs(lat) > 90 || lon < -180 || lon > 360) {
      throw new InputError(`its name gives longitude ${lon} and latitude ${lat}, which is no place`, {
        file: paths[i],
      });
    }
    const position = { lon: wrapLon(lon), lat };
    return { id: options.station ?? positionId(position), ...position, ...elevation };
  });
}
