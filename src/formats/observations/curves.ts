/** Dispersion and H/V curves, from SURF96 or column files. */
import { groups, median, sort, sum } from "d3-array";
import { InputError } from "../../errors.ts";
import { checkDatum, type Datum } from "../../observations/check-curve.ts";
import type { DispersionKind, Observations, StationData } from "../../observations/station-data.ts";
import { looseRows } from "../table/lines.ts";
import { readCurveTable } from "./curve-table.ts";
import { type ColumnOptions, errorFlag, type Measurement } from "./measurements.ts";
import { isSurf96, readSurf96 } from "./surf96.ts";

export interface CurveOptions extends ColumnOptions {
  /** H/V and its error are given as base-10 logarithms. */
  log10?: boolean;
}

export function readCurve(
  text: string,
  file: string,
  kind: DispersionKind,
  options: CurveOptions,
  warnings: string[],
): Observations {
  const found = isSurf96(text) ? readSurf96(looseRows(text, file), file, warnings) : undefined;
  const measurements = found ? found.get(kind) : readCurveTable(text, file, kind, options, warnings);
  if (measurements) return toCurve(measurements, file, kind, options, warnings);
  throw new InputError(`has no ${kind} lines. It has: ${[...found!.keys()].join(", ") || "none"}`, { file });
}

/** Every kind that a SURF96 file holds. */
export function readCurves(
  text: string,
  file: string,
  options: CurveOptions,
  warnings: string[],
): StationData {
  return Object.fromEntries(
    [...readSurf96(looseRows(text, file), file, warnings)].map((
      [kind, measurements],
    ) => [kind, toCurve(measurements, file, kind, options, warnings)]),
  );
}

function toCurve(
  measurements: Measurement[],
  file: string,
  kind: DispersionKind,
  options: CurveOptions,
  warnings: string[],
): Observations {
  const { errorFloor = 0, log10 } = options;
  const usual = median(measurements, ({ value }) => value)!;
  const perKm = kind !== "hv" && usual > 100 ? 1000 : 1;
  if (perKm > 1) warnings.push(`${file}: velocities and their errors are read as m/s.`);
  if (kind === "hv" && !log10 && usual < 0.4) {
    warnings.push(
      `${file}: H/V is near ${usual}, which is very low. If it is a logarithm, give ${
        options.flags ? "--hv-scale log10" : 'scale = "log10"'
      }.`,
    );
  }
  const data = measurements.map(({ x, value, sd, line }) => {
    if (kind === "hv" && log10) [value, sd] = [10 ** value, 10 ** value * Math.LN10 * sd];
    const datum = { x, value: value / perKm, sd: sd < 0 ? sd : Math.max(errorFloor, sd / perKm) };
    if (datum.sd === 0) {
      throw new InputError(`the standard deviation is 0 or missing; give ${errorFlag(options)}`, {
        file,
        line,
      });
    }
    checkDatum(kind, datum, { file, line });
    return datum;
  });
  // Real files hold the odd huge error, so only a whole column of them is a mistake.
  if (kind !== "hv" && median(data, ({ value, sd }) => sd / value)! >= 1) {
    throw new InputError(
      "the standard deviations exceed the velocities. Are both in km/s, and in that order?",
      { file },
    );
  }
  const merged = sort(groups(data, ({ x }) => x).map(([, repeats]) => merge(repeats)), ({ x }) => x);
  if (merged.length < data.length) {
    warnings.push(
      `${file}: ${data.length - merged.length} ${kind} values repeat a period, and are averaged.`,
    );
  }
  return {
    x: merged.map(({ x }) => x),
    value: merged.map(({ value }) => value),
    sd: merged.map(({ sd }) => sd),
  };
}

/** Repeats may be copies, so the error is no less than the best one's, or than their scatter. */
function merge(repeats: Datum[]): Datum {
  if (repeats.length === 1) return repeats[0]!;
  const mean = (of: (datum: Datum) => number): number =>
    sum(repeats, (datum) => of(datum) / datum.sd ** 2) / sum(repeats, ({ sd }) => sd ** -2);
  const value = mean((datum) => datum.value);
  const scatter = Math.sqrt(mean((datum) => (datum.value - value) ** 2));
  return { x: repeats[0]!.x, value, sd: Math.max(scatter, Math.min(...repeats.map(({ sd }) => sd))) };
}
