/** The `[prior]` and `[sampler]` tables of a run file. */
import { z } from "zod";
import { InputError } from "../errors.ts";
import { MAX_DRAWS } from "../posterior/thin.ts";
import { checkAnisotropyRanges } from "./anisotropy.ts";
import { checkOwnership } from "./transdimensional/options.ts";

const between = (low: number, high: number) => z.number().min(low).max(high);
const count = (low: number, high: number) => z.int().min(low).max(high);

/** `[lowest, highest]`, or one number for a value that is known. */
function range(low: number, high: number, more = "") {
  const error = `expected a number or [lowest, highest], within ${low} to ${high}${more}`;
  const pair = z.tuple([between(low, high), between(low, high)]).refine(([a, b]) => a <= b, { error });
  return z.union([between(low, high), pair], { error });
}

/** One range for every coefficient, or a list of `[lowest, highest]` with one for each. */
function ranges(low: number, high: number, unit = " km/s") {
  return z.union([range(low, high), z.array(range(low, high)).min(3).max(12)], {
    error: `expected [lowest, highest] within ${low} to ${high}${unit}, or a list of 3 to 12 such ranges`,
  });
}

/** A range that is not a single value. */
function span(low: number, high: number) {
  const error = `expected [lowest, highest], within ${low} to ${high}`;
  return z.tuple([between(low, high), between(low, high)], { error }).refine(([a, b]) => a < b, { error });
}

const brocher = z.literal("brocher");

const prior = z.strictObject({
  moho: range(3, 120).optional(),
  sediment: range(0, 25).optional(),
  sediment_skew: between(1, 4).optional(),
  water_depth: between(0, 11).default(0),
  sediment_top_vs: range(0.05, 4).optional(),
  sediment_bottom_vs: range(0.05, 4).optional(),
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
  sediment_vpvs: z.union([between(1.4, 10), brocher], { error: 'expected 1.4 to 10, or "brocher"' })
    .default("brocher"),
  crust_vpvs: z.union([range(1.4, 2.5), brocher], {
    error: 'expected a number or [lowest, highest] within 1.4 to 2.5, or "brocher"',
  }).optional(),
  mantle_vpvs: between(1.4, 2.5).default(1.75),
  crust_density: z.enum(["brocher", "birch"]).default("brocher"),
  mantle_density: between(2.8, 4).default(3.35),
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
  crust_xi: ranges(0.5, 2, "").optional(),
  mantle_xi: ranges(0.5, 2, "").optional(),
  // The transdimensional sampler's.
  scheme: z.enum(["attached", "independent"]).optional(),
  layers: range(1, 40).refine((given) => [given].flat().every(Number.isInteger), {
    error: "expected whole numbers",
  })
    .optional(),
  max_depth: between(30, 400).optional(),
  vs: span(0.1, 6).optional(),
  vpvs: range(1.4, 4).optional(),
  density: span(1, 4.5).optional(),
  tie_sediment: z.boolean().optional(),
  tie_error: between(0, 0.9).optional(),
});

const sampler = z.strictObject({
  kind: z.enum(["spline", "linear", "transdimensional"]).default("spline"),
  draws: count(10, MAX_DRAWS).default(1000),
  chains: count(4, 64).default(4),
  max_steps: count(1000, 1e8).optional(),
  target_rhat: between(1.001, 1.05).default(1.01),
  target_ess: between(200, 1e5).default(400),
  temperatures: count(1, 16).optional(),
  noise_scale: range(0.01, 1000).optional(),
  weighting: z.enum(["bayesian", "shen"]).default("bayesian"),
  kappa: between(0.01, 1e4).default(2.5),
  acceptance: z.enum(["all", "shen"]).default("all"),
  likelihood: z.boolean().default(true),
  // The transdimensional sampler's.
  progressive: z.boolean().optional(),
  noise_correlation: range(0, 0.99).optional(),
});

const schema = z.strictObject({ prior: prior.prefault({}), sampler: sampler.prefault({}) });

export type Options = z.output<typeof schema>;
export type PriorOptions = Options["prior"];
export type SamplerOptions = Options["sampler"];
export type Range = readonly [lowest: number, highest: number];

export function toRange(given: number | Range): Range {
  return typeof given === "number" ? [given, given] : given;
}

/** Fills in the defaults that do not depend on the data. What it returns passes the check again. */
export function checkOptions(options: unknown = {}): Options {
  const result = schema.safeParse(options);
  if (result.success) {
    checkOwnership(result.data, schema.parse({}));
    checkAnisotropyRanges(result.data.prior);
    return result.data;
  }
  const faults = result.error.issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => [[...issue.path, key].join("."), "is not a known option"])
      : [[issue.path.join(".") || "options", `is not valid: ${issue.message}`]]
  );
  throw new InputError(faults.map((fault) => fault.join(" ")).join("; "), { parameter: faults[0]![0] });
}
