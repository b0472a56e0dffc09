import { ROUGHNESS_RANGE } from "../../tomography/transdimensional/field.ts";
import { ANISOTROPY_SPACING, type FieldName } from "../../tomography/transdimensional/fields.ts";
import { ROUGHNESSES } from "../../tomography/least-squares/fit.ts";
import { type Estimate, RHAT_LIMIT } from "../../tomography/summary.ts";
import type { PeriodReport } from "../../workflows/tomography/run.ts";
import { textTable } from "../shell/text-table.ts";

const FEW_NODES = 50;
/** The rim of any network is crossed one way, so only a larger share is worth a warning. */
const MOSTLY = 0.8;

const FIELD_NAMES: Record<FieldName, string> = {
  background: "Background, change from node to node",
  anisotropy: `Anisotropy, change over ${ANISOTROPY_SPACING} nodes`,
  scatter: "Scatter of the anisotropy",
};

export function describeMap(
  { period, paths, nodes, step, outliers, noise, roughness, sampling }: PeriodReport,
): string {
  const lines = [
    `${period} s: ${paths} paths, of which ${outliers} are outliers; ${nodes} nodes, ${step} degrees apart`,
  ];
  if (sampling) {
    const { chains, steps, converged, rhat, cells, fields, freedom, prior } = sampling;
    const [median, p95, max] = [rhat.median, rhat.p95, rhat.max].map((value) =>
      value?.toFixed(2) ?? "infinite"
    );
    lines.push(
      `${chains} chains of ${steps} steps, ${converged ? "converged" : "NOT converged"}`,
      `R-hat of the map: median ${median}, 95th percentile ${p95}, largest ${max}`,
      `Cells: ${withInterval(cells, 0)}, from ${prior.velocity.join(" to ")} km/s; by chain ${
        cells.byChain.map(Math.round).join(", ")
      }`,
      ...Object.entries(fields).map(([name, size]) =>
        `${FIELD_NAMES[name as FieldName]}: ${withInterval(size, 2, 100)}%`
      ),
      `Noise: Student's t with ${withInterval(freedom, 1)} degrees of freedom. Brackets are 90% intervals.`,
    );
  } else {lines.push(
      `Least squares with a roughness of ${roughness}, chosen by cross-validation. It has no uncertainty.`,
    );}
  const table = textTable(
    [
      "path length (km)",
      "paths",
      "median residual (s)",
      ...sampling ? [`noise scale (${sampling.noiseUnit})`] : [],
    ],
    noise.map(({ fromKm, toKm, paths, residual, scale }) => [
      `${short(fromKm)} to ${short(toKm)}`,
      paths,
      short(residual),
      ...scale ? [withInterval(scale, Math.max(0, 2 - Math.floor(Math.log10(scale.median))))] : [],
    ]),
  );
  return `${lines.join("\n")}\n\n${table}`;
}

export function mapWarnings({ period, nodes, step, oneWay, sampling, roughness }: PeriodReport): string[] {
  return [
    nodes < FEW_NODES && `the map has only ${nodes} nodes. Give a --step below ${step} degrees.`,
    oneWay > MOSTLY &&
    `at ${
        Math.round(100 * oneWay)
      }% of the nodes that paths cross, they run nearly one way. The map there is the ` +
      "velocity in that direction, and its intervals leave out any anisotropy.",
    sampling && sampling.fields.background && sampling.fields.background.median > 0.9 * ROUGHNESS_RANGE[1] &&
    "the background is as rough as it may be, so the intervals may be too narrow. Try a smaller --step, or " +
      "--cells-only.",
    sampling?.converged === false &&
    `the chains disagree (R-hat is above ${RHAT_LIMIT}) at ${
        Math.round(100 * sampling.disagreeing)
      }% of nodes, which the variable rhat shows. The intervals there are rough and may be too narrow. ` +
      "Give more --steps and --chains.",
    sampling && sampling.nodesAtLimit > 0 &&
    `${sampling.nodesAtLimit} nodes are at an end of the prior's velocities. Widen --velocity-range.`,
    sampling && sampling.cells.upper > 0.9 * sampling.cells.most &&
    `the number of cells is near its limit of ${sampling.cells.most}.`,
    roughness === ROUGHNESSES.at(-1) && "the roughest map that was tried did best. Try a smaller --step.",
  ].filter(Boolean).map((warning) => `${period} s: ${warning}`);
}

function withInterval({ median, lower, upper }: Estimate, decimals: number, factor = 1): string {
  const [middle, low, high] = [median, lower, upper].map((value) => (factor * value).toFixed(decimals));
  return `${middle} (${low} to ${high})`;
}

function short(value: number): number {
  return value >= 100 ? Math.round(value) : Number(value.toPrecision(3));
}
