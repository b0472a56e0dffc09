/** What an analysis computes is stored as a grid model of its own. */
import { InputError } from "../../errors.ts";
import type { ModelSource } from "../../query/model-source.ts";
import { checkModelId } from "../../store/models.ts";
import type { Store } from "../../store/store.ts";
import type { GridModel } from "../../volume/grid-model.ts";

const SIGNATURE = "Computed by Lithoscope from";

export type ResultLabels = Pick<GridModel, "title" | "credit" | "synthetic" | "depthDatum" | "axis">;

export function resultLabels(title: string, method: string, ...sources: ModelSource[]): ResultLabels {
  const named = sources.map(({ id, version, manifest: { credit } }) =>
    `${id}@${version}${credit ? ` (${credit})` : ""}`
  );
  const synthetic = sources.some(({ manifest }) => manifest.synthetic);
  return {
    title: title + (synthetic ? " (synthetic)" : ""),
    credit: `${SIGNATURE} ${named.join(" and ")}. ${method}`,
    synthetic,
    depthDatum: sources[0]!.manifest.depthDatum,
  };
}

/** A result may replace an earlier result, but never a model that was imported or inverted, nor its own source. */
export function resultName(
  store: Store,
  as: string | undefined,
  suffix: string,
  ...sources: ModelSource[]
): string {
  const name = as ?? `${sources[0]!.id.slice(0, 63 - suffix.length)}-${suffix}`;
  checkModelId(name);
  const before = store.models.find(name);
  if (!before) return name;
  const isResult = before.facts.isGrid && before.facts.credit?.startsWith(SIGNATURE);
  if (isResult && !sources.some(({ id }) => id === before.id)) return before.id;
  throw new InputError(`the result would replace the model ${before.id}: give it another name with --as`, {
    parameter: "as",
  });
}
