/** Models as the draws of a posterior, and as the summary of a prior. */
import type { Posterior, ProfileDraws } from "../posterior/posterior.ts";
import type { InversionReport } from "../posterior/report.ts";
import { band, bands } from "./fits.ts";

function byName<T>(names: object, make: (name: string) => T): Record<string, T> {
  return Object.fromEntries(Object.keys(names).map((name) => [name, make(name)]));
}

export function toDraws(columns: Column[]): Pick<Posterior, "profiles" | "surfaces"> {
  const profile = (name: string): ProfileDraws => {
    const lines = columns.map(({ profiles }) => profiles[name]!);
    const offsets = new Uint32Array(lines.length + 1);
    lines.forEach(({ depth }, i) => offsets[i + 1] = offsets[i]! + depth.length);
    const depth = new Float32Array(offsets.at(-1)!), value = depth.slice();
    lines.forEach((line, i) => {
      depth.set(line.depth, offsets[i]);
      value.set(line.value, offsets[i]);
    });
    return { kind: "draws", offsets, depth, value };
  };
  return {
    profiles: byName(columns[0]!.profiles, profile),
    surfaces: byName(columns[0]!.surfaces, (name) => ({
      kind: "draws" as const,
      value: Float32Array.from(columns, ({ surfaces }) => surfaces[name]!),
    })),
  };
}

/** The value of a polyline, taking the deeper one at a discontinuity. */
export function valueAt({ depth, value }: Column["profiles"][string], at: number): number {
  const below = depth.findIndex((vertex) => vertex > at), above = below - 1;
  if (below < 0) return value.at(-1)!;
  return value[above]! +
    (value[below]! - value[above]!) * (at - depth[above]!) / (depth[below]! - depth[above]!);
}

export function summarisePrior(columns: Column[]): InversionReport["prior"] {
  const bottom = columns[0]!.profiles.vs!.depth.at(-1)!, depth: number[] = [];
  for (let at = 0; at <= bottom; at += at < 10 ? 1 : at < 80 ? 2.5 : 10) depth.push(at);
  return {
    depth,
    vs: bands(depth.map((at) => columns.map(({ profiles }) => valueAt(profiles.vs!, at)))),
    surfaces: byName(columns[0]!.surfaces, (name) => band(columns.map(({ surfaces }) => surfaces[name]!))),
  };
}

export function chainMeans(chains: Column[][]): InversionReport["chainMeans"] {
  return byName(
    chains[0]![0]!.surfaces,
    (name) =>
      chains.map((chain) => chain.reduce((sum, { surfaces }) => sum + surfaces[name]!, 0) / chain.length),
  );
}

/** One model as it is reported. */
export interface Column {
  /** Polylines, by variable. */
  profiles: Record<string, { depth: number[]; value: number[] }>;
  surfaces: Record<string, number>;
  /** The point that gives it, from a sampler with a fixed number of parameters. */
  parameters?: Float64Array;
}
