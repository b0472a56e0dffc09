import type { Matrix } from "../../numerics/matrix.ts";
import { chiSquared } from "./likelihood.ts";
import type { Setup } from "./setup.ts";

/** The RMS misfit of one model to the surface waves and to the receiver functions, for those that there are. */
export type Misfits = number[];

/** Which models pass Shen's threshold (2014): eq. 2.9 for one kind of data, and eqs. 2.11 and 2.12 for both. */
export function passesShenThreshold(models: Misfits[]): boolean[] {
  const least = (values: number[]): number => values.reduce((a, b) => Math.min(a, b));
  const best = models[0]!.map((_, kind) => least(models.map((misfits) => misfits[kind]!)));
  if (best.length === 1) return models.map(([chi]) => chi! <= Math.max(2 * best[0]!, best[0]! + 0.5));
  const joint = models.map(([waves, rf]) => (waves! / best[0]! + rf! / best[1]!) / 2);
  const critical = least(joint) + 0.5;
  return joint.map((chi) => chi < critical);
}

export function applyShenThreshold({ space, likelihood }: Setup, models: Matrix): Matrix {
  const evaluate = likelihood.createEvaluator(), residuals = new Float64Array(likelihood.size);
  const groups = [false, true]
    .map((isRf) => likelihood.terms.filter(({ set }) => (set.kind === "rf") === isRf))
    .filter((terms) => terms.length > 0);
  if (groups.length === 0) return models;
  const passes = passesShenThreshold(models.map((x) => {
    if (evaluate(space.layers(x), residuals) === -Infinity) return groups.map(() => Infinity);
    return groups.map((terms) =>
      Math.sqrt(
        terms.reduce((sum, term) => sum + chiSquared(term, residuals), 0) /
          terms.reduce((sum, term) => sum + term.noise.count, 0),
      )
    );
  }));
  return models.filter((_, i) => passes[i]);
}
