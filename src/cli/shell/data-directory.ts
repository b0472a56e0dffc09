import type { Others } from "../../../routes/model-route.ts";
import { checkTakesPeriods } from "../../query/periods.ts";
import { resolveModel, resolveReference } from "../../store/find-version.ts";
import type { ModelVersion } from "../../store/model-version.ts";
import { type OpenOptions, Store } from "../../store/store.ts";
import type { GlobalFlags } from "./flags.ts";

export const MODEL_ARGUMENT = ["<model>", "id for the current version, or id@version."] as const;

export function dataDirectory({ data }: GlobalFlags): string {
  return data || Deno.env.get("LITHOSCOPE_DATA") || "./lithoscope-data";
}

export async function withStore<T>(
  flags: GlobalFlags,
  options: OpenOptions,
  work: (store: Store) => T | Promise<T>,
): Promise<T> {
  const store = Store.open(dataDirectory(flags), options);
  try {
    return await work(store);
  } finally {
    store.close();
  }
}

export function withExistingStore<T>(flags: GlobalFlags, work: (store: Store) => T | Promise<T>): Promise<T> {
  return withStore(flags, { create: false }, work);
}

/** Opens the model that a query names, the one that it subtracts, and the one that it takes as a reference. */
export function withModel<T>(
  ref: string,
  flags: GlobalFlags & { minus?: string; reference?: string | number },
  work: (model: ModelVersion, others: Others) => T | Promise<T>,
): Promise<T> {
  return withExistingStore(flags, (store) => {
    const model = store.model(ref);
    if (flags.periodFlag) checkTakesPeriods(model.id, model.manifest.axis, flags.periodFlag);
    const minus = flags.minus === undefined ? undefined : resolveModel(store, flags.minus, "minus");
    return work(model, { minus, referenceModel: resolveReference(store, flags.reference?.toString()) });
  });
}
