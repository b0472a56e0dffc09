/**
 * Inverts synthetic times through known anisotropy, and scores its 2ψ terms at the nodes and averaged over discs.
 *
 *     deno run -A scripts/checks/tomography-anisotropy.ts
 */
import { mean, range } from "d3-array";
import { RADIANS } from "../../src/geo/sphere.ts";
import { nodePosition } from "../../src/tomography/lattice.ts";
import { runChain } from "../../src/tomography/transdimensional/chain.ts";
import { poseProblem } from "../../src/tomography/transdimensional/method.ts";
import { summariseChains } from "../../src/tomography/transdimensional/summary.ts";
import { syntheticPaths } from "./synthetic-paths.ts";

const STEP = 0.4;

/** Constant over a pixel, unrelated between pixels, and of unit variance. */
function speckle(lon: number, lat: number, term: number): number {
  const hash = 43758.5453 *
    Math.sin(12.9898 * Math.round(lon / STEP) + 78.233 * Math.round(lat / STEP) + term);
  return 3.46 * (hash - Math.floor(hash) - 0.5);
}

for (const [smooth, rough] of [[1.5, 0], [1.5, 1.5], [0, 0]] as const) {
  const truth = (lon: number, lat: number, term: number): number =>
    smooth * (term ? Math.sin((lat - 40) / 2) : Math.cos((lon - 176) / 2.5)) +
    rough * speckle(lon, lat, term);
  const paths = syntheticPaths(
    (lon, lat, azimuth) =>
      3.5 * (1 + 0.04 * Math.sin(1.5 * lon) * Math.sin(1.5 * lat)) /
      (1 - (truth(lon, lat, 0) * Math.cos(2 * azimuth) + truth(lon, lat, 1) * Math.sin(2 * azimuth)) / 100),
    { stations: 50, noise: (_, random) => random.normal(0, 0.3) },
  );
  const problem = poseProblem(paths, { step: STEP, steps: 120_000, chains: 4 });
  const { map, report } = summariseChains(
    problem,
    range(4).map((index) => runChain(problem, index)),
  );
  const places = range(map.mean.length).filter((node) => map.mean[node]! > 0).map((node) => {
    const [lon, lat] = nodePosition(map.lattice, node);
    return { node, lon: (lon + 360) % 360, lat };
  });
  console.log(
    `${smooth}% smooth, ${rough}% rough: significant at ${report.significantAnisotropy!.toFixed(2)} of nodes`,
  );
  for (const [name, radius] of [["anisotropy", 0], ["averagedAnisotropy", 3]] as const) {
    const scores = places.flatMap(({ node, lon, lat }) => {
      const disc = places.filter((other) =>
        Math.hypot((other.lon - lon) * Math.cos(lat * RADIANS), other.lat - lat) <= radius * STEP + 1e-5
      );
      return map[name]!.map((plane, term) => ({
        miss: plane.mean[node]! - mean(disc, (other) => truth(other.lon, other.lat, term))!,
        sd: plane.sd![node]!,
        jump: plane.mean[node + 1]! - plane.mean[node]!,
      }));
    });
    const rms = (of: "miss" | "jump"): string =>
      Math.sqrt(mean(scores, (score) => score[of] ** 2)!).toFixed(2);
    const held = mean(scores, ({ miss, sd }) => Number(Math.abs(miss) < 1.645 * sd))!.toFixed(2);
    console.log(
      `  ${name}: error ${rms("miss")}, between neighbours ${rms("jump")}, inside the 90% interval ${held}`,
    );
  }
}
