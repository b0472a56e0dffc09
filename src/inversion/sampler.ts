/** What a sampler is given and what it gives back. samplers.ts lists them. */
import type { Verdict } from "../numerics/diagnostics.ts";
import type { Random } from "../numerics/random.ts";
import type { InversionReport } from "../posterior/report.ts";
import type { Limits } from "./adequacy.ts";
import type { Column } from "./columns.ts";
import type { DataSet } from "./data-sets.ts";
import type { Options, OptionShapes } from "./options.ts";

/** A checked problem. Every thread makes its own from the same plain data. */
export interface Station<Own extends OptionShapes> {
  options: Options<Own>;
  sets: DataSet[];
  /** The stream for one purpose, fixed by the seed and the station's id. */
  random(purpose: string): Random;
}

export interface Sampler<Own extends OptionShapes> {
  /** Those beyond the shared ones. Any other sampler's are refused. */
  options: Own;
  /** For a server's limits: how many of its steps cost one of the spline sampler's, and a default budget that is large enough to count. */
  cost?: { cheapness: number; stepsAChain: number };
  start(station: Station<Own>): Run;
}

/** The parts that threads can share. Orders and replies are plain data. */
export interface Run {
  chains: number;
  createChain(index: number): { obey(order: unknown): unknown };
  /** Yields an order for every chain, with the steps done and allowed, and is given each chain's reply. */
  schedule(): Generator<{ order: unknown; done: number; total: number }, Findings, never[]>;
}

/** `warnings` are the sampler's own. Those about mixing, modes and fits are added to them. */
export interface Findings extends
  Pick<
    InversionReport,
    | "steps"
    | "fits"
    | "prior"
    | "chainMeans"
    | "warnings"
    | "approximate"
    | "transdimensional"
    | "hk"
    | "outliers"
  > {
  draws: Column[];
  verdict: Verdict;
  /** Draws of the prior, and its ranges, to tell whether the posterior piles against one. */
  bounds: { draws: Column[]; limits: Limits };
}
