/** A published crustal thickness and Vp/Vs, turned back into the times that the stack measured. */
import { InputError } from "../errors.ts";
import type { ConversionTimes } from "./station-data.ts";

export interface HkPick {
  /** Kilometres below the station. */
  moho: number;
  vpvs: number;
  mohoSd?: number;
  vpvsSd?: number;
  /** The crustal Vp that the stack assumed. */
  vp?: number;
  /** Seconds a kilometre. */
  rayParameter?: number;
  /** How many earthquakes were stacked. */
  events?: number;
}

export const USUAL_PICK = { mohoSd: 3, vpvsSd: 0.08, vp: 6.3, rayParameter: 0.06 };

/** Seconds, for Ps and PpPs. Resampling cannot see what all events share, such as a dipping or gradual Moho. */
const SHARED_ERROR = [0.1, 0.3] as const;
/** Seconds, for one earthquake. A few resample to nearly the same stack, however wrong it is. */
const LONE_ERROR = [2, 7] as const;
/** A stack whose H is less sure than this has rival peaks, which need not share a Ps time. */
const AMBIGUOUS_KM = 4;

/** Behind direct P, for each kilometre of crust: Zhu and Kanamori (2000). */
export function delaysPerKm(
  vp: number,
  vpvs: number,
  rayParameter: number,
): [ps: number, ppps: number, ppss: number] {
  const asS = Math.sqrt((vpvs / vp) ** 2 - rayParameter ** 2), asP = Math.sqrt(vp ** -2 - rayParameter ** 2);
  return [asS - asP, asS + asP, 2 * asS];
}

export function conversionTimes(pick: HkPick, where: { file?: string; line?: number } = {}): ConversionTimes {
  const { moho, vpvs, events = Infinity } = pick;
  const { mohoSd = USUAL_PICK.mohoSd, vpvsSd = USUAL_PICK.vpvsSd } = pick;
  const { vp = USUAL_PICK.vp, rayParameter = USUAL_PICK.rayParameter } = pick;
  const ranges: [string, number, number, number][] = [
    ["H in km", moho, 2, 120],
    ["Vp/Vs", vpvs, 1.2, 3],
    ["the standard deviation of H in km", mohoSd, 0, 100],
    ["the standard deviation of Vp/Vs", vpvsSd, 0, 1],
    ["the assumed Vp in km/s", vp, 3, 8.5],
    ["the ray parameter in s/km", rayParameter, 0.01, 0.11],
    ["the number of earthquakes", events, 1, Infinity],
  ];
  for (const [name, value, least, most] of ranges) {
    if (value >= least && value <= most) continue;
    throw new InputError(`${name} must be from ${least} to ${most}, not ${value}`, where);
  }
  const [ps, ppps, ppss] = delaysPerKm(vp, vpvs, rayParameter);
  // Both times change alike with Vp/Vs, through the S leg.
  const perRatio = 2 * moho * vpvs / (vp * vp * ppss);
  // One peak is a ridge of constant Ps time, along which H rises as Vp/Vs falls.
  const correlation = -0.95 / (1 + (mohoSd / AMBIGUOUS_KM) ** 2);
  const sd = [ps, ppps].map((perKm, i) => {
    const [ofMoho, ofRatio] = [perKm * mohoSd, perRatio * vpvsSd];
    return Math.hypot(
      Math.sqrt(ofMoho ** 2 + ofRatio ** 2 + 2 * correlation * ofMoho * ofRatio),
      // A whole number is taken to be rounded, and a rounding error is uniform.
      Number.isInteger(moho) ? perKm / Math.sqrt(12) : 0,
      SHARED_ERROR[i]!,
      LONE_ERROR[i]! / events,
    );
  });
  // Tenths of a millisecond keep a problem the same from one machine to the next.
  const rounded = (seconds: number): number => Number(seconds.toFixed(4));
  return { x: [1, 2], value: [moho * ps, moho * ppps].map(rounded), sd: sd.map(rounded), rayParameter };
}
