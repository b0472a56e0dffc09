/** The JSON documents that queries answer with, declared once for their types and for OpenAPI. No data is null. */
import { z } from "@hono/zod-openapi";
import type { InversionReport } from "../posterior/report.ts";
import type { Statistic, Uncertainty } from "../posterior/statistics.ts";
import {
  axis,
  bounds,
  caveats,
  depth,
  depthDatum,
  type Fields,
  header,
  names,
  numbers,
  onLattice,
  origin,
  picked,
  place,
  uncertainty,
  value,
  values,
} from "./answer-fields.ts";
import { adequacy, convergence, Inversion } from "./inversion-answer.ts";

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

const inVolume = z.boolean().describe("False if the station is left out because it did not converge.")
  .optional();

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

export type AnswerHeader = Fields<typeof header> & { align?: Alignment };
export type PointAnswer = z.infer<typeof Point>;
export type PointsAnswer = z.infer<typeof Points>;
export type ProfileAnswer = z.infer<typeof Profile>;
export type TransectAnswer = z.infer<typeof Transect>;
export type TransectStation = TransectAnswer["stations"][number];
export type StationAnswer = Omit<z.infer<typeof Station>, "inversion"> & { inversion?: InversionReport };
export type StationsAnswer = z.infer<typeof Stations>;
export type ModelAnswer = z.infer<typeof Model>;
