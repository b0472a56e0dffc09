/** Radial anisotropy: when it may be asked for, when the data call for it, and how it is reported. */
import { InputError } from "../errors.ts";
import type { Fit } from "../posterior/report.ts";
import type { Column } from "./columns.ts";
import type { DataSet } from "./data-sets.ts";
import type { Options } from "./options.ts";

type Line = Column["profiles"][string];

const WAVES = ["Rayleigh", "Love"] as const;
/** In standard errors, between the two waves' mean residuals. */
const LARGEST_OFFSET = 3;
/** An RMS of residual over stated error. */
const LARGEST_MISFIT = 2;

/** Vsv, from the Voigt average √((2 Vsv² + Vsh²) / 3) and xi = (Vsh / Vsv)². */
export function vsvOf(voigt: number, xi: number): number {
  return voigt * Math.sqrt(3 / (2 + xi));
}

/** `xi` has a value for each vertex of `vs`, and NaN in water. */
export function anisotropicProfiles({ depth, value }: Line, xi: number[]): Column["profiles"] {
  const vsv = value.map((vs, i) => vs && vsvOf(vs, xi[i]!));
  return {
    vsv: { depth, value: vsv },
    vsh: { depth, value: vsv.map((speed, i) => speed && speed * Math.sqrt(xi[i]!)) },
    xi: { depth, value: xi },
  };
}

export function checkAnisotropyRanges(
  prior: Options["prior"] & { sediment_xi?: unknown; crust_xi?: unknown; mantle_xi?: unknown },
): void {
  const given = (["xi", "sediment_xi", "crust_xi", "mantle_xi"] as const).find((name) =>
    prior[name] !== undefined
  );
  if (prior.anisotropy || !given) return;
  throw new InputError(`prior.${given} needs prior.anisotropy = true`, { parameter: `prior.${given}` });
}

/** Either wave alone would hand back the prior of xi as if it had been measured. */
export function checkAnisotropyData({ anisotropy }: Options["prior"], sets: DataSet[]): void {
  const lacking = WAVES.filter((wave) => !sets.some(({ kind }) => kind.startsWith(wave.toLowerCase())));
  if (!anisotropy || lacking.length === 0) return;
  throw new InputError(
    `prior.anisotropy needs both Rayleigh and Love velocities, and there are no ${
      lacking.join(" or ")
    } velocities`,
    { parameter: "prior.anisotropy" },
  );
}

/** The Rayleigh-Love discrepancy (Bensen et al. 2009, section 6.3): the two are missed to opposite sides, or widely. */
export function discrepancyWarnings({ anisotropy }: Options["prior"], fits: Record<string, Fit>): string[] {
  const [rayleigh, love] = WAVES.map((wave) => residualsOf(fits, wave.toLowerCase()));
  if (anisotropy || !rayleigh || !love) return [];
  const misfits = [rayleigh.misfit, love.misfit];
  const offset = (love.mean - rayleigh.mean) / Math.sqrt(1 / love.count + 1 / rayleigh.count);
  if (!(Math.abs(offset) > LARGEST_OFFSET || Math.max(...misfits) > LARGEST_MISFIT)) return [];
  return [
    "An isotropic model does not fit the Rayleigh and Love data together: their misfits are " +
    `${misfits.map((misfit) => misfit.toFixed(1)).join(" and ")}. Vs may be biased. ` +
    "Set prior.anisotropy = true to let Vsh differ from Vsv.",
  ];
}

/** Over one wave's phase and group velocities, in stated errors. */
function residualsOf(
  fits: Record<string, Fit>,
  wave: string,
): { count: number; mean: number; misfit: number } | undefined {
  let [count, sum, squares] = [0, 0, 0];
  for (const [name, { value, sd, predicted, misfit }] of Object.entries(fits)) {
    if (!name.startsWith(wave)) continue;
    count += value.length;
    squares += value.length * misfit ** 2;
    value.forEach((observed, i) => sum += (observed - predicted.median[i]!) / sd[i]!);
  }
  return count > 0 ? { count, mean: sum / count, misfit: Math.sqrt(squares / count) } : undefined;
}
