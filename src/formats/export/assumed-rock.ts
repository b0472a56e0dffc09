/** What is assumed of a profile's layers where the model is silent, in an export and in a prediction alike. */
import { brocherVp, WATER } from "../../inversion/rock-scaling.ts";
import type { ProfileLayer } from "./merge-layers.ts";

/** The fastest Vs for which Brocher's Vp holds, in km/s. */
export const FASTEST_VS = 4.5;

export function waterLayer(thicknessKm: number): ProfileLayer {
  return { thicknessKm, vs: 0, ...WATER, shearLoss: NaN, pLoss: NaN, bulkLoss: NaN };
}

/** Brocher's Vp, with Vp/Vs held above `FASTEST_VS`. */
export function scaledVp(vs: number): number {
  return vs > FASTEST_VS ? vs * brocherVp(FASTEST_VS) / FASTEST_VS : brocherVp(vs);
}

/** 1/Qp: the layer's own, or else from its loss in shear and in compression. NaN if it has no Qp or Qs. */
export function lossOfP({ vp, vs, shearLoss, pLoss, bulkLoss }: ProfileLayer): number {
  const shearShare = 4 / 3 * (vs / vp) ** 2;
  return pLoss || shearShare * shearLoss + (1 - shearShare) * (bulkLoss || 0);
}
