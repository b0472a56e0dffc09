import type { Command } from "commander";
import type { ModelVersion, Others } from "../../../routes/model-route.ts";
import type { Store } from "../../store/store.ts";
import { MODEL_ARGUMENT, withExistingStore, withModel } from "./data-directory.ts";
import { addAction, type Flags, type Shape } from "./flags.ts";

/** For a command that works on a data directory which must exist. */
export function addStoreAction<S extends Shape, A extends unknown[]>(
  command: Command,
  shape: S,
  action: (store: Store, flags: Flags<S>, ...args: A) => void | Promise<void>,
): void {
  addAction(
    command,
    shape,
    (flags, ...args: A) => withExistingStore(flags, (store) => action(store, flags, ...args)),
  );
}

/** For a command that queries its first argument. As in a route, the models that the flags name come opened. */
export function addModelAction<S extends Shape, A extends unknown[]>(
  command: Command,
  shape: S,
  action: (model: ModelVersion, query: Omit<Flags<S>, "minus"> & Others, ...args: A) => Promise<void>,
): void {
  command.argument(...MODEL_ARGUMENT);
  addAction(
    command,
    shape,
    (flags, ref: string, ...args: A) =>
      withModel(ref, flags, (model, others) => action(model, { ...flags, ...others }, ...args)),
  );
}
