/** An inversion's report, as a station's answer gives it. */
import { z } from "@hono/zod-openapi";
import type { InversionReport } from "../posterior/report.ts";
import { numbers, value } from "./answer-fields.ts";

export const convergence = {
  converged: z.boolean().describe("R-hat of at most 1.05 and ESS of at least 200."),
  rhat: value,
  ess: value,
};
export const adequacy = {
  adequate: z.boolean().optional().describe("Whether there are no flags. Absent if it was not checked."),
  flags: z.array(
    z.object({ kind: z.enum(["misfit", "prior-edge"]), subject: z.string(), message: z.string() }),
  )
    .optional().describe(
      "Data that the model cannot predict, and limits of the prior that the posterior piles against.",
    ),
};

function band<T extends z.ZodType>(of: T): z.ZodObject<Record<"lower" | "median" | "upper", T>> {
  return z.object({ lower: of, median: of, upper: of }).describe("5, 50 and 95%.");
}

export const Inversion = z.object({
  sampler: z.string(),
  seed: z.number(),
  ...convergence,
  ...adequacy,
  chains: z.int(),
  steps: z.int(),
  fits: z.record(
    z.string(),
    z.object({
      x: numbers.describe("Period or time, in seconds."),
      value: numbers,
      sd: numbers,
      predicted: band(numbers),
      misfit: z.number().describe("The RMS of residual over standard deviation."),
      noiseScale: band(z.number()),
      pValue: z.number().optional().describe("Of the posterior predictive check. Under 0.01 is flagged."),
    }),
  ),
  hk: z.object({
    x: numbers.describe("1 for Ps, and 2 for PpPs."),
    value: numbers.describe("Seconds behind the direct P wave."),
    sd: numbers,
    predicted: band(numbers),
    followed: z.boolean().describe("False if the posterior sets the pick aside."),
  }).optional().describe("An H-kappa pick."),
  outliers: z.array(z.object({ set: z.string(), period: z.number(), residual: z.number() })).optional()
    .describe("Periods that counted for little. A residual is observed minus fitted."),
  prior: z.object({ depth: numbers, vs: band(numbers), surfaces: z.record(z.string(), band(z.number())) }),
  chainMeans: z.record(z.string(), numbers),
  transdimensional: z.object({
    interfaces: z.object({ depth: numbers, probability: numbers, prior: numbers })
      .describe("The share of draws with a change of Vs in the kilometre about each depth."),
    layers: z.object({ count: numbers, probability: numbers, prior: numbers }),
    mohoProbability: z.number().describe("The share of draws that have a Moho."),
    solved: z.int().describe("The steps that reached a solver."),
    restarted: z.int().describe("The chains that the burn-in found stuck."),
  }).optional(),
  warnings: z.array(z.string()),
}).openapi("Inversion") satisfies z.ZodType<InversionReport>;
