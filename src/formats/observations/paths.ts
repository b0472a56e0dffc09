/** Tables of inter-station measurements. docs/tomography.md describes them. */
import { median } from "d3-array";
import type { Path } from "../../tomography/paths.ts";
import { InputError } from "../../errors.ts";
import type { Position } from "../../geo/bounds.ts";
import { distanceKm } from "../../geo/sphere.ts";
import { Tally } from "../../observations/tally.ts";
import { isOfTime, openPaths, type PathTable, type Role } from "./paths-columns.ts";
import { warnUnused } from "../table/lines.ts";

export interface PathOptions {
  /** Seconds. For a table that has periods, it chooses one. */
  period?: number;
  /** A role for each column, as in `-,lat1,lon1,lat2,lon2,velocity`, or pairs such as `velocity=7`. */
  columns?: string;
}

/** Past this, two places do not fix one great circle well. */
const LONGEST_KM = 19_900;

/** Gives the paths of each period, and counts the rows in `tally`. */
export function readPaths(
  text: string,
  file: string,
  options: PathOptions,
  warnings: string[],
  tally: Tally = new Tally("rows"),
): Map<number, Path[]> {
  const table = openPaths(text, file, options.columns, warnings);
  const rows = table.read(...table.columns), sd = rows.find("sd");
  const measure = rows.find("velocity") ? "velocity" : "time", { values, unit } = rows.find(measure)!;
  for (const { text, labels, values, number } of rows.columns.filter(({ role }) => role === "kind")) {
    if (labels!.length === 1) continue;
    rows.refuse(
      values.indexOf(1),
      `"${text}" changes from "${labels![0]}" to "${labels![1]}", and a map is of one wave and mode. ` +
        `Keep one in the file, or pool them with ${table.flag(`ignore=${number}`)}`,
    );
  }
  const hasPeriods = table.all("period", "frequency").length > 0;
  const fallback = hasPeriods ? NaN : options.period ?? periodInName(file, warnings);
  const per = measure === "velocity" && !unit && median(values)! > 20 ? 1000 : 1;
  if (per > 1) table.warn("velocities are read as m/s");
  const isSdOfTime = sd && (isOfTime(sd) ?? measure === "time");
  // An error with no unit follows its velocity's.
  const sdPer = isSdOfTime || sd?.unit ? 1 : unit?.per ?? per;

  const amplitudes = rows.find("amplitude")?.values,
    source = rows.find("source"),
    station = rows.find("station");
  const byPeriod = new Map<number, Path[]>();
  const [empty, pointlike]: [number[], number[]] = [[], []];
  for (let row = 0; row < rows.count; row++) {
    const read = (role: Role, least: number, most: number): number => {
      const value = rows.find(role)!.values[row]!;
      if (value >= least && value <= most) return value;
      if (Number.isNaN(value)) rows.refuse(row, `the row has no ${role}`);
      return rows.refuse(
        row,
        `${role} is ${value}, and must be ${least > 0 ? "above 0" : `from ${least} to ${most}`}`,
      );
    };
    const positive = (role: Role): number => read(role, Number.MIN_VALUE, Number.MAX_VALUE);
    const from: Position = [read("lon1", -360, 360), read("lat1", -90, 90)];
    const to: Position = [read("lon2", -360, 360), read("lat2", -90, 90)];
    const km = distanceKm(from, to), value = values[row]! / per;
    if (km > LONGEST_KM) rows.refuse(row, "the stations are antipodal, so no one great circle joins them");
    if (km < 1e-4) pointlike.push(rows.lineOf(row));
    else if (!(value > 0)) empty.push(rows.lineOf(row));
    else {
      const path: Path = { from, to, km, seconds: measure === "time" ? value : km / value };
      if (sd) {
        const velocity = measure === "time" ? km / value : value;
        const whole = sd.unit?.base === "%" ? 100 : isSdOfTime ? path.seconds : velocity * sdPer;
        path.sdSeconds = path.seconds * positive("sd") / whole;
      }
      if (amplitudes && amplitudes[row]! > 0) path.amplitude = amplitudes[row];
      if (source) path.source = source.labels![source.values[row]!];
      if (station) path.station = station.labels![station.values[row]!];
      const exact = !hasPeriods
        ? fallback
        : rows.find("period")
        ? positive("period")
        : 1 / positive("frequency");
      const period = Number(exact.toPrecision(6));
      if (!byPeriod.has(period)) byPeriod.set(period, []);
      byPeriod.get(period)!.push(path);
    }
  }
  warnUnused(file, empty, `for want of a ${measure} above 0`, warnings);
  warnUnused(file, pointlike, "as joining a place to itself", warnings);
  if (byPeriod.size === 0) throw new InputError("has no paths", { file });
  for (const [period, paths] of byPeriod) checkPaths(paths, period, table);
  tally.drop(`it has no ${measure} above 0`, empty.length);
  tally.drop("it joins a place to itself", pointlike.length);
  const usable = rows.count - empty.length - pointlike.length;
  if (!hasPeriods || options.period === undefined) {
    tally.keep(usable);
    return byPeriod;
  }
  const period = Number(options.period.toPrecision(6)), chosen = byPeriod.get(period);
  if (chosen) {
    tally.keep(chosen.length);
    tally.drop("it is of another period", usable - chosen.length);
    return new Map([[period, chosen]]);
  }
  throw new InputError(
    `has no paths at ${period} s. It has: ${[...byPeriod.keys()].slice(0, 30).join(", ")}`,
    { file },
  );
}

/** Whether the paths of one period can be what their columns were taken for. */
function checkPaths(paths: Path[], period: number, table: PathTable): void {
  const speed = median(paths, ({ km, seconds }) => km / seconds)!;
  if (!(speed > 0.02 && speed < 12)) {
    table.refuse(`the median velocity is ${speed.toPrecision(3)} km/s. Check the columns and units`);
  }
  const [[sd], [column]] = [table.all("sd"), table.all("period")];
  const share = median(paths, ({ seconds, sdSeconds }) => sdSeconds! / seconds) ?? 0;
  if (share >= 0.5) {
    const at = table.numberOf(sd!);
    table.refuse(
      `the errors in "${sd!.text}" are typically ${Math.round(100 * share)}% of the values. Give ` +
        `${table.flag(`sd_percent=${at}`)} if they are percent, or ${
          table.flag(`ignore=${at}`)
        } if they are something else`,
    );
  }
  const wavelengths = median(paths, ({ seconds }) => seconds / period)!;
  if (column && !column.isStated && period < 1 && wavelengths > 300) {
    const at = table.numberOf(column);
    table.refuse(
      `at a period of ${period} s the paths would be ${Math.round(wavelengths)} wavelengths long. Give ` +
        `${table.flag(`frequency=${at}`)} if "${column.text}" is in Hz, or ${
          table.flag(`period=${at}`)
        } if it is in seconds`,
    );
  }
}

/** As in `paths_20s.csv`, or as the one number of a name in the form `..._L_20.dat` or `..._20_ZZ_ph.lst`. */
function periodInName(file: string, warnings: string[]): number {
  const name = file.split(/[\\/]/).at(-1)!;
  const found = [
    ...name.matchAll(
      /(?<![a-z\d.])(\d+(?:\.\d+)?)(?:s(?:ec)?(?![a-z\d])|_(?:ZZ|TT|RR)_)|_[LR]_(\d+(?:\.\d+)?)\.[a-z]/gi,
    ),
  ];
  const period = Number(found[0]?.[1] ?? found[0]?.[2]);
  if (found.length !== 1 || !(period > 0)) {
    throw new InputError("gives no period. Add a period column, or give --period", { file });
  }
  warnings.push(`${file}: the period is taken from the file's name as ${period} s; --period changes that.`);
  return period;
}
