import type { Site } from "./paths.ts";
import type { Lattice } from "./lattice.ts";

/** One source's travel-time field on a lattice, to be drawn. */
export interface FieldPicture {
  source: Site;
  /** Why the source is rejected, if it is. */
  fault?: string;
  /** The delays are from a wave of this velocity. */
  velocity: number;
  lattice: Lattice;
  times: Float32Array;
  delays: Float32Array;
  stations: (Site & { delay: number; isKept: boolean })[];
}
