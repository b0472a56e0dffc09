/** Carries out a lateral run, and says how well the array was fitted. */
import { InputError } from "../../errors.ts";
import type { ArrayProblem } from "../../inversion/lateral/cells.ts";
import type { LateralReport } from "../../posterior/report.ts";
import type { Store } from "../../store/store.ts";
import type { InvertInput } from "../../workflows/invert/invert-kind.ts";
import { invertArray, storeArray } from "../../workflows/invert/lateral.ts";
import { interruptible } from "../shell/interruptible.ts";
import { withProgress } from "../shell/progress.ts";
import { note } from "../shell/terminal.ts";

export async function carryOutArray(
  store: Store,
  model: string,
  array: ArrayProblem,
  { threads = navigator.hardwareConcurrency, ...input }: Omit<InvertInput, "problem"> & { threads?: number },
): Promise<{ lateral: LateralReport; warnings: string[] }> {
  const { fit: { report }, posteriors } = await interruptible(
    model,
    (signal) =>
      withProgress((progress) => invertArray(array, { threads, progress, signal })).catch((error) => {
        throw signal.aborted ? new InputError("interrupted. Nothing is stored") : error;
      }),
  );
  const warnings = storeArray(store, model, array, posteriors, input);
  note(
    `A linearised fit of ${report.cells} stations together: ${report.iterations} steps, smoothing over ` +
      `${report.smoothingKm.toFixed(0)} km, lateral scale ${report.lateralScale.toFixed(2)}.`,
  );
  for (const [kind, { misfit, varianceReduction }] of Object.entries(report.fits)) {
    note(`${kind}: misfit ${misfit.toFixed(2)}, variance reduction ${(100 * varianceReduction).toFixed(0)}%`);
  }
  for (const warning of warnings) note(`warning: ${warning}`);
  return { lateral: report, warnings };
}
