/**
 * Holds out a tenth of a file's paths, and predicts them from the transdimensional map, as it is served, and from
 * least-squares maps of every roughness:
 *
 *     deno run -A scripts/checks/tomography-held-out.ts PATHS [STEPS] [CHAINS] [SPLIT_SEED] [--isotropic | --cells-only]
 */
import process from "node:process";
import { deviation, least, mean, median, range } from "d3-array";
import { ROUGHNESSES } from "../../src/tomography/least-squares/method.ts";
import { runChain } from "../../src/tomography/transdimensional/chain.ts";
import { fitMap } from "../../src/tomography/damped-fit.ts";
import { traceRays } from "../../src/tomography/rays.ts";
import { poseProblem } from "../../src/tomography/transdimensional/method.ts";
import { summariseChains } from "../../src/tomography/transdimensional/summary.ts";
import { mapResiduals, slownessMap, type VelocityMap } from "../../src/tomography/velocity-map.ts";
import { readText } from "../../src/formats/table/read-text.ts";
import { readPaths } from "../../src/formats/observations/paths.ts";
import { Random } from "../../src/numerics/random.ts";

const MEASURES: Record<string, (errors: Float64Array) => number> = {
  rms: (errors) => Math.sqrt(mean(errors, (error) => error ** 2)!),
  mean: (errors) => mean(errors, Math.abs)!,
  median: (errors) => median(errors, Math.abs)!,
};

const [file, steps, chains, seed] = Deno.args.filter((word) => !word.startsWith("--"));
const [all] = readPaths(await readText(file!), file!, {}, []).values();
const random = new Random(Number(seed ?? 1), "held out"), isHeld = all!.map(() => random.uniform() < 0.1);
const [held, paths] = [all!.filter((_, i) => isHeld[i]), all!.filter((_, i) => !isHeld[i])];
const problem = poseProblem(paths, {
  steps: Number(steps) || undefined,
  chains: Number(chains) || undefined,
  isotropic: Deno.args.includes("--isotropic"),
  cellsOnly: Deno.args.includes("--cells-only"),
});
const rays = traceRays(paths, problem.lattice), heldRays = traceRays(held, problem.lattice);
const cpuSeconds = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
console.log(
  `${paths.length} paths fitted, ${held.length} held out, ${rays.nodes.length} nodes. Errors in seconds.`,
);

function score(name: string, map: VelocityMap): Float64Array {
  const errors = mapResiduals(map, held, heldRays);
  const figures = Object.entries(MEASURES).map(([key, measure]) => `${key} ${measure(errors).toFixed(4)}`);
  console.log(name.padEnd(32), figures.join("  "));
  return errors;
}

let start: Float64Array | undefined;
const rivals = ROUGHNESSES.map((roughness) => {
  start = fitMap(paths, rays, { roughness, start });
  return score(`least squares, roughness ${roughness}`, slownessMap(rays, start));
});
const ensemble = range(problem.chains).map((index) => {
  const before = cpuSeconds(), chain = runChain(problem, index, undefined, rays);
  console.log(`chain ${index + 1}: ${(cpuSeconds() - before).toFixed(1)} s of CPU time`);
  return chain;
});
const { map, report } = summariseChains(problem, ensemble, rays);
const errors = score("transdimensional mean", map);
if (map.anisotropy) score("  without its anisotropy", { ...map, anisotropy: undefined });

console.log(
  "Minus the best least-squares map by each measure, with the sd from resampling the held-out paths:",
);
for (const [key, measure] of Object.entries(MEASURES)) {
  const rival = least(rivals, measure)!;
  const resampled = range(200).map(() => {
    const picks = errors.map(() => random.uint32() % errors.length);
    return measure(picks.map((path) => errors[path]!)) - measure(picks.map((path) => rival[path]!));
  });
  console.log(
    `  ${key} ${(measure(errors) - measure(rival)).toFixed(4)} +- ${deviation(resampled)!.toFixed(4)}`,
  );
}
console.log(JSON.stringify(report.sampling));
