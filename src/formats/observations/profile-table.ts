/** The CSV of a profile through a model of periods, which is a local dispersion curve. */
import { InputError } from "../../errors.ts";
import type { Measurement } from "./columns.ts";
import { textRows, toNumber } from "./text.ts";

/** Undefined for any other table. */
export function readProfileTable(
  text: string,
  file: string,
  errorFloor: number | undefined,
  warnings: string[],
): Measurement[] | undefined {
  // The table has empty cells, so two tabs in a row are two delimiters.
  const [header, ...body] = textRows(text.replaceAll("\t", ";")).filter(({ cells }) => cells.length > 0);
  const names = header?.cells.map((name) => name.toLowerCase()) ?? [];
  const at = ["period_s", "mean", "sd", "lon", "lat", "variable"].map((name) => names.indexOf(name));
  if (at.includes(-1)) return undefined;
  const [period, mean, sd, ...subject] = at as [number, number, number, ...number[]];
  const data = body.filter(({ cells }) => cells[period] && cells[mean]);
  if (data.length === 0) throw new InputError("has no values: no path comes near this place", { file });
  if (new Set(data.map(({ cells }) => subject.map((i) => cells[i]).join())).size > 1) {
    throw new InputError("holds more than one place or variable", { file });
  }
  const said = (name: string): string | undefined => data[0]!.cells[names.indexOf(name)];
  if (/^(rhat|anisotropy_|residual|difference|exceeds)/.test(said("variable")!)) {
    throw new InputError(`holds ${said("variable")}, which is not a curve to invert`, { file });
  }
  if (said("synthetic")?.toLowerCase() === "true") {
    warnings.push(
      `${file} is synthetic. Mark the result with --synthetic, or \`synthetic = true\` in a run file.`,
    );
  }
  return data.map(({ cells, line }) => {
    if (!cells[sd] && errorFloor === undefined) {
      throw new InputError(
        "has no standard deviations. Give --dispersion-error, or `error_floor` in a run file",
        { file, line },
      );
    }
    return { x: toNumber(cells[period]), value: toNumber(cells[mean]), sd: toNumber(cells[sd] || "0"), line };
  });
}
