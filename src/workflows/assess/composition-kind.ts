import { DABIE } from "../../analysis/end-members.ts";
import { type EndMembers, felsicFractions, type Speeds } from "../../analysis/felsic-fraction.ts";
import { nodesOf } from "../../analysis/lattice.ts";
import { spreadOf } from "../../analysis/spread.ts";
import { InputError } from "../../errors.ts";
import type { Uncertainty } from "../../posterior/statistics.ts";
import type { Value } from "../../query/answers.ts";
import { toValue } from "../../query/json-number.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import { storeGrid } from "../import/grid.ts";
import type { PortableKind } from "../../jobs/kind.ts";

export interface CompositionInput {
  speeds: Speeds;
  members: EndMembers;
  depths: number[];
  uncertainty: Uncertainty;
  grid: Omit<GridModel, "variables">;
}

export interface CompositionSummary {
  /** By depth: the nodes that have a fraction, the mean of their means, and the mean of their sd. */
  rows: { depth: number; count: number; mean: Value; sd: Value }[];
  warnings: string[];
}

/** Turns Vs into felsic fraction, and stores that as the job's model. */
export const composition: PortableKind<CompositionInput, GridModel> = {
  sort: "portable",
  run({ speeds, members, depths, uncertainty, grid }, { progress }) {
    const fractions = felsicFractions(
      speeds,
      members,
      (done) => progress("Inferring", done, speeds[0]!.length),
    );
    if (!fractions.mean.some(Number.isFinite)) {
      throw new InputError("no crustal Vs at these depths is within reach of the end members");
    }
    return { ...grid, variables: { felsic_fraction: { unit: "", depths, uncertainty, ...fractions } } };
  },
  finish(store, { model }, grid): CompositionSummary {
    // An earlier result's caveats stay, but for the one on end members that this run may not have used.
    const kept = store.models.find(model!)?.facts.caveats?.filter((text) => text !== DABIE.caveat) ?? [];
    const { warnings } = storeGrid(store, model!, grid, { caveats: [...kept, ...grid.caveats ?? []] });
    const { depths, mean, sd } = grid.variables.felsic_fraction!;
    const { area } = nodesOf(grid);
    const all = [...area.keys()];
    const rows = depths!.map((depth, k) => {
      const [means, sds] = [mean, sd!].map((values) =>
        spreadOf(all, area, (node) => values[k * area.length + node]!)
      );
      return { depth, count: means!.count, mean: toValue(means!.mean), sd: toValue(sds!.mean) };
    });
    return { rows, warnings };
  },
};
