/** The fields that the answers share. No data is null. */
import { z } from "@hono/zod-openapi";

export type Fields<S extends z.ZodRawShape> = z.infer<z.ZodObject<S>>;

export const value = z.number().nullable();
export const values = z.array(value);
export const numbers = z.array(z.number());
export const names = z.array(z.string());
export const depth = z.union([z.number(), z.string(), z.null()]);
export const depthDatum = z.enum(["surface", "sea-level"]).describe("What depth is counted from.");
export const uncertainty = z.enum(["posterior+interpolation", "posterior", "interpolation", "none"])
  .describe("What the interval holds.");
export const picked = z.string().optional().describe("The rule, when the Moho was picked and not given.");
export const axis = z.object({
  name: z.string(),
  unit: z.string(),
  unconverged: numbers.optional(),
  method: z.string().optional(),
}).optional()
  .describe(
    "What `depth` stands for, when it is not a depth in km.",
  );
export const place = { lon: z.number(), lat: z.number() };
export const origin = { model: z.string(), version: z.string() };
export const bounds = z.tuple([z.number(), z.number(), z.number(), z.number()]);

export const caveats = names.describe("What a reader must know before trusting the model.");
export const onLattice = z.boolean().optional().describe(
  "True when the model's stations are the nodes of a lattice.",
);

export const header = {
  ...origin,
  variable: z.string(),
  unit: z.string(),
  level: z.number(),
  uncertainty,
  depthDatum,
  axis,
  synthetic: z.boolean().optional().describe("True when the model is not of the real Earth."),
  /** Those of a subtracted model start with its id. */
  caveats: caveats.optional(),
  onLattice,
  picked,
  minus: z.string().optional().describe("`id@version` of the model that was subtracted."),
};
