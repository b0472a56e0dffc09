import { InputError } from "../errors.ts";
import { MODEL_RADIUS_KM } from "../geo/sphere.ts";

/** The kilometres in each unit of distance, and the range in which a bare number can only be in that unit. */
const UNITS = {
  "s/km": { km: 1, least: 0, most: 0.2 },
  "s/degree": { km: MODEL_RADIUS_KM * Math.PI / 180, least: 1, most: 23 },
  "s/radian": { km: MODEL_RADIUS_KM, least: 100, most: 1300 },
};

const SPELLINGS = new Map([["s/deg", "s/degree"], ["s/°", "s/degree"], ["s/rad", "s/radian"]]);

/**
 * A ray parameter in s/km, from one in s/km, s/degree or s/radian. Text may carry its unit, as in "6.4 s/deg".
 * Without a unit the size decides, since the ranges of teleseismic P lie far apart in the three.
 */
export function parseRayParameter(value: number | string, unit?: string): number {
  const [, digits, suffix] = /^(.*?)\s*(s\/.*)?$/is.exec(String(value).trim())!;
  const number = /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(digits!) ? Number(digits) : NaN;
  if (!Number.isFinite(number)) {
    throw new InputError(`The ray parameter must be a number of 0 or more, not "${value}".`);
  }
  const [stated, other] = [suffix, unit].filter((name) => name !== undefined).map(kilometresIn);
  if (other !== undefined && other !== stated) {
    throw new InputError(`The ray parameter "${value}" is not in ${unit}.`);
  }
  const km = stated ?? Object.values(UNITS).find(({ least, most }) => number >= least && number <= most)?.km;
  if (km === undefined) {
    throw new InputError(`Give the unit of the ray parameter ${value}: s/km, s/degree or s/radian.`);
  }
  return number / km;
}

function kilometresIn(unit: string): number {
  const spelling = unit.trim().toLowerCase();
  const name = SPELLINGS.get(spelling) ?? spelling;
  if (!Object.hasOwn(UNITS, name)) {
    throw new InputError(`A ray parameter is in s/km, s/degree or s/radian, not "${unit}".`);
  }
  return UNITS[name as keyof typeof UNITS].km;
}
