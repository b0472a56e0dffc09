import type { InversionReport } from "../posterior/report.ts";
import type { Column } from "./columns.ts";
import type { Verdict } from "../numerics/diagnostics.ts";

export function mixingWarnings(
  { converged, rhat, ess, worst }: Verdict,
  means: Record<string, number[]>,
): string[] {
  if (converged) return [];
  if (rhat === null) return ["Not converged: a chain never moved, so R-hat is undefined."];
  const warnings = [
    `Not converged: R-hat is ${rhat.toFixed(3)} (for ${worst}) and ESS is ${Math.floor(ess!)}. ` +
    "Raise sampler.max_steps, or narrow the prior.",
  ];
  if (rhat <= 1.1) return warnings;
  const lists = Object.entries(means).map(([name, list]) =>
    `${name} ${list.map((mean) => mean.toFixed(1)).join(", ")} km`
  );
  return [
    ...warnings,
    `The chains may be in different modes (their means: ${
      lists.join("; ")
    }). All are kept, but the share of the ` +
    "draws in each mode is not its probability.",
  ];
}

/** Two modes that the chains did cross between: a quarter of the 90% interval that holds almost no draws. */
export function modeWarnings(columns: Column[]): string[] {
  const moho = Float64Array.from(columns, ({ surfaces }) => surfaces.moho!).sort(), count = moho.length;
  const edge = Math.ceil(0.05 * count), few = Math.ceil(0.03 * count);
  const least = 0.25 * (moho[count - edge]! - moho[edge]!);
  for (let i = edge; count >= 200 && i + few < count - edge; i++) {
    if (moho[i + few]! - moho[i]! <= least) continue;
    const [shallow, deep] = [moho[i >> 1]!, moho[(i + few + count) >> 1]!].map((depth) => depth.toFixed(1));
    return [
      `The Moho has more than one mode, near ${shallow} and ${deep} km. Its mean may lie between them.`,
    ];
  }
  return [];
}

export function pickWarnings(hk: InversionReport["hk"]): string[] {
  if (!hk || hk.followed) return [];
  const times = (list: number[]): string => list.map((seconds) => seconds.toFixed(1)).join(" and ");
  return [
    `The H-kappa pick is set aside: it has ${
      hk.x.map((phase) => phase === 1 ? "Ps" : "PpPs").join(" and ")
    } at ` +
    `${times(hk.value)} s, and the posterior at ${times(hk.predicted.median)} s.`,
  ];
}
