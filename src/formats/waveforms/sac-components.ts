/** Which way a SAC record points, from its names, `cmpaz` and `cmpinc`. */
import { InputError } from "../../errors.ts";
import { RADIANS } from "../../geo/sphere.ts";
import type { SacFile } from "./sac-files.ts";
import { backAzimuthOf } from "./sac-header.ts";
import type { SacHeader } from "./sac.ts";

export type Component = "radial" | "transverse" | "vertical" | "horizontal" | "L or Q";

const MOST_TILT_DEGREES = 10;
const WORDS: [RegExp, string][] = [
  [/^(tra|tan)/i, "T"],
  [/^rad/i, "R"],
  [/^(ver|up?$)/i, "Z"],
  [/^north/i, "N"],
  [/^east/i, "E"],
];

/** From `kcmpnm` or the file's name. A rotated component wins, since programs rotate and leave the other as it was. */
export function letterOf(
  { header: { kcmpnm = "" }, name }: Pick<SacFile, "header" | "name">,
): string | undefined {
  // FuncLab names a rotation to P and SV within the file's name, which still ends in .eqr.
  if (/\.EQ(SV|P)\./.test(name)) return "Q";
  const own = WORDS.find(([word]) => word.test(kcmpnm))?.[1] ?? /^(?:..)?([RTZLQNE12])$/i.exec(kcmpnm)?.[1];
  const suffix = /[._](?:(?:it|eq|[bhes]h)?([rtzne])|([rt])i)(?:\.sac)?(?:\.gz)?$/i.exec(name);
  const letters = [own, suffix?.[1] ?? suffix?.[2]].map((letter) => letter?.toUpperCase());
  return [..."TLQR"].find((letter) => letters.includes(letter)) ?? letters[0] ?? letters[1];
}

/** Names come before `cmpaz` and `cmpinc`, which some programs leave as they were, or as 0. */
export function componentOf(file: SacFile): Component | undefined {
  const letter = letterOf(file), { cmpinc } = file.header;
  if (letter === "T") return "transverse";
  if (letter === "L" || letter === "Q") return "L or Q";
  if (letter === "R") return "radial";
  if (letter === "Z" || !letter && (cmpinc === 0 || cmpinc === 180 || cmpinc === -90)) return "vertical";
  if (pointsAt(file.header, 180)) return "radial";
  if (pointsAt(file.header, 90) || pointsAt(file.header, 270)) return "transverse";
  return letter ? "horizontal" : undefined;
}

/** Whether `cmpaz` is so many degrees clockwise from the source. */
export function pointsAt(header: SacHeader, turn: number): boolean {
  return Math.cos((header.cmpaz! - backAzimuthOf(header)! - turn) * RADIANS) > Math.cos(RADIANS);
}

/** `cmpinc` should count from the vertical, but many programs put the dip from the horizontal there. */
export function splitComponents(files: SacFile[]): { vertical: SacFile; horizontals: SacFile[] } {
  const offAxis = ({ header: { cmpinc = 0 } }: SacFile): number => Math.abs(Math.sin(cmpinc * RADIANS));
  const limit = Math.sin(MOST_TILT_DEGREES * RADIANS);
  for (const file of files) {
    if (letterOf(file) === "L" || letterOf(file) === "Q") {
      throw new InputError("the records are rotated to L and Q; give them as Z, N and E or as Z, R and T");
    }
    if (offAxis(file) > limit && Math.hypot(offAxis(file), limit) < 1) {
      throw new InputError(`${file.name} is neither vertical nor horizontal (cmpinc ${file.header.cmpinc})`);
    }
  }
  const named = files.filter((file) => letterOf(file) === "Z");
  const open = files.filter((file) => !/[RTNE]/.test(letterOf(file) ?? ""));
  const [upright, dipping] = [
    open.filter((f) => offAxis(f) <= limit),
    open.filter((f) => offAxis(f) > limit),
  ];
  const verticals = named.length > 0
    ? named
    : upright.length !== 1 && dipping.length === 1
    ? dipping
    : upright;
  const horizontals = files.filter((file) => !verticals.includes(file));
  if (verticals.length !== 1 || horizontals.length < 1 || horizontals.length > 2) {
    throw new InputError(
      `an event needs 1 vertical and 1 or 2 horizontals, not ${verticals.length} and ${horizontals.length}`,
    );
  }
  return { vertical: verticals[0]!, horizontals };
}

/**
 * Degrees clockwise from north. Rotated records follow their `cmpaz` only if the radial's lies along the path, and
 * one that points at the source only if `mayFaceSource`.
 */
export function azimuthsOf(
  horizontals: SacFile[],
  backAzimuth: number,
  mayFaceSource: boolean,
  warnings: string[],
): number[] {
  const radial = horizontals.find((file) => letterOf(file) === "R")?.header;
  const isKept = radial && (pointsAt(radial, 180) || mayFaceSource && pointsAt(radial, 0));
  const [first, second] = horizontals.map(({ header }) => header.cmpaz);
  const isUnset = first === 0 && second === 0;
  return horizontals.map((file) => {
    const { header, name } = file, letter = letterOf(file) ?? "";
    if (letter === "R") return backAzimuth + (isKept && pointsAt(header, 0) ? 0 : 180);
    if (letter === "T") return backAzimuth + (isKept && pointsAt(header, 90) ? 90 : 270);
    if (header.cmpaz !== undefined && !isUnset) return header.cmpaz;
    if (letter !== "N" && letter !== "E") throw new InputError(`${name} has no azimuth (cmpaz)`);
    if (isUnset) warnings.push("Where both horizontals have cmpaz 0, N is taken as north and E as east.");
    return letter === "N" ? 0 : 90;
  });
}
