import { InputError, NotFoundError } from "../errors.ts";
import type { ModelVersion } from "./model-version.ts";
import type { Store } from "./store.ts";

/** A version of `id`, by `3`, `3-a1b2c3d4` or either after `id@`. */
export function findVersion(store: Store, id: string, version: string): ModelVersion {
  const model = store.models.get(id).id;
  const prefix = `${model}@`.toLowerCase();
  const bare = version.toLowerCase().startsWith(prefix) ? version.slice(prefix.length) : version;
  return store.version(store.history.get(model, bare));
}

/** The newest version that is older than the given one. */
export function previousVersion(store: Store, { id, key, version }: ModelVersion): ModelVersion {
  const earlier = store.history.keys(id).find(({ number }) => number < key.number);
  if (earlier) return store.version(earlier);
  throw new NotFoundError(`${id} has no version before ${version}`, { parameter: "model" });
}

export function pinVersion(
  store: Store,
  id: string,
  version: string,
  pinned: boolean,
): { model: string; version: string; pinned: boolean } {
  const found = findVersion(store, id, version);
  store.history.setPinned(found.key, pinned);
  return { model: found.id, version: found.version, pinned };
}

export function resolveModel(store: Store, ref: string, parameter: string): ModelVersion {
  try {
    // TileJSON spells `3-a1b2c3d4` as `3.0.0+a1b2c3d4`.
    return store.model(ref.includes("+") ? ref.replace(/(@\d+)\.0\.0\+/, "$1-") : ref);
  } catch (error) {
    if (error instanceof NotFoundError) throw new NotFoundError(error.reason, { parameter });
    throw error instanceof InputError ? new InputError(error.reason, { parameter }) : error;
  }
}

/** The model that `reference` names, unless it is a number. */
export function resolveReference(store: Store, reference: string | undefined): ModelVersion | undefined {
  return reference === undefined || !Number.isNaN(Number(reference))
    ? undefined
    : resolveModel(store, reference, "reference");
}
