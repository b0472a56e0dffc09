import type { Site } from "../observations/nodes.ts";
import type { InversionReport } from "./report.ts";

/**
 * A station's posterior.
 *
 * Every profile is a polyline in depth (km, never decreasing), linear between its points. A depth given twice is a
 * discontinuity, and the value exactly at it is the deeper one; a constant layer is therefore two points. NaN is no
 * data. Water keeps its Vs of 0 here and is masked when the profile is used.
 */
export interface Posterior extends Site {
  /** One positive weight a draw, in any scale. Absent when the draws count equally. */
  weights?: Float32Array;
  /** By lower-case variable name. Draw `i` of every profile and surface is the same sample. */
  profiles: Record<string, Profile>;
  /** By lower-case name: `moho`, `sediment`, or any other quantity that has no depth. */
  surfaces: Record<string, Surface>;
  /** For a posterior that Lithoscope computed. */
  inversion?: InversionReport;
}

export type Profile = ProfileDraws | ProfileMoments;

export interface ProfileDraws {
  kind: "draws";
  /** Draw `i` is the points from `offsets[i]` up to, not including, `offsets[i + 1]`. */
  offsets: Uint32Array;
  depth: Float32Array;
  value: Float32Array;
}

export interface ProfileMoments {
  kind: "moments";
  depth: Float32Array;
  mean: Float32Array;
  /** Absent when the source gives means alone. */
  sd?: Float32Array;
}

export type Surface = { kind: "draws"; value: Float32Array } | { kind: "moments"; mean: number; sd?: number };

/** What depth is counted from. */
export type DepthDatum = "surface" | "sea-level";

/** What a source says about itself. */
export interface SourceFacts {
  /** Set only where the source states it. */
  depthDatum?: DepthDatum;
  title?: string;
  credit?: string;
  synthetic?: boolean;
  /** The source's own name for what is now `vs`. */
  shearGivenAs?: string;
  /** What was assumed or converted, in words for the user. */
  warnings: string[];
}

/** Stations on their way into a model, with what their source says about them. */
export interface StationSet extends SourceFacts {
  stations: Posterior[];
  /** The unit of every variable and surface, after conversion: `km/s`, `g/cm3`, `km`, `%`, or "" for none. */
  units: Record<string, string>;
}
