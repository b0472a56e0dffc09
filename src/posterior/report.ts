/** What an inversion says of itself. It is stored with the posterior. */
import type { Observations } from "../observations/station-data.ts";

/** 5, 50 and 95%. */
export interface Band<T> {
  lower: T;
  median: T;
  upper: T;
}

export interface Fit extends Observations {
  predicted: Band<number[]>;
  /** The RMS of residual over stated sd, for the posterior's mean prediction. */
  misfit: number;
  /** What the stated sd is multiplied by. */
  noiseScale: Band<number>;
}

/** Shares of the draws, each beside the prior's. */
export interface LayerReport {
  /** With a change of Vs in the kilometre about each depth. */
  interfaces: { depth: number[]; probability: number[]; prior: number[] };
  /** With each number of layers of Vs, counting the half-space but not water. */
  layers: { count: number[]; probability: number[]; prior: number[] };
  /** With a Moho. The others have NaN for it. */
  mohoProbability: number;
}

/** Kept with the station's posterior. */
export interface InversionReport {
  sampler: string;
  seed: number;
  /** R-hat of at most 1.05 and ESS of at least 200, for every quantity watched. */
  converged: boolean;
  /** Set for a linearised fit. It runs no chains, so it is never `converged`, and that is no fault. */
  approximate?: boolean;
  /** The worst of any quantity; null for chains that never moved. */
  rhat: number | null;
  ess: number | null;
  chains: number;
  /** Over all chains. */
  steps: number;
  /** By the name of the data set: a `DispersionKind`, `rf`, and `rf2`, `rf3`... for further ones. */
  fits: Record<string, Fit>;
  /** The prior's Vs by depth and its surfaces, to set beside the posterior's. */
  prior: { depth: number[]; vs: Band<number[]>; surfaces: Record<string, Band<number>> };
  /** Each chain's mean of each surface, which shows chains that sit in different modes. */
  chainMeans: Record<string, number[]>;
  /** `solved` counts the steps that reached a solver, and `restarted` the chains that the burn-in found stuck. */
  transdimensional?: LayerReport & { solved: number; restarted: number };
  warnings: string[];
}
