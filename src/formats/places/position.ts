import type { Place as Position } from "../../geo/nearest.ts";
import type { Site } from "../../observations/nodes.ts";
import { isKnownVariable } from "../../posterior/variables.ts";
import { baseName, folderName } from "../archive/source-file.ts";

export type { Position };

/** A station's name and position, where they come from outside its file. */
export type Place = Site;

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
