/** Keeps maps in a model of the data directory. */
import { convergenceNote, withVerdict } from "../../tomography/convergence.ts";
import { latticeOf, withPeriod } from "../../tomography/period-model.ts";
import type { MapResult } from "../../tomography/summary.ts";
import { InputError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import { storeGrid } from "../import/grid.ts";
import type { ModelLabels } from "../invert/invert-kind.ts";

/** Undefined for a new model. Refuses one that holds anything else. */
export function storedMaps(store: Store, ref: string): GridModel | undefined {
  const model = store.models.find(ref);
  if (!model) return undefined;
  const hash = model.facts.axis && store.posteriors.gridOf(model.id);
  const grid = hash ? store.posteriors.read<GridModel>(hash).posterior : undefined;
  if (grid && latticeOf(grid)) return grid;
  throw new InputError(`${model.id} is not a model of phase-velocity maps. Use another name`, {
    parameter: "model",
  });
}

export function storeMap(
  store: Store,
  ref: string,
  period: number,
  { map, report }: MapResult,
  labels: ModelLabels,
  method?: string,
): void {
  const facts = store.models.find(ref)?.facts;
  const axis = {
    ...withVerdict(facts?.axis, period, report.sampling?.converged ?? true),
    ...method && { method },
  };
  // The credit goes wherever the model does: into rasters, exports and the models made from it.
  const credit = labels.credit ?? facts?.credit?.replace(convergenceNote(facts.axis), "");
  storeGrid(store, ref, {
    ...withPeriod(storedMaps(store, ref), period, map),
    axis,
    title: labels.title,
    credit: `${credit?.trim() ?? ""} ${convergenceNote(axis)}`.trim() || undefined,
    synthetic: labels.synthetic || facts?.synthetic,
  });
}
