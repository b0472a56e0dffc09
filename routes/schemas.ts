/** The answers as OpenAPI describes them. `satisfies` keeps each in step with the type that its query returns. */
import { z } from "@hono/zod-openapi";
import type * as Answers from "../src/query/answers.ts";
import { SLICE_STATS } from "../src/query/slice-view.ts";
import type { Legend as LegendAnswer } from "../tiles/legend.ts";

const value = z.number().nullable();
const values = z.array(value);
const numbers = z.array(z.number());
const names = z.array(z.string());
const depth = z.union([z.number(), z.string(), z.null()]);
const depthDatum = z.enum(["surface", "sea-level"]).describe("What depth is counted from.");
const uncertainty = z.enum(["posterior+interpolation", "posterior", "interpolation", "none"])
  .describe("What the interval holds.");
const picked = z.string().optional().describe("The rule, when the Moho was picked and not given.");
const axis = z.object({ name: z.string(), unit: z.string(), unconverged: numbers.optional() }).optional()
  .describe(
    "What `depth` stands for, when it is not a depth in km.",
  );
const place = { lon: z.number(), lat: z.number() };
const origin = { model: z.string(), version: z.string() };
const bounds = z.tuple([z.number(), z.number(), z.number(), z.number()]);

const caveats = names.describe("What a reader must know before trusting the model.");
const onLattice = z.boolean().optional().describe(
  "True when the model's stations are the nodes of a lattice.",
);

const header = {
  ...origin,
  variable: z.string(),
  unit: z.string(),
  level: z.number(),
  uncertainty,
  depthDatum,
  axis,
  synthetic: z.boolean().optional().describe("True when the model is not of the real Earth."),
  caveats: caveats.optional(),
  onLattice,
  picked,
  minus: z.string().optional().describe("`id@version` of the model that was subtracted."),
};

const align = z.literal("moho").optional()
  .describe("Present when each side of the median Moho was read from the draws' own crust or mantle.");

function statistics<T extends z.ZodType>(each: T): Answers.Statistics<T> {
  return { mean: each, sd: each, median: each, lower: each, upper: each };
}

function surfaces<T>(each: z.ZodType<T>): z.ZodType<Record<string, Answers.SurfaceAnswer<T>>> {
  const asked = {
    quantiles: values.optional(),
    density: z.object({ edges: numbers, probability: values }).nullish(),
  };
  return z.record(
    z.string(),
    z.object({ ...statistics(each), unit: z.string(), uncertainty, picked, ...asked }),
  );
}

export const Problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  parameter: z.string().optional().describe("The parameter or body field at fault."),
}).openapi("Problem");

export const Point = z.object({ ...header, ...place, depth, ...statistics(value), nearestStationKm: value })
  .openapi("Point") satisfies z.ZodType<Answers.PointAnswer>;

export const Points = z.object({
  ...header,
  lon: numbers,
  lat: numbers,
  depth: z.array(depth),
  ...statistics(values),
  nearestStationKm: values,
}).openapi("Points") satisfies z.ZodType<Answers.PointsAnswer>;

const profile = {
  ...header,
  ...place,
  depth: numbers,
  ...statistics(values),
  surfaces: surfaces(value),
  quantiles: z.object({ probability: numbers, values: z.array(values).describe("`[probability][depth]`") })
    .optional(),
  nearestStationKm: value,
};

export const Profile = z.object({ ...profile, align }).openapi("Profile") satisfies z.ZodType<
  Answers.ProfileAnswer
>;

function band<T extends z.ZodType>(of: T): z.ZodObject<Record<"lower" | "median" | "upper", T>> {
  return z.object({ lower: of, median: of, upper: of }).describe("5, 50 and 95%.");
}

const convergence = {
  converged: z.boolean().describe("R-hat of at most 1.05 and ESS of at least 200."),
  rhat: value,
  ess: value,
};
const inVolume = z.boolean().describe("False if the station is left out because it did not converge.")
  .optional();

const Inversion = z.object({
  sampler: z.string(),
  seed: z.number(),
  ...convergence,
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
    }),
  ),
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
}).openapi("Inversion");

export const Station = z.object({
  ...profile,
  id: z.string(),
  elevation: value,
  draws: z.int(),
  density: z.object({ edges: numbers, probability: z.array(values).describe("`[depth][bin]`") }).nullish(),
  inversion: Inversion.optional(),
  inVolume,
})
  .openapi("Station") satisfies z.ZodType<Answers.StationAnswer>;

export const Transect = z.object({
  ...header,
  align,
  distance: numbers.describe("Kilometres along the line."),
  lon: numbers,
  lat: numbers,
  depth: numbers,
  ...statistics(z.array(values).describe("`[sample][depth]`")),
  vertices: numbers.describe("The distance of each vertex."),
  surfaces: surfaces(values),
  stations: z.array(z.object({ id: z.string(), ...place, distance: z.number(), offset: z.number() })),
}).openapi("Transect") satisfies z.ZodType<Answers.TransectAnswer>;

export const Stations = z.object({
  type: z.literal("FeatureCollection"),
  ...origin,
  features: z.array(z.object({
    type: z.literal("Feature"),
    id: z.string(),
    geometry: z.object({ type: z.literal("Point"), coordinates: z.tuple([z.number(), z.number()]) }),
    properties: z.object({
      id: z.string(),
      elevation: value,
      draws: z.int(),
      variables: names,
      surfaces: names,
      ...z.object(convergence).partial().shape,
      inVolume,
    }),
  })),
}).openapi("Stations") satisfies z.ZodType<Answers.StationsAnswer>;

export const Model = z.object({
  id: z.string(),
  ...origin,
  title: z.string(),
  credit: z.string().nullable(),
  caveats,
  synthetic: z.boolean(),
  createdAt: z.string(),
  bounds: bounds.describe("West, south, east, north. Across the antimeridian, west is greater than east."),
  depthRange: z.tuple([z.number(), z.number()]).nullable(),
  depthDatum,
  axis,
  periods: z.array(z.number()).optional().describe("Of a model of periods: those that have a map."),
  variables: names.describe("Variables that take a depth."),
  surfaces: names,
  derived: names.describe("Maps computed from the profiles."),
  derivedWithPick: names.describe("Further maps that `pick` makes available."),
  defaultVariable: z.string().nullable().describe("What a query gets if it names none. Null if it must."),
  withoutUncertainty: names.describe("The variables and surfaces that have only a mean."),
  units: z.record(z.string(), z.string()),
  stationCount: z.int(),
  stationSpacingKm: z.number(),
  onLattice,
  method: z.string(),
  step: z.number().describe("Degrees between nodes."),
  pick: z.string().nullable(),
  uncertainty,
}).openapi("Model") satisfies z.ZodType<Answers.ModelAnswer>;

export const Version = z.object({
  version: z.string(),
  createdAt: z.string(),
  current: z.boolean(),
  pinned: z.boolean().describe("Whether pruning must keep it."),
  stationCount: z.int(),
  settings: z.object({
    method: z.string(),
    step: z.number().optional(),
    pick: z.string().optional(),
    unconverged: z.literal("include").optional(),
  }),
  software: z.string(),
}).openapi("Version") satisfies z.ZodType<Answers.VersionSummary>;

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
  outliers: z.array(
    z.object({ id: z.string(), ...place, score: z.number(), rms: z.number(), worstDepth: value }),
  ),
}).openapi("Validation") satisfies z.ZodType<Answers.ValidationAnswer>;

export const TileJson = z.object({
  tilejson: z.literal("3.0.0"),
  name: z.string(),
  attribution: z.string().optional(),
  scheme: z.literal("xyz"),
  tiles: names.describe("The address names the version, so its tiles never change."),
  minzoom: z.int(),
  maxzoom: z.int(),
  bounds,
  center: numbers,
  ...header,
  depth,
  stat: z.enum(SLICE_STATS),
  rescale: numbers,
  colormap_name: z.string(),
}).openapi("TileJson");

export const Legend = z.object({
  ...header,
  depth,
  stat: z.enum(SLICE_STATS),
  title: z.string(),
  min: z.number(),
  max: z.number(),
  colormap: z.string(),
  colors: names.describe("`#rrggbb`, evenly spaced from `min` to `max`."),
  ticks: numbers,
  reference: value.describe("What an anomaly is a percentage of."),
  empty: z.boolean().describe("Whether the slice has no data anywhere."),
  categories: z.array(z.object({ value: z.number(), color: z.string() })).optional().describe(
    "For a map of labels.",
  ),
}).openapi("Legend") satisfies z.ZodType<LegendAnswer>;
