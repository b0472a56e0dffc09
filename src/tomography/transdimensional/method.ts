import type { MapMethod } from "../method.ts";
import type { Path } from "../paths.ts";
import { type MapOptions, poseMap } from "../problem.ts";
import { withInterval } from "../summary.ts";
import { type Chain, type ChainProblem, runChain } from "./chain.ts";
import { ROUGHNESS_RANGE } from "./field.ts";
import { ANISOTROPY_SPACING, type FieldName } from "./fields.ts";
import { velocityPrior } from "./prior.ts";
import { type ChainsReport, RHAT_LIMIT, summariseChains } from "./summary.ts";

const MOST_CELLS = 5000;
const FIELD_NAMES: Record<FieldName, string> = {
  background: "Background, change from node to node",
  anisotropy: `Anisotropy, change over ${ANISOTROPY_SPACING} nodes`,
  scatter: "Scatter of the anisotropy",
};

export function poseProblem(paths: Path[], options: MapOptions = {}): ChainProblem {
  const problem = poseMap(paths, options), { lattice } = problem, { velocity } = options;
  const mostCells = Math.min(MOST_CELLS, Math.ceil(lattice.columns * lattice.rows / 4));
  const prior = { ...velocity ? { velocity } : velocityPrior(paths, lattice), mostCells };
  return {
    ...problem,
    prior,
    leastNoise: options.leastNoise,
    fields: options.cellsOnly ? undefined : { anisotropy: !options.isotropic },
  };
}

export const transdimensional: MapMethod<ChainProblem, ChainsReport, Chain> = {
  hasUncertainty: true,
  pose: poseProblem,
  runChain,
  makeMap: (problem, chains) => summariseChains(problem, chains),
  describe({ sampling }) {
    const { chains, steps, converged, rhat, cells, fields, freedom, prior } = sampling;
    const [median, p95, max] = [rhat.median, rhat.p95, rhat.max].map((value) =>
      value?.toFixed(2) ?? "infinite"
    );
    return [
      `${chains} chains of ${steps} steps, ${converged ? "converged" : "NOT converged"}`,
      `R-hat of the map: median ${median}, 95th percentile ${p95}, largest ${max}`,
      `Cells: ${withInterval(cells, 0)}, from ${prior.velocity.join(" to ")} km/s; by chain ${
        cells.byChain.map(Math.round).join(", ")
      }`,
      ...Object.entries(fields).map(([name, size]) =>
        `${FIELD_NAMES[name as FieldName]}: ${withInterval(size, 2, 100)}%`
      ),
      `Noise: Student's t with ${withInterval(freedom, 1)} degrees of freedom. Brackets are 90% intervals.`,
    ];
  },
  warnings: ({ sampling }) => [
    sampling.fields.background && sampling.fields.background.median > 0.9 * ROUGHNESS_RANGE[1] &&
    "the background is as rough as it may be, so the intervals may be too narrow. Try a smaller --step, or " +
      "--cells-only.",
    !sampling.converged &&
    `the chains disagree (R-hat is above ${RHAT_LIMIT}) at ${
        Math.round(100 * sampling.disagreeing)
      }% of nodes, which the variable rhat shows. The intervals there are rough and may be too narrow. ` +
      "Give more --steps and --chains.",
    sampling.nodesAtLimit > 0 &&
    `${sampling.nodesAtLimit} nodes are at an end of the prior's velocities. Widen --velocity-range.`,
    sampling.cells.upper > 0.9 * sampling.cells.most &&
    `the number of cells is near its limit of ${sampling.cells.most}.`,
  ],
};
