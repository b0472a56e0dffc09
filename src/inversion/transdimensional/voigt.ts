import type { Layers } from "../../forward/layers.ts";

/** The Voigt average, √((2 Vsv² + Vsh²) / 3). */
export function voigtVs({ vs, xi }: Layers, i: number): number {
  return xi[i] === 1 ? vs[i]! : vs[i]! * Math.sqrt((2 + xi[i]!) / 3);
}
