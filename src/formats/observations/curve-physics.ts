/** Whether a curve can be what its columns were taken for. A column that the user has named draws only a warning. */
import { median, pairs, sort } from "d3-array";
import type { DispersionKind } from "../../observations/station-data.ts";
import type { DeclaredTable } from "../table/declared-columns.ts";
import { type ColumnOptions, errorFlag, type Measurement } from "./measurements.ts";

/** From this period in seconds, no surface wave is slower than this in km/s, even over the deepest basins. */
const LEAST_SPEED: [period: number, speed: number][] = [[8, 0.25], [15, 0.4], [30, 0.8]];

export function checkCurve(
  data: Measurement[],
  table: DeclaredTable<string>,
  kind: DispersionKind,
  options: ColumnOptions & { log10?: boolean },
): void {
  const [x, value, sd] = [["period", "frequency", "wavelength"], ["velocity", "slowness", "hv", "zh"], ["sd"]]
    .map((roles) => table.all(...roles)[0]);
  const [xAt, valueAt] = [table.numberOf(x!), table.numberOf(value!)];
  const reading = (role: string, of = value!.role): string =>
    table.flag(`${role}=${xAt},${of}=${valueAt}${sd ? `,sd=${table.numberOf(sd)}` : ""}`);
  const doubt = (isSettled: boolean | undefined, fault: string, cure: string): void =>
    isSettled ? table.warn(fault) : table.refuse(`${fault}. ${cure}`);

  const share = median(data, ({ value, sd }) => sd / Math.abs(value))!;
  if (sd && !options.log10 && share >= (kind === "hv" ? 1 : 0.5)) {
    const fault = `the standard deviations in column ${table.numberOf(sd)} are typically ${
      Math.round(100 * share)
    }% of the values`;
    doubt(
      sd.unit?.base === "%" || sd.isStated && kind === "hv",
      fault,
      (kind === "hv"
        ? `If both are logarithms, give ${options.flags ? "--hv-scale log10" : 'scale = "log10"'}. `
        : "") +
        `If they are percent, give ${
          table.flag(`sd_percent=${table.numberOf(sd)}`)
        }. If the column is something else, give ` +
        `${table.flag(`${xAt},${valueAt}`)} with ${errorFlag(options)}`,
    );
  }

  const curve = sort(data, ({ x }) => x), [first, last] = [curve[0]!, curve.at(-1)!];
  const [isPeriod, isHeaded] = [
    x!.role === "period",
    x!.said === x!.role,
  ];
  const other = isPeriod ? "frequency" : "period";
  const cure = `Give ${reading(other)} if column ${xAt} is a ${other}, or ${reading(x!.role)} if it is a ${
    x!.role
  }`;
  const said = table.table.preamble.map(({ text }) => text).join();
  if (
    isPeriod && !isHeaded && !x!.isStated && /\b(freq\w*|hz|wavelengths?|slowness)\b/i.test(said) &&
    !/period/i.test(said)
  ) {
    table.refuse(
      `a comment speaks of frequency, wavelength or slowness, and no header names the columns. ${cure}`,
    );
  }
  if (kind === "hv") {
    if (!isHeaded && !x!.isStated && first.x < 1) {
      table.warn(`column ${xAt} is read as periods. For Hz, give ${reading("frequency")}`);
    }
    return;
  }

  const at = ({ x, value }: Measurement): string =>
    `${Number(value.toPrecision(3))} km/s at ${Number(x.toPrecision(3))} s`;
  const slow = curve.filter(({ x, value }) =>
    value > 0 && LEAST_SPEED.some(([period, speed]) => x >= period && value < speed)
  );
  if (4 * slow.length >= curve.length) {
    return doubt(
      x!.isStated,
      `no surface wave is as slow as ${at(slow.at(-1)!)}`,
      `${cure}. Other readings are ${reading("wavelength")} and ${reading(x!.role, "slowness")}`,
    );
  }
  // Phase velocity rises with period wherever speeds rise with depth. Group velocity has its troughs.
  const falls = pairs(curve).filter(([a, b]) => b.value < a.value).length >= 0.7 * (curve.length - 1);
  const drop = falls && curve.length >= 3 ? 1 - last.value / first.value : 0;
  const isOdd = kind.endsWith("Phase") ? drop > 0.08 : last.x <= 1 && first.value > 2.5 && drop > 0.08;
  const fault = `the velocity falls from ${at(first)} to ${at(last)}, as it would against ${
    other === "period" ? "its inverse" : "frequency"
  }`;
  if (isOdd && x!.role !== "wavelength") doubt(x!.isStated || isHeaded, fault, cure);
  else if (isPeriod && !isHeaded && !x!.isStated && last.x < 0.5 && first.value > 2.5) {
    table.warn(`the curve ends with ${at(last)}, which is fast for so short a period. ${cure}`);
  }
}
