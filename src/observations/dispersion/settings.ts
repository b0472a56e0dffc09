export const WAVES = ["rayleigh", "love"] as const;
export type Wave = typeof WAVES[number];

export interface Settings {
  /** Seconds, rising. */
  periods: number[];
  /** The slowest and fastest group velocity looked for, in km/s. */
  velocities: [number, number];
  /** The envelope's peak over the root mean square of the noise after the waves. */
  minSnr: number;
  minWavelengths: number;
  /** The filters' sharpness at 1,000 km. It grows as the root of the distance. */
  alpha: number;
  /** A filter biases the phase of a dispersed wave. Published measurements keep that bias. */
  filterBias: "keep" | "remove";
  /** Degrees by which the files' phase leads that of a plain correlation. Minus its time derivative has -90. */
  phaseShift: number;
}

export const NOISE_DEFAULTS: Settings = {
  periods: [5, 6, 8, 10, 12, 15, 20, 25, 30, 35, 40],
  velocities: [1.5, 5],
  minSnr: 5,
  minWavelengths: 2.5,
  alpha: 20,
  filterBias: "keep",
  phaseShift: 0,
};

export const EARTHQUAKE_DEFAULTS: Settings = {
  ...NOISE_DEFAULTS,
  periods: [25, 32, 40, 50, 60, 80, 100],
  velocities: [2.5, 5],
  filterBias: "remove",
};

export const TURN = 2 * Math.PI;

/** To within half a turn of 0. */
export function wrapped(radians: number): number {
  return radians - TURN * Math.round(radians / TURN);
}

const FILTERS_PER_OCTAVE = 12;

/** Every path has its filters on one grid of frequencies, numbered upwards. In radians a second. */
export function omegaAt(index: number): number {
  return TURN * 2 ** (index / FILTERS_PER_OCTAVE);
}

export function indexAt(period: number): number {
  return -FILTERS_PER_OCTAVE * Math.log2(period);
}
