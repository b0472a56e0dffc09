import { LRUCache } from "lru-cache";
import type { ModelSource } from "./model-source.ts";

/** Computes something once for each version, and lets it go with the version. */
export function perModel<T>(compute: (model: ModelSource) => T): (model: ModelSource) => T {
  const known = new WeakMap<ModelSource, T>();
  return (model) => {
    if (!known.has(model)) known.set(model, compute(model));
    return known.get(model)!;
  };
}

/** The same for many things, by name, within a `capacity` that all versions share. The oldest goes first. */
export function perModelCache<T extends object>(
  capacity: number,
  sizeOf: (model: ModelSource) => number = () => 1,
): (model: ModelSource, name: string, compute: () => T) => T {
  const heldBy = perModel(() => new Map<string, T>());
  // A weak reference, or the accounts would keep every version that is in them.
  const accounts = new LRUCache<string, { held: WeakRef<Map<string, T>>; name: string }>({
    maxSize: capacity,
    dispose: ({ held, name }) => held.deref()?.delete(name),
  });
  return (model, name, compute) => {
    const held = heldBy(model), key = `${model.id}@${model.version} ${name}`;
    if (held.has(name) && accounts.get(key)) return held.get(name)!;
    const value = compute();
    accounts.set(key, { held: new WeakRef(held), name }, { size: sizeOf(model) });
    held.set(name, value);
    return value;
  };
}
