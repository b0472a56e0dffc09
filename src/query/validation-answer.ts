/** The report of a cross-validation. */
import { z } from "@hono/zod-openapi";
import { caveats, type Fields, onLattice, origin, place, value } from "./answer-fields.ts";

/** `bias` is the mean of predicted minus held-out. Coverage is the fraction of held-out means in an interval. */
const score = { count: z.int(), rms: value, bias: value, coverage90: value, coverage50: value };

export const Validation = z.object({
  scope: z.object({ tests: z.string(), doesNotTest: z.string() }).describe(
    "What these figures mean, in words.",
  ),
  caveats: caveats.optional(),
  onLattice,
  ...origin,
  variable: z.string(),
  unit: z.string(),
  method: z.string(),
  folds: z.int(),
  stationCount: z.int(),
  ...score,
  uncovered: z.int().describe("Held-out values that the remaining stations do not cover."),
  byDepth: z.array(z.object({ depth: z.number(), ...score })),
  surfaces: z.record(z.string(), z.object({ unit: z.string(), ...score })),
  /** Stations that disagree with their neighbours, worst first. `score` is the RMS of residual over predicted sd. */
  outliers: z.array(
    z.object({ id: z.string(), ...place, score: z.number(), rms: z.number(), worstDepth: value }),
  ),
}).openapi("Validation");

export type ValidationScore = Fields<typeof score>;
export type ValidationAnswer = z.infer<typeof Validation>;
export type ValidationScope = ValidationAnswer["scope"];
/** The part of a report that is computed. */
export type CrossValidation = Omit<ValidationAnswer, "scope" | "caveats" | "onLattice">;
