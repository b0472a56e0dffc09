import { createHash } from "node:crypto";
import { InputError } from "../../errors.ts";
import { INVERSION_UNITS, invertStation } from "../../inversion/invert.ts";
import type { StationProblem } from "../../inversion/problem.ts";
import { checkOptions } from "../../inversion/samplers.ts";
import { withNarrowing } from "../../posterior/narrowing.ts";
import type { Posterior } from "../../posterior/posterior.ts";
import type { Store } from "../../store/store.ts";
import { storeStations } from "../import/stations.ts";
import type { PortableKind } from "../../jobs/kind.ts";

export interface ModelLabels {
  title?: string;
  credit?: string;
  caveats?: string[];
  synthetic?: boolean;
}

export interface InvertInput {
  problem: StationProblem;
  labels: ModelLabels;
  /** Whether the model is then owed a build. */
  build: boolean;
}

/** Inverts one station, and stores its posterior in the job's model. */
export const invert: PortableKind<InvertInput, InvertInput & { posterior: Posterior }> = {
  sort: "portable",
  run(input, { progress, signal }) {
    try {
      return {
        ...input,
        posterior: invertStation(input.problem, {
          signal,
          progress: (done, total) => progress("Sampling", done, total),
        }),
      };
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`station ${input.problem.id}: ${error.message}`)
        : error;
    }
  },
  finish(store, { model }, { posterior, ...input }) {
    if (model === null) throw new InputError("an invert job needs a model", { parameter: "model" });
    storeInverted(store, model, posterior, input);
    const { converged, rhat, ess, adequate } = posterior.inversion!;
    return { station: posterior.id, converged, rhat, ess, adequate };
  },
};

/** Gives the warnings of storing it. */
export function storeInverted(
  store: Store,
  model: string,
  posterior: Posterior,
  { problem, labels: { title, credit, caveats, synthetic }, build }: InvertInput,
): string[] {
  const inversion = { ...posterior.inversion!, problem: problemDigest(problem) };
  const station = withNarrowing({ ...posterior, inversion });
  const held = Object.keys({ ...station.profiles, ...station.surfaces });
  const units = Object.fromEntries(Object.entries(INVERSION_UNITS).filter(([name]) => held.includes(name)));
  return storeStations(
    store,
    model,
    { stations: [station], units, depthDatum: "surface", synthetic, warnings: [] },
    { title, credit, caveats, build },
  ).warnings;
}

/** Equal for problems that ask the same, whatever the order of their keys or the defaults that they spell out. */
export function problemDigest(problem: StationProblem): string {
  const text = JSON.stringify({ ...problem, options: checkOptions(problem.options) }, (_, value) => {
    if (typeof value === "number") return Number(value.toPrecision(12));
    const isRecord = value && typeof value === "object" && !Array.isArray(value);
    return isRecord ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1)) : value;
  });
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}
