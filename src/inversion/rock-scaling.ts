/** Vp and density from Vs, in km/s and g/cm3. */

export const WATER = { vp: 1.5, density: 1.03 };

/** Brocher (2005), eq. 9. */
export function brocherVp(vs: number): number {
  return 0.9409 + vs * (2.0947 + vs * (-0.8206 + vs * (0.2683 - 0.0251 * vs)));
}

/** The Nafe-Drake curve: Brocher (2005), eq. 1. It starts at Vp 1.5, and is held there for slower rock. */
export function brocherDensity(speed: number): number {
  const vp = Math.max(speed, 1.5);
  return vp * (1.6612 + vp * (-0.4721 + vp * (0.0671 + vp * (-0.0043 + 0.000106 * vp))));
}

/** Birch's law, as receiver-function codes use it. */
export function birchDensity(vp: number): number {
  return 0.77 + 0.32 * vp;
}

/** 10 kg/m3 for each 1% of Vs (Shen 2014, section 5.3.1), from `reference` at 4.5 km/s. */
export function mantleDensity(vs: number, reference: number): number {
  return reference + (vs / 4.5 - 1);
}
