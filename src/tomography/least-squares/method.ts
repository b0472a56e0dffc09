import { mean, shuffler } from "d3-array";
import { Random } from "../../numerics/random.ts";
import { fitMap, noiseScales } from "../damped-fit.ts";
import type { MapMethod, Progress } from "../method.ts";
import { lengthGroups } from "../paths.ts";
import { type MapProblem, poseMap } from "../problem.ts";
import { residualsOf, traceRays } from "../rays.ts";
import { describeFit, type MapReport, type MapResult } from "../summary.ts";
import { slownessMap } from "../velocity-map.ts";

type Report = MapReport & { roughness: number };

export const ROUGHNESSES: readonly number[] = [0.001, 0.002, 0.004, 0.008, 0.016, 0.032, 0.064, 0.128, 0.256];

/** The map whose roughness best predicts a fifth of the paths from the rest, fitted again to them all. */
export function leastSquaresMap(
  { paths, lattice, seed }: MapProblem,
  progress?: Progress,
): MapResult<Report> {
  const rays = traceRays(paths, lattice);
  const random = new Random(seed, "cross-validation"), leftOut = paths.map(() => false);
  for (const group of lengthGroups(paths).members) {
    for (const path of shuffler(() => random.uniform())([...group]).slice(0, Math.ceil(group.length / 5))) {
      leftOut[path] = true;
    }
  }
  let start: Float64Array | undefined, best = { error: Infinity, roughness: ROUGHNESSES[0]!, start };
  ROUGHNESSES.forEach((roughness, i) => {
    start = fitMap(paths, rays, { roughness, start, isLeftOut: (path) => leftOut[path]!, rounds: 2 });
    const error = mean(residualsOf(paths, rays, start).filter((_, path) => leftOut[path]), Math.abs)!;
    if (error < best.error) best = { error, roughness, start };
    progress?.(i + 1, ROUGHNESSES.length + 1);
  });
  const scales = noiseScales(paths, residualsOf(paths, rays, best.start!), (path) => leftOut[path]!);
  const map = slownessMap(rays, fitMap(paths, rays, { ...best, scales }));
  return { map, report: { ...describeFit(paths, rays, map), roughness: best.roughness } };
}

export const leastSquares: MapMethod<MapProblem, Report> = {
  hasUncertainty: false,
  pose: poseMap,
  makeMap: (problem, _, progress) => leastSquaresMap(problem, progress),
  describe: (
    { roughness },
  ) => [`Least squares with a roughness of ${roughness}, chosen by cross-validation. It has no uncertainty.`],
  warnings: (
    { roughness },
  ) => [
    roughness === ROUGHNESSES.at(-1) && "the roughest map that was tried did best. Try a smaller --step.",
  ],
};
