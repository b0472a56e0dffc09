import { z } from "zod";
import { InputError } from "../../errors.ts";
import { between, count } from "../options.ts";
import type { Sampler } from "../sampler.ts";

/** None has a default here, since that would change the digest of every other sampler's problems. */
const LATERAL_OPTIONS = {
  prior: {
    vs_percent: between(0.5, 20).optional(),
  },
  sampler: {
    boundaries: z.string().min(1).optional(),
    smoothing_km: between(0.1, 5000).optional(),
    lateral_scale: between(0.02, 3).optional(),
    sediment_scale: between(0.02, 3).optional(),
    crust_layers: count(3, 40).optional(),
    iterations: count(1, 100).optional(),
  },
};

export const DEFAULTS = {
  vs_percent: 4,
  moho: [20, 55],
  sediment: [0, 4],
  crust_layers: 9,
  iterations: 15,
  draws: 200,
} as const;

/** Shared options that have no meaning without chains, or in an isotropic model with one density law. */
export const UNUSED = {
  prior: ["anisotropy", "xi", "crust_density"],
  sampler: ["chains", "max_steps", "target_rhat", "target_ess", "temperatures", "noise_scale", "likelihood"],
} as const;

/** It is listed with the samplers for its options. fit.ts runs it. */
export const lateral: Sampler<typeof LATERAL_OPTIONS> = {
  options: LATERAL_OPTIONS,
  start() {
    throw new InputError(
      'the lateral sampler inverts an array together: give "lithoscope invert" a run file',
      {
        parameter: "sampler.kind",
      },
    );
  },
};
