/** What tables of curves and of receiver functions share: a value and its error against a period or a time. */
import type { Datum } from "../../observations/check-curve.ts";
import type { ColumnRule, Declared, DeclaredTable } from "../table/declared-columns.ts";
import { warnUnused } from "../table/lines.ts";
import type { NumberRows } from "../table/rows.ts";

export interface ColumnOptions {
  /** Column numbers from 1, of period or time, value and perhaps sd; or a list such as `frequency=1,velocity=3`. */
  columns?: number[] | string;
  /** The least standard deviation, and the one for a file that gives none. */
  errorFloor?: number;
  /** How the flags that set these two begin, as `hv` in `--hv-error`. Absent where a run file sets them. */
  flags?: string;
}

export type Measurement = Datum & { line: number };
export type ErrorRole = "sd" | "variance" | "cov" | "lower" | "upper";

export function errorRules(bases?: string[]): ColumnRule<ErrorRole>[] {
  const spread =
    "sd|std\\w*|st_?dev|standard(_\\w+)?|[12]?sig(ma)?|σ\\w*|err\\w*|unc\\w*|fehler|incert\\w*|误差";
  return [
    { role: "lower", names: /(^|_)(min(imum)?|low(er)?|lo|below)(_|$)/, bases },
    { role: "upper", names: /(^|_)(max(imum)?|up(per)?|hi(gh)?|above)(_|$)/, bases },
    { role: "variance", names: /(^|_)var(iance)?$/ },
    { role: "cov", names: /(^|_)(cov|rel(ative)?_(err|unc|sd|std)\w*)$/, bases: ["%"] },
    {
      role: "sd",
      names: new RegExp(`(^|_)(${spread})(_|$)|(std|err)$|^([dδ]_?(c|u|v|vel|hv)|sig[cuv])$`, "u"),
      bases: [...bases ?? [], "%"],
    },
  ];
}

export function columnsFlag({ flags }: ColumnOptions): (list: string) => string {
  return (list) => flags ? `--${flags}-columns ${list}` : `columns = "${list}"`;
}

export function errorFlag({ flags }: ColumnOptions): string {
  return flags ? `--${flags}-error` : "error_floor";
}

/** Without a header, the columns are as the first of `roles` say, and there may be no others. */
export function usualOrder(table: DeclaredTable<string>, roles: string[]): string {
  const { width } = table.table;
  if (width > 3 || width < 2) {
    const example = roles.map((role, i) => `${role}=${i + 1}`).join();
    table.refuse(
      `has ${width} columns and no header. Say which to read, in the manner of ${table.flag(example)}`,
    );
  }
  return roles.slice(0, width).join();
}

/** The one column of a quantity among those that may be it. */
export function onlyColumn<Role extends string>(
  table: DeclaredTable<Role>,
  found: Declared<Role>[],
  role: string,
  usual: string[],
): Declared<Role> {
  if (found.length === 1) return found[0]!;
  if (found.length > 1) {
    const cure = table.flag(`${found[0]!.role}=${table.numberOf(found[0]!)}`);
    return table.refuse(`${table.describe(found)} may each be the ${role}; choose one, as with ${cure}`);
  }
  const example = usual.slice(0, table.columns.length).map((role, i) => `${role}=${i + 1}`).join();
  return table.refuse(
    `no heading among ${table.describe()} is known as a ${role}. Name the columns, in the manner of ${
      table.flag(example)
    }`,
  );
}

/** The columns that give a value's error, if any do. `fits` rules out those that belong to another value. */
export function errorColumns<Role extends string>(
  table: DeclaredTable<Role | ErrorRole>,
  value: Declared<Role | ErrorRole>,
  rivals: Declared<Role | ErrorRole>[],
  options: ColumnOptions,
  isOwn: (column: Declared<Role | ErrorRole>) => boolean | undefined = () => undefined,
): Declared<Role | ErrorRole>[] {
  const at = table.numberOf(value);
  const next = Math.min(...rivals.map((rival) => table.numberOf(rival)).filter((number) => number > at));
  // An error that does not say what it is of belongs to the value before it, if the values alternate with errors.
  const follows = (column: typeof value): boolean =>
    rivals.length === 0 || table.numberOf(column) > at && table.numberOf(column) < next &&
      table.all("sd", "variance", "cov", "lower").length > rivals.length;
  const own = (...roles: ErrorRole[]): typeof rivals =>
    table.all(...roles).filter((column) => column.isStated || (isOwn(column) ?? follows(column)));
  const signed = ["-", "+"].map((sign) => table.all("sd").find(({ text }) => text.includes(sign)));
  if (signed[0] && signed[1] && signed[0] !== signed[1]) {
    [signed[0].role, signed[1].role] = ["lower", "upper"];
  }
  // A bound that the user has chosen brings the other with it.
  const [bound] = table.all("lower", "upper");
  const other = table.columns.find(({ role, said }) =>
    role === "ignore" && /lower|upper/.test(said) && said !== bound?.role
  );
  if (bound && other) other.role = other.said;
  const spreads = own("sd", "variance", "cov"), bounds = [own("lower"), own("upper")];
  if (spreads.length > 0) return [onlyColumn(table, spreads, "standard deviation", [])];
  if (bounds.every((found) => found.length === 1)) {
    table.warn(
      `${table.describe(bounds.flat())} are taken to lie one standard deviation either side of the value`,
    );
    return bounds.flat();
  }
  if (options.errorFloor !== undefined && !(bound && options.columns && rivals.length === 0)) return [];
  const spare = table.columns.find((column) =>
    column.role === "sd" || column.role === "ignore" && !options.columns
  );
  return table.refuse(
    `has no standard deviations of "${value.text}". Add a column of them, or give ${errorFlag(options)}` +
      (spare ? `. If they are in "${spare.text}", give ${table.flag(`sd=${table.numberOf(spare)}`)}` : ""),
  );
}

/** Rows without a value are left out. A missing error is 0, for the caller's floor to raise. */
export function measurementsOf(
  rows: NumberRows<Declared<string>>,
  xRole: string,
  valueRole: string,
  warnings: string[],
  isLogarithm = false,
): Measurement[] {
  const gaps: number[] = [], data: Measurement[] = [];
  const [xs, values] = [rows.find(xRole)!.values, rows.find(valueRole)!.values];
  const [sd, cov, variance, lower, upper] = ["sd", "cov", "variance", "lower", "upper"].map((role) =>
    rows.find(role)
  );
  const { text = "", unit } = sd ?? cov ?? {}, sigmas = /(?<![\d.])2\W?(sigma|σ|sd|std)/i.test(text) ? 2 : 1;
  // The sd of a logarithm is a share of the value, unless the value is that logarithm too.
  const isOfLogarithm = !isLogarithm && /(?<![a-z])(ln|log)/i.test(text);
  const share = unit?.base === "%"
    ? 0.01
    : isOfLogarithm && /log_?10/i.test(text)
    ? Math.LN10
    : cov || isOfLogarithm
    ? 1
    : undefined;
  for (let row = 0; row < rows.count; row++) {
    const [x, value, line] = [xs[row]!, values[row]!, rows.lineOf(row)];
    if (Number.isNaN(value) || /^-9{3,}(\.9+)?$|^-12345$/.test(String(value))) {
      gaps.push(line);
      continue;
    }
    if (Number.isNaN(x)) rows.refuse(row, `the row has no ${xRole}`);
    if (lower && !(lower.values[row]! <= value && value <= upper!.values[row]!)) {
      rows.refuse(row, `the value does not lie between "${lower.text}" and "${upper!.text}"`);
    }
    const spread = (sd ?? cov)?.values[row] ??
      (lower ? (upper!.values[row]! - lower.values[row]!) / 2 : Math.sqrt(variance?.values[row] ?? 0));
    data.push({
      x,
      value,
      sd: spread * (share === undefined ? 1 : share * Math.abs(value)) / sigmas || 0,
      line,
    });
  }
  warnUnused(rows.file, gaps, "for want of a value", warnings);
  if (data.length === 0) rows.refuse(0, "has no values");
  return data;
}
