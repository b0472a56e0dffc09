/** How much the data narrowed the prior: 1 less the posterior's 90% width over the prior's, and no less than 0. */
import type { Posterior } from "./posterior.ts";
import { eachDepth } from "./profile-column.ts";
import { SampleSummary } from "./sample-summary.ts";
import { drawCount } from "./thin.ts";

export const NARROWING_UNITS: Record<string, string> = { vs_narrowing: "", moho_narrowing: "" };

/** NaN where the prior has no width, as in water or for a fixed Moho, and where most draws have no Moho. */
export interface Narrowing {
  depth: number[];
  vs: number[];
  moho: number;
}

/** From the draws and `inversion.prior` alone. Undefined for a posterior that lacks either. */
export function narrowingOf(posterior: Posterior): Narrowing | undefined {
  const { profiles: { vs }, surfaces: { moho }, weights } = posterior, prior = posterior.inversion?.prior;
  if (!prior || vs?.kind !== "draws") return undefined;
  const summary = new SampleSummary(drawCount(posterior), weights);
  const narrowed = (values: Float32Array | Float64Array, priorWidth: number): number => {
    if (!(priorWidth > 0) || !summary.load(values)) return NaN;
    const width = summary.quantile(0.95) - summary.quantile(0.05);
    return Number(Math.max(1 - width / priorWidth, 0).toFixed(3));
  };
  const byDepth: number[] = [], before = prior.surfaces.moho;
  eachDepth(
    vs,
    prior.depth,
    (values, i) => byDepth.push(narrowed(values, prior.vs.upper[i]! - prior.vs.lower[i]!)),
  );
  return {
    depth: prior.depth,
    vs: byDepth,
    moho: before && moho?.kind === "draws" ? narrowed(moho.value, before.upper - before.lower) : NaN,
  };
}

/** With the profile `vs_narrowing` and the surface `moho_narrowing`. They describe all the draws, and so have no error. */
export function withNarrowing(posterior: Posterior): Posterior {
  const narrowing = narrowingOf(posterior);
  if (!narrowing) return posterior;
  const { depth, vs, moho } = narrowing,
    profiles = { ...posterior.profiles },
    surfaces = { ...posterior.surfaces };
  if (vs.some(Number.isFinite)) {
    profiles.vs_narrowing = { kind: "moments", depth: Float32Array.from(depth), mean: Float32Array.from(vs) };
  }
  if (Number.isFinite(moho)) surfaces.moho_narrowing = { kind: "moments", mean: moho };
  return { ...posterior, profiles, surfaces };
}
