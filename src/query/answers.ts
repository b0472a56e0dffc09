/** The JSON documents that queries answer with, declared once for their types and for OpenAPI. No data is null. */
import { z } from "@hono/zod-openapi";
import type { InversionReport } from "../posterior/report.ts";
import type { Statistic, Uncertainty } from "../posterior/statistics.ts";

type Fields<S extends z.ZodRawShape> = z.infer<z.ZodObject<S>>;
export type Statistics<T> = Record<Statistic, T>;
export type Value = number | null;

/** The surface that a profile or transect keeps sharp. */
export type Alignment = "moho";

export interface SurfaceAnswer<T> extends Statistics<T> {
  unit: string;
  uncertainty: Uncertainty;
  /** The rule, in words, when the surface was picked and not given. */
  picked?: string;
  /** In a profile, at the probabilities of its `quantiles`. */
  quantiles?: Value[];
  /** At a station, when `bins` is given. */
  density?: Density<Value[]> | null;
}

export interface Density<T> {
  /** One more than there are bins. */
  edges: number[];
  /** Of each bin. */
  probability: T;
}

export const value = z.number().nullable();
const values = z.array(value);
export const numbers = z.array(z.number());
export const names = z.array(z.string());
export const depth = z.union([z.number(), z.string(), z.null()]);
const depthDatum = z.enum(["surface", "sea-level"]).describe("What depth is counted from.");
const uncertainty = z.enum(["posterior+interpolation", "posterior", "interpolation", "none"])
  .describe("What the interval holds.");
const picked = z.string().optional().describe("The rule, when the Moho was picked and not given.");
const axis = z.object({
  name: z.string(),
  unit: z.string(),
  unconverged: numbers.optional(),
  method: z.string().optional(),
}).optional()
  .describe(
    "What `depth` stands for, when it is not a depth in km.",
  );
const place = { lon: z.number(), lat: z.number() };
const origin = { model: z.string(), version: z.string() };
export const bounds = z.tuple([z.number(), z.number(), z.number(), z.number()]);

const caveats = names.describe("What a reader must know before trusting the model.");
const onLattice = z.boolean().optional().describe(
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

const align = z.literal("moho").optional()
  .describe("Present when each side of the median Moho was read from the draws' own crust or mantle.");

function statistics<T extends z.ZodType>(each: T): Statistics<T> {
  return { mean: each, sd: each, median: each, lower: each, upper: each };
}

function surfaces<T>(each: z.ZodType<T>): z.ZodType<Record<string, SurfaceAnswer<T>>> {
  const asked = {
    quantiles: values.optional(),
    density: z.object({ edges: numbers, probability: values }).nullish(),
  };
  return z.record(
    z.string(),
    z.object({ ...statistics(each), unit: z.string(), uncertainty, picked, ...asked }),
  );
}

export const Point = z.object({ ...header, ...place, depth, ...statistics(value), nearestStationKm: value })
  .openapi("Point");

export const Points = z.object({
  ...header,
  lon: numbers,
  lat: numbers,
  depth: z.array(depth),
  ...statistics(values),
  nearestStationKm: values,
}).openapi("Points");

const profile = {
  ...header,
  ...place,
  /** Empty, like the statistics, when the model holds surfaces alone. */
  depth: numbers,
  ...statistics(values),
  surfaces: surfaces(value),
  quantiles: z.object({ probability: numbers, values: z.array(values).describe("`[probability][depth]`") })
    .optional(),
  nearestStationKm: value,
};

export const Profile = z.object({ ...profile, align }).openapi("Profile");

export const Transect = z.object({
  ...header,
  align,
  /** Evenly spaced, with each vertex and the end added. */
  distance: numbers.describe("Kilometres along the line."),
  lon: numbers,
  lat: numbers,
  /** Empty for a variable that has no depth: see `surfaces`. */
  depth: numbers,
  ...statistics(z.array(values).describe("`[sample][depth]`")),
  vertices: numbers.describe("The distance of each vertex."),
  surfaces: surfaces(values),
  /** `distance` is kilometres along the line, and `offset` kilometres from it. */
  stations: z.array(z.object({ id: z.string(), ...place, distance: z.number(), offset: z.number() })),
}).openapi("Transect");

const convergence = {
  converged: z.boolean().describe("R-hat of at most 1.05 and ESS of at least 200."),
  rhat: value,
  ess: value,
};
const adequacy = {
  adequate: z.boolean().optional().describe("Whether there are no flags. Absent if it was not checked."),
  flags: z.array(
    z.object({ kind: z.enum(["misfit", "prior-edge"]), subject: z.string(), message: z.string() }),
  )
    .optional().describe(
      "Data that the model cannot predict, and limits of the prior that the posterior piles against.",
    ),
};
const inVolume = z.boolean().describe("False if the station is left out because it did not converge.")
  .optional();

function band<T extends z.ZodType>(of: T): z.ZodObject<Record<"lower" | "median" | "upper", T>> {
  return z.object({ lower: of, median: of, upper: of }).describe("5, 50 and 95%.");
}

const Inversion = z.object({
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

/** A station's own posterior, with no interpolation. */
export const Station = z.object({
  ...profile,
  id: z.string(),
  elevation: value,
  /** 0 when the source gave none. */
  draws: z.int(),
  /** When `bins` is given. Null if the station states no error. */
  density: z.object({ edges: numbers, probability: z.array(values).describe("`[depth][bin]`") }).nullish(),
  /** For a posterior that Lithoscope computed. Its bands are 90% intervals, whatever the `level`. */
  inversion: Inversion.optional(),
  inVolume,
})
  .openapi("Station");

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
      /** These and `inVolume` are given for a posterior that Lithoscope computed. */
      ...z.object(convergence).partial().shape,
      ...adequacy,
      inVolume,
    }),
  })),
}).openapi("Stations");

export const Model = z.object({
  /** The same as `model`. */
  id: z.string(),
  ...origin,
  title: z.string(),
  credit: z.string().nullable(),
  caveats,
  synthetic: z.boolean(),
  createdAt: z.string(),
  bounds: bounds.describe("West, south, east, north. Across the antimeridian, west is greater than east."),
  /** Null when the model holds surfaces alone. */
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
  /** `grid` for a model that is served on its own nodes. */
  method: z.string(),
  step: z.number().describe("Degrees between nodes."),
  /** The rule that picks a Moho when a query names none. */
  pick: z.string().nullable(),
  /** Of the default variable. */
  uncertainty,
}).openapi("Model");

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
}).openapi("Version");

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

const setting = z.union([z.string(), z.number(), z.null()]);
const Change = z.object({
  changed: z.int().describe("How many values, one a node and depth, differ."),
  /** 0 when none differ. */
  rms: value.describe("Of the values that differ."),
  /** `to` minus `from`. */
  largest: z.object({ change: value, from: value, to: value, lon: z.number(), lat: z.number(), depth: value })
    .nullable(),
});

/** The change of the mean, with that of the standard deviation beside it. */
const VariableChange = Change.extend({
  unit: z.string(),
  sd: Change,
  /** Values that only `to`, or only `from`, has. */
  gained: z.int(),
  lost: z.int(),
  /** Blocks of nodes that the versions share, and that were not read. */
  sharedBlocks: z.int(),
});

export const Diff = z.object({
  model: z.string(),
  from: z.string(),
  to: z.string(),
  stations: z.object({ added: names, removed: names, changed: names }),
  /** Only those that differ. */
  settings: z.record(z.string(), z.object({ from: setting, to: setting })),
  variables: z.record(z.string(), VariableChange),
  variablesAdded: names,
  variablesRemoved: names,
  /** What limits the comparison. */
  warnings: names,
}).openapi("VersionDiff");

export const Rollback = z.object({
  ...origin,
  /** What was served before. */
  previous: z.string(),
  restored: z.boolean(),
  /** Stations whose posterior was deleted. */
  discarded: names,
  cancelledJobs: names,
  warnings: names,
});

export const Pruning = z.object({
  model: z.string(),
  retention: z.object({ keepVersions: z.int(), keepDays: z.number() }),
  dryRun: z.boolean(),
  /** Newest first. In a dry run, those that would go. */
  removed: names,
  kept: names,
});

export type AnswerHeader = Fields<typeof header> & { align?: Alignment };
export type PointAnswer = z.infer<typeof Point>;
export type PointsAnswer = z.infer<typeof Points>;
export type ProfileAnswer = z.infer<typeof Profile>;
export type TransectAnswer = z.infer<typeof Transect>;
export type TransectStation = TransectAnswer["stations"][number];
export type StationAnswer = Omit<z.infer<typeof Station>, "inversion"> & { inversion?: InversionReport };
export type StationsAnswer = z.infer<typeof Stations>;
export type ModelAnswer = z.infer<typeof Model>;
export type VersionSummary = z.infer<typeof Version>;
export type ValidationScore = Fields<typeof score>;
export type ValidationAnswer = z.infer<typeof Validation>;
export type ValidationScope = ValidationAnswer["scope"];
/** The part of a report that is computed. */
export type CrossValidation = Omit<ValidationAnswer, "scope" | "caveats" | "onLattice">;
export type Change = z.infer<typeof Change>;
export type VariableDiff = z.infer<typeof VariableChange>;
export type VersionDiff = z.infer<typeof Diff>;
export type RollbackResult = z.infer<typeof Rollback>;
export type PruneResult = z.infer<typeof Pruning>;
