/** One model less another, and where that exceeds their joint uncertainty. */
import { byLevel, latticeOf, nodesOf } from "../../analysis/lattice.ts";
import { checkWork, levelsOf } from "../../analysis/levels.ts";
import { refuseLabels } from "../../analysis/region-profiles.ts";
import { groupByRegion, type Region } from "../../analysis/regions.ts";
import { residualTable, residualVariables } from "../../analysis/residual-table.ts";
import { InputError } from "../../errors.ts";
import { describeModel } from "../../query/model.ts";
import type { ModelSource } from "../../query/model-source.ts";
import { sample } from "../../query/sample.ts";
import { select, type Selection } from "../../query/selection.ts";
import { resultLabels } from "./results.ts";
import type { AssessResult } from "./assess-kind.ts";

export interface CompareOptions {
  variable?: string;
  depths?: string;
  step?: number;
  regions: Region[];
  /** The sd of a model that states none, in the variable's unit and in percent. */
  error?: number;
  errorPercent?: number;
  sigmas: number;
}

export function compareModels(model: ModelSource, minus: ModelSource, options: CompareOptions): AssessResult {
  const { variable, step, error = 0, errorPercent = 0, sigmas } = options;
  const both = select(model, { variable, minus });
  refuseLabels(both);
  const { unit, axis, variable: name } = both.header;
  const levels = levelsOf(both, options.depths, 10, both.subtracted!.levels.at(-1));
  const every = levels ?? [0];
  const lattice = latticeOf(model, {
    step,
    within: minus.grid.spec.wraps ? undefined : describeModel(minus).bounds,
  });
  const nodes = nodesOf(lattice);
  checkWork(nodes.lon.length, every.length);

  const read = (selection: Selection): { mean: Float32Array; sd: Float32Array } => {
    const sampler = sample(selection, nodes, { every });
    const mean = byLevel(sampler("mean"), every.length);
    const sd = selection.header.uncertainty === "none"
      ? mean.map((value) => Math.max(error, Math.abs(value) * errorPercent / 100))
      : byLevel(sampler("sd"), every.length);
    return { mean, sd };
  };
  const [own, other] = [select(model, { variable: name }), select(minus, { variable: name })];
  const [a, b] = [read(own), read(other)];
  const silent = [own, other].filter(({ header }) => header.uncertainty === "none").map(({ header }) =>
    header.model
  );
  const isKnown = silent.length === 0 || error > 0 || errorPercent > 0;
  const sd = isKnown ? a.sd.map((sd, i) => Math.hypot(sd, b.sd[i]!)) : undefined;
  const residuals = { levels, value: a.mean.map((value, i) => value - b.mean[i]!), sd, sigmas };
  const rows = residualTable(residuals, nodes.area, groupByRegion(options.regions, nodes));
  if (rows.length === 0) {
    throw new InputError(`${model.id} and ${minus.id} have no ${name} in the same place`, {
      parameter: "minus",
    });
  }

  const assumed = [error > 0 && `${error} ${unit}`.trim(), errorPercent > 0 && `${errorPercent}%`].filter(
    Boolean,
  ).join(" or, if larger, ");
  const notes = !isKnown
    ? [
      `No uncertainty is stated by ${
        silent.join(" or ")
      }, so no joint one is known: give --error or --error-percent.`,
    ]
    : [
      "The joint sd is the root of the sum of the two variances, which takes the errors as independent.",
      ...[own, other].map(({ header }) =>
        `The sd of ${header.model} ${
          header.uncertainty === "none" ? `is taken as ${assumed}` : `holds: ${header.uncertainty}`
        }.`
      ),
    ];
  const labels = resultLabels(`${model.id} minus ${minus.id}: ${name}`, notes.join(" "), model, minus);
  const variables = residualVariables("difference", unit, residuals);
  if (silent.length === 0) {
    variables.difference = { ...variables.difference!, sd, uncertainty: both.header.uncertainty };
  }
  return {
    grid: { ...lattice, ...labels, axis, variables, warnings: [] },
    assessment: {
      title: labels.title!,
      unit,
      axis: levels && (axis ?? { name: "depth", unit: "km" }),
      sigmas,
      rows,
      notes,
    },
  };
}
