import type { Grid } from "../geo/grid.ts";
import type { DepthDatum } from "../posterior/posterior.ts";
import type { StationRecord } from "../posterior/summary.ts";
import type { Field } from "../volume/field.ts";
import type { Axis } from "../volume/grid-model.ts";
import type { Plan, PlanSettings } from "../volume/plan.ts";

export interface Settings extends PlanSettings {
  /** The rule that picks a Moho when the stations give none and a query names no other. */
  pick?: string;
  /** Without it, stations whose inversion did not converge are left out of the volume. */
  unconverged?: "include";
}

/** What a model says about itself. */
export interface ModelFacts {
  /** Whether it came as a grid. It then has no stations. */
  isGrid?: boolean;
  axis?: Axis;
  title: string;
  credit: string | null;
  /** Absent if none were ever given, and empty once they are cleared. */
  caveats?: string[];
  synthetic: boolean;
  depthDatum: DepthDatum;
  /** By the name of each variable and surface. */
  units: Record<string, string>;
  /** The name, such as `vsv`, of a source's only shear speed, which is served as `vs` and answers to both. */
  shearGivenAs?: string;
  settings: Settings;
}

/** All that a version records, apart from its stations and its numbers. */
export interface Manifest extends ModelFacts {
  createdAt: string;
  software: string;
  stationCount: number;
  plan: Plan;
}

/** One immutable version of a model, as queries read it. */
export interface ModelSource {
  readonly id: string;
  readonly version: string;
  readonly manifest: Manifest;
  readonly grid: Grid;
  /** A variable or surface of `manifest.plan.layers`. */
  field(name: string): Field;
  /** With those that are left out of the volume: see `usedStations`. */
  stations(): readonly StationRecord[];
}
