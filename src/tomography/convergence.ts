/** The periods whose chains disagreed. They are kept on the model's axis, which every answer carries. */
import { sort } from "d3-array";
import type { Axis } from "../volume/grid-model.ts";

/** The axis once the map at `period` is added or replaced. */
export function withVerdict(before: Axis | undefined, period: number, converged: boolean): Axis {
  const others = before?.unconverged?.filter((other) => other !== period) ?? [];
  const unconverged = sort(converged ? others : [...others, period]);
  return { name: "period", unit: "s", ...unconverged.length > 0 && { unconverged } };
}

/** Empty when there is nothing to say. */
export function convergenceNote(axis: Axis | undefined): string {
  const periods = axis?.unconverged;
  return periods
    ? `Not converged at ${periods.join(", ")} s: the intervals there are rough and may be too narrow.`
    : "";
}
