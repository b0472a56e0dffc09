import { z } from "zod";
import { between, count, type Options, range, ranges } from "../options.ts";

const brocher = z.literal("brocher");

export const SPLINE_OPTIONS = {
  prior: {
    sediment_skew: between(1, 4).optional(),
    sediment_top_vs: range(0.05, 4).optional(),
    sediment_bottom_vs: range(0.05, 4).optional(),
    sediment_compaction: range(0.1, 0.95).optional(),
    sediment_xi: range(0.5, 2).optional(),
    crust_step: z.union([z.boolean(), range(-1, 1)], {
      error: "expected true, false or [lowest, highest] within -1 to 1 km/s",
    }).optional(),
    crust_step_place: range(0.02, 0.98).optional(),
    crust_roughness: between(0, 10).optional(),
    mantle_roughness: between(0, 10).optional(),
    crust_vs: ranges(1, 5.5).optional(),
    mantle_vs: ranges(3, 6).optional(),
    deep_vs: range(3.5, 6).default([4.3, 5]),
    crust_splines: count(3, 12).optional(),
    mantle_splines: count(3, 12).optional(),
    reference: z.strictObject({
      sediment: between(0, 12),
      moho: between(5, 95),
      sediment_vs: z.tuple([between(0.1, 3.5), between(0.1, 3.5)]),
      crust_vs: z.array(between(2, 4.6)).min(3).max(12),
      mantle_vs: z.array(between(3.8, 5)).min(3).max(12),
    }).optional(),
    sediment_increasing: z.boolean().default(true),
    crust_monotonic: z.boolean().optional(),
    crust_max_drop: between(0, 5).default(0.4),
    positive_jumps: z.boolean().default(true),
    mantle_top_increasing: z.boolean().default(false),
    max_vs: between(4, 7).default(4.9),
    sediment_vpvs: z.union([range(1.4, 10), brocher], {
      error: 'expected a number or [lowest, highest] within 1.4 to 10, or "brocher"',
    }).optional(),
    crust_vpvs: z.union([range(1.4, 2.5), brocher], {
      error: 'expected a number or [lowest, highest] within 1.4 to 2.5, or "brocher"',
    }).optional(),
    mantle_vpvs: between(1.4, 2.5).default(1.75),
    mantle_density: between(2.8, 4).default(3.35),
    crust_xi: ranges(0.5, 2, "").optional(),
    mantle_xi: ranges(0.5, 2, "").optional(),
  },
  sampler: {
    weighting: z.enum(["bayesian", "shen"]).default("bayesian"),
    model_error: between(0, 10).optional(),
    outliers: z.boolean().optional(),
    kappa: between(0.01, 1e4).default(2.5),
    acceptance: z.enum(["all", "shen"]).default("all"),
  },
};

export type PriorOptions = Options<typeof SPLINE_OPTIONS>["prior"];
export type SamplerOptions = Options<typeof SPLINE_OPTIONS>["sampler"];
