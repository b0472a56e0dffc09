/** What has been measured at one station. It is plain data, so that it can go to another machine. */

export interface Observations {
  /** Period, or time from the direct P wave, in seconds. */
  x: number[];
  value: number[];
  sd: number[];
}

export interface ReceiverFunction extends Observations {
  /** Seconds a kilometre. */
  rayParameter: number;
  /** The `a` of exp(-ω² / 4a²). Values are for a Gaussian of unit peak. */
  gaussian: number;
  /** The resonance filter that the values have been through. Predictions go through it too. */
  resonance?: { r0: number; delay: number };
  /** The errors' correlation, exp(-decay τ) cos(decay frequency τ) at a lag of τ seconds. */
  noise?: { decay: number; frequency: number };
}

/** What an H-kappa stack measured: seconds behind the direct P wave, of Ps (`x` 1) and PpPs (`x` 2) from the Moho. */
export interface ConversionTimes extends Observations {
  /** Seconds a kilometre. */
  rayParameter: number;
}

export const DISPERSION_KINDS = ["rayleighPhase", "rayleighGroup", "lovePhase", "loveGroup", "hv"] as const;

export type DispersionKind = typeof DISPERSION_KINDS[number];

/** `hv` is an amplitude ratio, with no sign. */
export type StationData = Partial<Record<DispersionKind, Observations>> & {
  rf?: ReceiverFunction[];
  hk?: ConversionTimes;
};
