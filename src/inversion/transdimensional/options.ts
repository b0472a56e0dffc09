import { z } from "zod";
import { between, type Options, range, span } from "../options.ts";

export const VORONOI_OPTIONS = {
  prior: {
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
  },
  sampler: {
    progressive: z.boolean().optional(),
    noise_correlation: range(0, 0.99).optional(),
  },
};

export type PriorOptions = Options<typeof VORONOI_OPTIONS>["prior"];
export type SamplerOptions = Options<typeof VORONOI_OPTIONS>["sampler"];
