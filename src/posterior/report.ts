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
  /** The chance that noise of the stated size, with any allowance for model error, would miss as widely as the draws do. */
  pValue?: number;
}

/** A reason not to trust a posterior, however well its chains mixed. */
export interface Flag {
  kind: "misfit" | "prior-edge";
  /** A data set's name, or `moho`, `sediment`, `crust_vpvs` or `mantle_vs`. */
  subject: string;
  message: string;
}

/** An H-kappa pick's times, in seconds: Ps at `x` 1, and PpPs at 2. */
export interface PickFit extends Observations {
  predicted: Band<number[]>;
  /** False if the posterior sets the pick aside. */
  followed: boolean;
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

/** Of an array that was inverted together. */
export interface LateralReport {
  cells: number;
  iterations: number;
  smoothingKm: number;
  /** About how far cells depart from their region's profile, in standard deviations of the prior. */
  lateralScale: number;
  /** Of the most probable model, by kind of data. The variance is reduced from that of the prior's mean model. */
  fits: Record<string, { misfit: number; varianceReduction: number }>;
  /** The station's own high-passed gravity in mGal, if it has a datum. */
  gravity?: { observed: number; predicted: number };
}

/** Kept with the station's posterior. */
export interface InversionReport {
  sampler: string;
  seed: number;
  /** R-hat of at most 1.05 and ESS of at least 200, for every quantity watched. */
  converged: boolean;
  /** Set for a linearised fit. It runs no chains, so only a `lateral` one is `converged`, once its steps have settled. */
  approximate?: boolean;
  /** The worst of any quantity; null for chains that never moved. */
  rhat: number | null;
  ess: number | null;
  chains: number;
  /** Over all chains. */
  steps: number;
  /** By the name of the data set: a `DispersionKind`, `rf`, and `rf2`, `rf3`... for further ones. */
  fits: Record<string, Fit>;
  /** Whether there are no `flags`. Both are absent if nothing was checked, as in an older report or with the likelihood off. */
  adequate?: boolean;
  flags?: Flag[];
  /** Picks are often wrong, so this one is kept out of `fits` and `flags`. */
  hk?: PickFit;
  /** Periods that counted for little. `residual` is observed minus fitted. */
  outliers?: { set: string; period: number; residual: number }[];
  /** The prior's Vs by depth and its surfaces, to set beside the posterior's. */
  prior: { depth: number[]; vs: Band<number[]>; surfaces: Record<string, Band<number>> };
  /** Each chain's mean of each surface, which shows chains that sit in different modes. */
  chainMeans: Record<string, number[]>;
  /** `solved` counts the steps that reached a solver, and `restarted` the chains that the burn-in found stuck. */
  transdimensional?: LayerReport & { solved: number; restarted: number };
  lateral?: LateralReport;
  /** They include the messages of `flags`. */
  warnings: string[];
}
