/** Reads a model's crust, ready for the job that maps its felsic fraction. */
import {
  assumptions,
  type CompositionOptions,
  DEEPEST_KM,
  uncertaintyOf,
} from "../../analysis/composition-profile.ts";
import { crustalSpeeds, selectShear } from "../../analysis/crustal-speeds.ts";
import { latticeOf, type LatticeOptions, nodesOf } from "../../analysis/lattice.ts";
import { checkWork, levelsOf } from "../../analysis/levels.ts";
import type { ModelSource } from "../../query/model-source.ts";
import { resultLabels } from "./results.ts";
import type { CompositionInput } from "./composition-kind.ts";

const MAX_VALUES = 3_000_000;

export function planComposition(
  model: ModelSource,
  options: CompositionOptions & LatticeOptions,
): CompositionInput {
  const selection = selectShear(model, options.variable);
  const depths = levelsOf(selection, options.depths, 30, DEEPEST_KM)!;
  const lattice = latticeOf(model, options);
  checkWork(lattice.columns * lattice.rows, depths.length, MAX_VALUES);
  const { speeds, warnings } = crustalSpeeds(
    model,
    selection,
    nodesOf(lattice),
    depths,
    options.conditions,
    options.pick,
  );
  const labels = resultLabels(
    `Felsic fraction of ${model.id}`,
    [assumptions(options), ...warnings].join(" "),
    model,
  );
  return {
    speeds,
    members: options.members,
    depths,
    uncertainty: uncertaintyOf(selection),
    grid: { ...lattice, ...labels, warnings, ...options.caveat && { caveats: [options.caveat] } },
  };
}
