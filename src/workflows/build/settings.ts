import { InputError } from "../../errors.ts";
import { parseMohoPick } from "../../posterior/moho-pick.ts";
import type { Settings } from "../../query/model-source.ts";
import { type Method, METHODS } from "../../volume/interpolators.ts";

/** A setting that is left out stays as it was, and null returns it to its default. */
export interface SettingsChange {
  method?: Method;
  step?: number | null;
  pick?: string | null;
  unconverged?: "include" | "exclude";
}

export const DEFAULT_SETTINGS: Settings = { method: "kriging" };

export function changeSettings(
  before: Settings,
  change: SettingsChange = {},
  isGrid: boolean = false,
): Settings {
  const unusable = isGrid && (change.method ? "method" : change.step ? "step" : undefined);
  if (unusable) {
    throw new InputError(`a grid is served on its own nodes, so it takes no ${unusable}`, {
      parameter: unusable,
    });
  }
  const { method = before.method, step = before.step, pick = before.pick, unconverged = before.unconverged } =
    change;
  if (!METHODS.includes(method)) {
    throw new InputError(`method must be one of ${METHODS.join(", ")}, not ${JSON.stringify(method)}`, {
      parameter: "method",
    });
  }
  if (step != null && !(step >= 1e-6 && step <= 30)) {
    throw new InputError(`step must be from 0.000001 to 30 degrees, not ${step}`, { parameter: "step" });
  }
  return {
    method,
    ...step != null && { step },
    ...pick != null && { pick: parseMohoPick(pick).rule },
    ...unconverged === "include" && { unconverged },
  };
}
