/** Options that belong to one sampler are refused by the other, and never ignored. */
import { InputError } from "../../errors.ts";
import type { Options } from "../options.ts";

const OWN = {
  prior: ["scheme", "layers", "max_depth", "vs", "vpvs", "density", "tie_sediment", "tie_error"],
  sampler: ["progressive", "noise_correlation"],
};
const SHARED = {
  prior: [
    "moho",
    "sediment",
    "water_depth",
    "crust_density",
    "spherical",
    "attenuation",
    "reference_period",
    "q",
    "anisotropy",
    "xi",
  ],
  sampler: [
    "kind",
    "draws",
    "chains",
    "max_steps",
    "target_rhat",
    "target_ess",
    "temperatures",
    "noise_scale",
    "likelihood",
  ],
};

export function checkOwnership(options: Options, defaults: Options): void {
  const { kind } = options.sampler;
  for (const table of ["prior", "sampler"] as const) {
    const usual: Record<string, unknown> = defaults[table];
    for (const [name, value] of Object.entries(options[table])) {
      if (SHARED[table].includes(name) || JSON.stringify(value) === JSON.stringify(usual[name])) continue;
      if (OWN[table].includes(name) === (kind === "transdimensional")) continue;
      const parameter = `${table}.${name}`;
      throw new InputError(`${parameter} is not an option of the ${kind} sampler`, { parameter });
    }
  }
}
