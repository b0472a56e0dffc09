import { greatest } from "d3-array";
import { tomographySvg } from "../../figures/tomography-svg.ts";
import { picturer } from "../../tomography/methods.ts";
import type { Path } from "../../tomography/paths.ts";
import { mapAt } from "../../tomography/period-model.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import type { PeriodReport } from "./run.ts";

type Draw = (
  model: string,
  maps: GridModel | undefined,
  reports: PeriodReport[],
  warnings: string[],
) => string;

/** Of the period with most paths, as SVG. The field is found first, so that a wrong source is refused before the run. */
export function planFigure(
  paths: Map<number, Path[]>,
  periods: number[],
  method: string,
  source?: string,
): Draw {
  const period = greatest(periods, (each) => paths.get(each)!.length)!;
  const field = picturer(method)(paths.get(period)!, period, source);
  return (model, maps, reports, warnings) => {
    // The model may hold an older map at a period that gave none this time.
    const isMapped = reports.some((report) => report.period === period && report.nodes > 0);
    return tomographySvg({
      title: `${model} at ${period} s, by ${method} tomography${maps?.synthetic ? " (synthetic)" : ""}`,
      field,
      map: maps && isMapped ? mapAt(maps, period) : undefined,
      notes: warnings.filter((warning) => warning.startsWith(`${period} s:`)),
    });
  };
}
