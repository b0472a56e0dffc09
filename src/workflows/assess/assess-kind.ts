import { nodesOf } from "../../analysis/lattice.ts";
import { type Prediction, predictMaps } from "../../analysis/predict-maps.ts";
import type { Group } from "../../analysis/regions.ts";
import { residualTable, residualVariables } from "../../analysis/residual-table.ts";
import { InputError } from "../../errors.ts";
import type { BoxPlot } from "../../figures/box-plot.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import { storeGrid } from "../import/grid.ts";
import type { PortableKind } from "../../jobs/kind.ts";

export interface AssessInput {
  prediction: Prediction;
  /** `[period][node]`. */
  observed: { value: Float32Array; sd?: Float32Array };
  sigmas: number;
  grid: Omit<GridModel, "variables" | "warnings">;
  groups: Group[];
  notes: string[];
}

export interface Assessment extends BoxPlot {
  sigmas: number;
}

export interface AssessResult {
  grid: GridModel;
  assessment: Assessment;
}

/** Predicts a model's dispersion, and stores the residual maps as the job's model. */
export const assess: PortableKind<AssessInput, AssessResult> = {
  sort: "portable",
  run({ prediction, observed, sigmas, grid, groups, notes }, { progress }) {
    const { periods: depths, stacks } = prediction;
    const predicted = predictMaps(prediction, (done) => progress("Predicting", done, stacks.length));
    const residuals = {
      levels: depths,
      value: observed.value.map((speed, i) => speed - predicted[i]!),
      sd: observed.sd,
      sigmas,
    };
    const rows = residualTable(residuals, nodesOf(grid).area, groups);
    if (rows.length === 0) throw new InputError("the model traps no such wave at these periods");
    const lost =
      predicted.filter((speed, i) =>
        Number.isNaN(speed) && stacks[i % stacks.length] && observed.value[i]! > 0
      ).length;
    if (lost > 0) notes = [...notes, `${lost} observations are left out, as the model traps no wave there.`];
    const variables = {
      ...residualVariables("residual", "km/s", residuals),
      observed: { unit: "km/s", depths, mean: observed.value, sd: observed.sd?.map((sd) => sd || NaN) },
      predicted: { unit: "km/s", depths, mean: predicted },
    };
    return {
      grid: { ...grid, variables, warnings: [] },
      assessment: { title: grid.title!, unit: "km/s", axis: grid.axis!, sigmas, rows, notes },
    };
  },
  finish(store, { model }, { grid, assessment }) {
    storeGrid(store, model!, grid);
    return assessment;
  },
};
