/** An instrument's response, as the product of its stages (SEED manual 2.4, appendix C). */

export const MOTIONS = ["displacement", "velocity", "acceleration"] as const;
export type Motion = typeof MOTIONS[number];

export type Complex = [re: number, im: number];

export type Stage =
  /** In radians a second, or with `rate` in the z plane. */
  | { kind: "roots"; zeros: Complex[]; poles: Complex[]; rate?: number }
  /** A digital filter at its input rate. `advance` is the seconds of its delay that the recorder took out. */
  | { kind: "coefficients"; numerator: number[]; denominator: number[]; rate: number; advance: number }
  /** Measured at rising frequencies, with the phase in radians and unwrapped. */
  | { kind: "list"; frequencies: number[]; amplitudes: number[]; phases: number[] };

/** Counts for a metre of `motion` are `gain` times every stage. It is plain data, which survives JSON. */
export interface InstrumentResponse {
  motion: Motion;
  gain: number;
  stages: Stage[];
}
