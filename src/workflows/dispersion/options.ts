import { InputError } from "../../errors.ts";
import type { Source } from "../../formats/waveforms/sac-surface-waves.ts";
import type { Known } from "../../observations/dispersion/array-curve.ts";
import { COMPONENTS } from "../../observations/dispersion/noise-cycles.ts";
import {
  EARTHQUAKE_DEFAULTS,
  NOISE_DEFAULTS,
  type Settings,
  type Wave,
} from "../../observations/dispersion/settings.ts";

export interface DispersionOptions extends Partial<Settings> {
  /** The table to write. */
  out?: string;
  /** Default: Rayleigh, unless only transverse components are given. */
  wave?: Wave;
  /** Default: the best that each pair has. */
  component?: string;
  /** Default: told from each header. */
  source?: Source;
  reference?: Known;
  /** An `.svg` or `.png` to draw, and a part of the name of the file that it is to show. */
  figure?: string;
  show?: string;
}

/** The best first. */
export function componentsOf(wave: Wave | undefined): string[] {
  return Object.keys(COMPONENTS).filter((name) => !wave || COMPONENTS[name]!.wave === wave);
}

/** Refuses options that make no sense. */
export function settingsOf(options: DispersionOptions): Record<Source, Settings> {
  const { periods, velocities, minSnr, minWavelengths, alpha, filterBias, phaseShift } = options;
  const { wave, component, reference, figure } = options;
  const demand = (isSound: boolean, parameter: string, rule: string): void => {
    if (!isSound) throw new InputError(`--${parameter} must be ${rule}`, { parameter });
  };
  const within = (value: number | undefined, least: number, most: number): boolean =>
    value === undefined || value >= least && value <= most;
  demand(
    !periods || within(periods.length, 1, 500) && periods.every((period) => within(period, 0.01, 500)),
    "periods",
    "up to 500 periods, from 0.01 to 500 s",
  );
  demand(
    !velocities || velocities[0] >= 0.02 && within(velocities[1], 1.25 * velocities[0], 12),
    "velocities",
    "from 0.02 to 12 km/s, the second at least a quarter above the first",
  );
  demand(within(minSnr, 0, 1e6), "min-snr", "0 or more");
  demand(within(minWavelengths, 0, 1000), "min-wavelengths", "from 0 to 1000");
  demand(within(phaseShift, -180, 180), "phase-shift", "from -180 to 180 degrees");
  demand(within(alpha, 1, 1000), "alpha", "from 1 to 1000");
  demand(
    !reference || reference.period > 0 && within(reference.velocity, 0.02, 12),
    "reference",
    "a period in s and a velocity in km/s",
  );
  demand(!figure || /\.(svg|png)$/i.test(figure), "figure", "a file that ends in .svg or .png");
  const fitting = componentsOf(wave);
  demand(
    !component || fitting.includes(component),
    "component",
    `${fitting.join(" or ")}${wave ? ` with --wave ${wave}` : ""}`,
  );
  const rising = periods && [...new Set(periods)].sort((a, b) => a - b);
  const given = Object.fromEntries(
    Object.entries({ periods: rising, velocities, minSnr, minWavelengths, alpha, filterBias, phaseShift })
      .filter(([, value]) => value !== undefined),
  );
  return { noise: { ...NOISE_DEFAULTS, ...given }, earthquake: { ...EARTHQUAKE_DEFAULTS, ...given } };
}
