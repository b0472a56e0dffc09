/** `lithoscope/forward`: the data that a layered Earth predicts. See docs/library.md. */
import { type LayerRows, toLayers } from "./check-layers.ts";
import { predict as predictLayers, type Prediction, type PredictionOptions } from "./prediction.ts";

export { InputError } from "../errors.ts";
export { createDispersionSolver } from "./dispersion.ts";
export { emptyLayers, type Layers } from "./layers.ts";
export { createReceiverFunctionSolver } from "./receiver-function.ts";
export type * from "./solvers.ts";
export { type LayerRows, type Prediction, type PredictionOptions, toLayers };

/** The `forward` command's JSON. */
export function predict(rows: LayerRows, options?: PredictionOptions): Prediction {
  return predictLayers(toLayers(rows), options);
}
