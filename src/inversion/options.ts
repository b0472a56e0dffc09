/** The options of a run file's `[prior]` and `[sampler]` tables that every sampler takes, and ways to declare more. */
import { z } from "zod";
import { MAX_DRAWS } from "../posterior/thin.ts";

export const between = (low: number, high: number) => z.number().min(low).max(high);
export const count = (low: number, high: number) => z.int().min(low).max(high);

/** `[lowest, highest]`, or one number for a value that is known. */
export function range(low: number, high: number, more = "") {
  const error = `expected a number or [lowest, highest], within ${low} to ${high}${more}`;
  const pair = z.tuple([between(low, high), between(low, high)]).refine(([a, b]) => a <= b, { error });
  return z.union([between(low, high), pair], { error });
}

/** One range for every coefficient, or a list of `[lowest, highest]` with one for each. */
export function ranges(low: number, high: number, unit = " km/s") {
  return z.union([range(low, high), z.array(range(low, high)).min(3).max(12)], {
    error: `expected [lowest, highest] within ${low} to ${high}${unit}, or a list of 3 to 12 such ranges`,
  });
}

/** A range that is not a single value. */
export function span(low: number, high: number) {
  const error = `expected [lowest, highest], within ${low} to ${high}`;
  return z.tuple([between(low, high), between(low, high)], { error }).refine(([a, b]) => a < b, { error });
}

export const SHARED_OPTIONS = {
  prior: {
    moho: range(3, 120).optional(),
    sediment: range(0, 25).optional(),
    water_depth: between(0, 11).default(0),
    crust_density: z.enum(["brocher", "birch"]).default("brocher"),
    spherical: z.boolean().default(true),
    attenuation: z.boolean().default(true),
    reference_period: between(0.01, 1000).default(1),
    q: z.strictObject({
      sediment: between(5, 1e6).default(80),
      crust: between(5, 1e6).default(600),
      lithosphere: between(5, 1e6).default(600),
      asthenosphere: between(5, 1e6).default(80),
      deep: between(5, 1e6).default(143),
    }).prefault({}),
    anisotropy: z.boolean().optional(),
    xi: span(0.5, 2).refine(([low, high]) => low <= 1 && high >= 1, { error: "it must hold 1" }).optional(),
  },
  sampler: {
    draws: count(10, MAX_DRAWS).default(1000),
    chains: count(4, 64).default(4),
    max_steps: count(1000, 1e8).optional(),
    target_rhat: between(1.001, 1.05).default(1.01),
    target_ess: between(200, 1e5).default(400),
    temperatures: count(1, 16).optional(),
    noise_scale: range(0.01, 1000).optional(),
    likelihood: z.boolean().default(true),
  },
};

export interface OptionShapes {
  prior: z.ZodRawShape;
  sampler: z.ZodRawShape;
}

/** The shared options and a sampler's own, with the defaults filled in. */
export type Options<Own extends OptionShapes = typeof SHARED_OPTIONS> = {
  [Table in keyof OptionShapes]: z.output<z.ZodObject<typeof SHARED_OPTIONS[Table] & Own[Table]>>;
};
export type Range = readonly [lowest: number, highest: number];

export function toRange(given: number | Range): Range {
  return typeof given === "number" ? [given, given] : given;
}
