import { type Column, CRUST_KNOTS, MANTLE_DEPTHS_KM } from "./column.ts";

/** How many standard normal numbers make one error: two surfaces, and every Vs knot. */
export const ERROR_TERMS = 2 + 2 + CRUST_KNOTS + 1 + MANTLE_DEPTHS_KM.length;

/** In km/s. Surface waves are least sure beside the Moho and at the bottom. */
const CRUST_SD = [0.08, 0.04, 0.035, 0.05, 0.09];
const MANTLE_SD = [0.08, 0.05, 0.04, 0.045, 0.06, 0.085];
/** Of the logarithm, which keeps sediment thickness and Vs positive and makes their posteriors skewed. */
const SEDIMENT_LOG_SD = 0.2;
const SEDIMENT_VS_LOG_SD = 0.09;
const KNOT_CORRELATION = 0.6;
/** A deeper Moho trades off against a faster lower crust. */
const MOHO_CORRELATION = 0.5;
/** Keeps the knots in order. It is about four standard deviations from the deepest Moho. */
const DEEPEST_MOHO_KM = MANTLE_DEPTHS_KM[0]! - 1;

export interface ErrorSize {
  /** Multiplies every error but the Moho's. */
  factor: number;
  mohoSdKm: number;
}

/**
 * The column, moved by the error that `normals` stands for. The opposite `normals` move it back, so a truth is
 * just as likely, seen from a centre made this way, as any draw made from that centre.
 */
export function addError(column: Column, normals: Float64Array, { factor, mohoSdKm }: ErrorSize): Column {
  let term = 0;
  let last = 0;
  const next = (correlation: number): number =>
    last = correlation * last + Math.sqrt(1 - correlation * correlation) * normals[term++]!;
  const atKnot = (i: number): number => factor * next(i === 0 ? 0 : KNOT_CORRELATION);

  const sedimentKm = column.sedimentKm * Math.exp(SEDIMENT_LOG_SD * factor * next(0));
  const sedimentVs = column.sedimentVs.map((vs, i) => vs * Math.exp(SEDIMENT_VS_LOG_SD * atKnot(i)));
  const crustVs = column.crustVs.map((vs, i) => vs + CRUST_SD[i]! * atKnot(i));
  const moho = column.mohoKm + mohoSdKm * next(MOHO_CORRELATION);
  const mantleVs = column.mantleVs.map((vs, i) => vs + MANTLE_SD[i]! * atKnot(i));
  const mohoKm = Math.min(Math.max(moho, sedimentKm + 1), DEEPEST_MOHO_KM);
  return { sedimentKm, mohoKm, sedimentVs, crustVs, mantleVs };
}
