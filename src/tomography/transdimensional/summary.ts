import { mean, median, quantile, quantileSorted, range } from "d3-array";
import { mixing, rhatOf } from "../../numerics/diagnostics.ts";
import { PROBABILITIES } from "../../posterior/knots.ts";
import { significantShare } from "../fast-axis.ts";
import { type Rays, traceRays } from "../rays.ts";
import { describeFit, type Estimate, type MapReport, type MapResult } from "../summary.ts";
import { emptyPlane, type Plane } from "../velocity-map.ts";
import type { Chain, ChainProblem } from "./chain.ts";
import { codeUnit, type Moments } from "./draws.ts";
import type { FieldName } from "./fields.ts";
import type { VelocityPrior } from "./prior.ts";
import { STEP_KINDS } from "./step-mix.ts";

export interface ChainsReport extends MapReport {
  sampling: {
    chains: number;
    steps: number;
    converged: boolean;
    /** Over the map's nodes. Null where a chain never changed. */
    rhat: { median: number | null; p95: number | null; max: number | null };
    /** The share of nodes whose R-hat is above the limit. */
    disagreeing: number;
    /** The median over a sample of nodes. */
    ess: number;
    cells: Estimate & { most: number; byChain: number[] };
    /** The roughness of each field, as a fraction of the median slowness. */
    fields: Partial<Record<FieldName, Estimate>>;
    freedom: Estimate;
    noiseUnit: "s" | "stated sd";
    prior: VelocityPrior;
    /** Nodes whose median is in the outer twentieth of the prior's range, or beyond. */
    nodesAtLimit: number;
    acceptance: Chain["acceptance"];
  };
}

/** A map has converged if 95% of its nodes have an R-hat of at most this. */
export const RHAT_LIMIT = 1.1;
const JUDGED_NODES = 500;

export function summariseChains(
  problem: ChainProblem,
  chains: readonly Chain[],
  rays: Rays = traceRays(problem.paths, problem.lattice),
): MapResult<ChainsReport> {
  const { lattice, paths, steps, prior: { velocity: [low, high], peak, mostCells } } = problem;
  const draws = chains[0]!.cells.length, pooled = new Uint16Array(draws * chains.length);
  const plane = (): Float32Array => emptyPlane(lattice), unit = codeUnit(problem.prior);
  const map = {
    lattice,
    mean: plane(),
    sd: plane(),
    quantiles: [...PROBABILITIES].map(plane),
    anisotropy: poolAnisotropy(chains.map((chain) => chain.anisotropy), rays),
    averagedAnisotropy: poolAnisotropy(chains.map((chain) => chain.averagedAnisotropy ?? []), rays),
    rhat: { mean: plane() },
  };
  const drawsAt = (pixel: number): Float64Array[] =>
    chains.map(({ codes }) => new Float64Array(codes.subarray(pixel * draws, (pixel + 1) * draws)));
  let nodesAtLimit = 0;
  rays.nodes.forEach((node, pixel) => {
    const byChain = drawsAt(pixel), rhat = rhatOf(byChain);
    if (Number.isFinite(rhat)) map.rhat.mean[node] = rhat;
    byChain.forEach((codes, chain) => pooled.set(codes, chain * draws));
    pooled.sort();
    let sum = 0, squares = 0;
    for (let i = 0; i < pooled.length; i++) sum += pooled[i]!;
    const centre = sum / pooled.length;
    for (let i = 0; i < pooled.length; i++) squares += (pooled[i]! - centre) ** 2;
    map.mean[node] = unit * centre;
    map.sd[node] = unit * Math.sqrt(squares / (pooled.length - 1));
    PROBABILITIES.forEach((p, knot) =>
      map.quantiles[knot]![node] = unit * quantileSorted(pooled as never, p)!
    );
    const within = (unit * pooled[pooled.length >> 1]! - low) / (high - low);
    if (Math.abs(within - 0.5) > 0.45) nodesAtLimit++;
  });
  const judged = range(0, rays.nodes.length, Math.max(1, rays.nodes.length / JUDGED_NODES))
    .map((at) => mixing(drawsAt(Math.floor(at))));
  const rhats = Float64Array.from(rays.nodes, (node) => map.rhat.mean[node] || Infinity).sort();
  const rhatAt = (p: number): number | null => {
    const rhat = rhats[Math.ceil(p * (rhats.length - 1))]!;
    return rhat < Infinity ? rhat : null;
  };
  const estimate = (of: (chain: Chain) => Float64Array): Estimate => {
    const all = chains.flatMap((chain) => [...of(chain)]);
    return { median: median(all)!, lower: quantile(all, 0.05)!, upper: quantile(all, 0.95)! };
  };
  const fit = describeFit(paths, rays, map);
  const report: ChainsReport = {
    ...fit,
    ...map.anisotropy && { significantAnisotropy: significantShare(map) },
    noise: fit.noise.map((group, i) => ({ ...group, scale: estimate(({ scales }) => scales[i]!) })),
    sampling: {
      chains: chains.length,
      steps,
      converged: (rhatAt(0.95) ?? Infinity) <= RHAT_LIMIT,
      rhat: { median: rhatAt(0.5), p95: rhatAt(0.95), max: rhatAt(1) },
      disagreeing: mean(rhats, (rhat) => Number(rhat > RHAT_LIMIT))!,
      ess: median(judged, ({ bulkEss }) => bulkEss || 0)!,
      cells: {
        ...estimate(({ cells }) => cells),
        most: mostCells,
        byChain: chains.map(({ cells }) => median(cells)!),
      },
      fields: Object.fromEntries(
        Object.keys(chains[0]!.sizes).map((
          name,
        ) => [name, estimate(({ sizes }) => sizes[name as FieldName]!)]),
      ),
      freedom: estimate(({ freedom }) => freedom),
      noiseUnit: paths[0]!.sdSeconds === undefined ? "s" : "stated sd",
      prior: { velocity: [low, high], peak },
      nodesAtLimit,
      acceptance: Object.fromEntries(
        STEP_KINDS.map((kind) => [kind, mean(chains, ({ acceptance }) => acceptance[kind])]),
      ) as Chain["acceptance"],
    },
  };
  return { map, report };
}

function poolAnisotropy(chains: Moments[][], { lattice, nodes }: Rays): Plane[] | undefined {
  if (chains.some((terms) => terms.length === 0)) return undefined;
  return [0, 1].map((term) => {
    const plane = { mean: emptyPlane(lattice), sd: emptyPlane(lattice) };
    nodes.forEach((node, pixel) => {
      const [centre, square] = (["mean", "square"] as const)
        .map((moment) => mean(chains, (terms) => terms[term]![moment][pixel])!) as [
          number,
          number,
        ];
      plane.mean[node] = centre;
      plane.sd[node] = Math.sqrt(Math.max(0, square - centre ** 2));
    });
    return plane;
  });
}
