/** The JSON documents that queries answer with. No data is null. */
import type { Bounds } from "../geo/bounds.ts";
import type { DepthDatum } from "../posterior/posterior.ts";
import type { InversionReport } from "../posterior/report.ts";
import type { Statistic, Uncertainty } from "../posterior/statistics.ts";

export type Statistics<T> = Record<Statistic, T>;
export type Value = number | null;

/** The surface that a profile or transect keeps sharp. */
export type Alignment = "moho";

export interface AnswerHeader {
  model: string;
  version: string;
  variable: string;
  unit: string;
  level: number;
  uncertainty: Uncertainty;
  depthDatum: DepthDatum;
  /** What `depth` stands for, when it is not a depth in km. */
  axis?: { name: string; unit: string };
  /** Present, and true, when the model is not of the real Earth. */
  synthetic?: boolean;
  /** The rule, in words, when the answer rests on a Moho that was picked and not given. */
  picked?: string;
  /** `id@version` of the model that was subtracted. */
  minus?: string;
  /** What the model's makers warn of. Those of a subtracted model start with its id. */
  caveats?: string[];
  /** Present, and true, in answers that mention stations, when those are the nodes of a lattice. */
  onLattice?: boolean;
  /** On a profile or transect whose values near the median Moho are those of the draws' own crust or mantle. */
  align?: Alignment;
}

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

export interface PointAnswer extends AnswerHeader, Statistics<Value> {
  lon: number;
  lat: number;
  /** A number, or the range or relative depth as text; null for a variable that has no depth. */
  depth: number | string | null;
  nearestStationKm: Value;
}

export interface PointsAnswer extends AnswerHeader, Statistics<Value[]> {
  lon: number[];
  lat: number[];
  depth: (number | string | null)[];
  nearestStationKm: Value[];
}

export interface ProfileAnswer extends AnswerHeader, Statistics<Value[]> {
  lon: number;
  lat: number;
  /** Empty, like the statistics, when the model holds surfaces alone. */
  depth: number[];
  surfaces: Record<string, SurfaceAnswer<Value>>;
  /** When asked for. `values` is `[probability][depth]`. */
  quantiles?: { probability: number[]; values: Value[][] };
  nearestStationKm: Value;
}

/** A station's own posterior, with no interpolation. */
export interface StationAnswer extends ProfileAnswer {
  id: string;
  elevation: Value;
  /** 0 when the source gave none. */
  draws: number;
  /** When `bins` is given: `[depth][bin]`, or null if the station states no error. */
  density?: Density<Value[][]> | null;
  /** For a posterior that Lithoscope computed. Its bands are 90% intervals, whatever the `level`. */
  inversion?: InversionReport;
  /** With `inversion`: false if the volume leaves the station out, because it did not converge. */
  inVolume?: boolean;
}

export interface TransectStation {
  id: string;
  lon: number;
  lat: number;
  /** Kilometres along the line. */
  distance: number;
  /** Kilometres from the line. */
  offset: number;
}

/** The statistics are `[sample][depth]`. For a variable that has no depth, `depth` is empty: see `surfaces`. */
export interface TransectAnswer extends AnswerHeader, Statistics<Value[][]> {
  /** Evenly spaced, with each vertex and the end added. */
  distance: number[];
  lon: number[];
  lat: number[];
  depth: number[];
  /** The distance of each vertex of the line. */
  vertices: number[];
  surfaces: Record<string, SurfaceAnswer<Value[]>>;
  stations: TransectStation[];
}

export interface StationsAnswer {
  type: "FeatureCollection";
  model: string;
  version: string;
  features: {
    type: "Feature";
    id: string;
    geometry: { type: "Point"; coordinates: [number, number] };
    properties: {
      id: string;
      elevation: Value;
      draws: number;
      variables: string[];
      surfaces: string[];
      /** These four are given for a posterior that Lithoscope computed. */
      converged?: boolean;
      rhat?: Value;
      ess?: Value;
      inVolume?: boolean;
    };
  }[];
}

export interface ModelAnswer {
  id: string;
  /** The same as `id`, as in every other answer. */
  model: string;
  version: string;
  title: string;
  credit: string | null;
  /** What a reader must know before trusting it. */
  caveats: string[];
  synthetic: boolean;
  createdAt: string;
  /** As in GeoJSON: across the antimeridian, west is greater than east. */
  bounds: Bounds;
  /** Null when the model holds surfaces alone. */
  depthRange: [number, number] | null;
  depthDatum: DepthDatum;
  /** What `depth` stands for, when it is not a depth in km. */
  axis?: { name: string; unit: string };
  /** Of a model of periods: those that have a map. */
  periods?: number[];
  /** Variables that take a depth. */
  variables: string[];
  surfaces: string[];
  /** Maps computed from the profiles, such as `moho_jump`. */
  derived: string[];
  /** Further derived maps that `pick` makes available. */
  derivedWithPick: string[];
  /** What a query gets if it names none. Null if it must. */
  defaultVariable: string | null;
  /** The variables and surfaces that have only a mean. */
  withoutUncertainty: string[];
  /** By the name of each variable, surface and derived map. */
  units: Record<string, string>;
  stationCount: number;
  stationSpacingKm: number;
  /** Present, and true, when the stations are the nodes of a lattice. */
  onLattice?: boolean;
  /** `grid` for a model that is served on its own nodes. */
  method: string;
  /** Degrees between nodes. */
  step: number;
  /** The rule that picks a Moho when a query names none. */
  pick: string | null;
  /** Of the default variable. */
  uncertainty: Uncertainty;
}

export interface VersionSummary {
  version: string;
  createdAt: string;
  current: boolean;
  /** Whether pruning must keep it. */
  pinned: boolean;
  stationCount: number;
  settings: { method: string; step?: number; pick?: string };
  software: string;
}

export interface ValidationScore {
  count: number;
  rms: Value;
  /** Mean of predicted minus held-out. */
  bias: Value;
  /** Fractions of held-out means inside the predicted 90% and 50% intervals. */
  coverage90: Value;
  coverage50: Value;
}

/** In words. */
export interface ValidationScope {
  tests: string;
  doesNotTest: string;
}

export interface ValidationAnswer extends CrossValidation, Pick<AnswerHeader, "caveats" | "onLattice"> {
  scope: ValidationScope;
}

/** The part of a report that is computed. */
export interface CrossValidation extends ValidationScore {
  model: string;
  version: string;
  variable: string;
  unit: string;
  method: string;
  folds: number;
  stationCount: number;
  /** Held-out values that the remaining stations do not cover, and that are therefore not scored. */
  uncovered: number;
  byDepth: (ValidationScore & { depth: number })[];
  surfaces: Record<string, ValidationScore & { unit: string }>;
  /** Stations that disagree with their neighbours, worst first. `score` is the RMS of residual over predicted sd. */
  outliers: { id: string; lon: number; lat: number; score: number; rms: number; worstDepth: Value }[];
}
