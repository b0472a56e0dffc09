/** A dispersion or H/V curve in a table, as periods and km/s. docs/invert.md lists the headings. */
import { median } from "d3-array";
import type { DispersionKind } from "../../observations/station-data.ts";
import { type Declared, DeclaredTable, type TableFormat } from "../table/declared-columns.ts";
import { warnUnused } from "../table/lines.ts";
import type { NumberRows } from "../table/rows.ts";
import { checkCurve } from "./curve-physics.ts";
import { contradiction, sectionsOf, tagsOf } from "./curve-tags.ts";
import { geopsyFactorAsShare, withGeopsyHeader } from "./geopsy-curves.ts";
import {
  type ColumnOptions,
  columnsFlag,
  errorColumns,
  type ErrorRole,
  errorRules,
  type Measurement,
  measurementsOf,
  onlyColumn,
  usualOrder,
} from "./measurements.ts";

const AXES = ["period", "frequency", "wavelength"] as const;
const VALUES = ["velocity", "slowness", "hv", "zh"] as const;
const LABELS = ["station", "lon", "lat", "variable", "synthetic", "mode", "wave", "type", "valid"] as const;
type Role = typeof AXES[number] | typeof VALUES[number] | typeof LABELS[number] | ErrorRole;
export type CurveTable = DeclaredTable<Role>;
type Rows = NumberRows<Declared<Role>>;

const KIND =
  "r|l|ray|rayl|rayleigh|love|ph|phase|gr|grp|group|wave|obs|observed|mean|avg|average|median|c|u|v|curve";
const NAMELESS = /^(value|mean|average|avg|obs|observed|data|y)$|^(mean|median)_curve$/;

function formatOf(isRatio: boolean, options: ColumnOptions): TableFormat<Role> {
  const speeds = ["km/s"];
  return {
    rules: [
      {
        role: "ignore",
        names: /(^|_)(pred\w*|syn|synth|calc\w*|theo\w*|model\w*|resid\w*|misfit|weight)(_|$)/,
      },
      ...errorRules(isRatio ? undefined : [...speeds, "s/km"]),
      {
        role: "period",
        names: /^(t|per|prd|time|周期)$|(^|_)pe\p{M}?ri\p{M}?od[eos]?$|^x?\(s\)/u,
        bases: ["s"],
      },
      { role: "frequency", names: /^(f|fre\p{M}?[qc]\p{L}*|频率)$|\(hz\)/u, bases: ["Hz"] },
      { role: "wavelength", names: /^(wave_?len\w*|lambda|λ|wl)$/, bases: ["km"] },
      { role: "slowness", names: /(^|_)slow\w*$|\(s\/km\)/, bases: ["s/km"] },
      {
        role: "hv",
        names:
          /^((mean|avg|median|obs|rayleigh|log|log10)_?)*(h_?v(sr)?|ell(ip\w*)?|ratio)(_(ratio|mean|obs))?$|^(log|log10)$/,
        bases: [],
      },
      { role: "zh", names: /^(z_?h|v_?h)(_ratio)?$/ },
      { role: isRatio ? "hv" : "velocity", names: NAMELESS, bases: isRatio ? [] : speeds },
      {
        role: "velocity",
        names: new RegExp(
          `(?<!le|tra)vel|speed|vitesse|geschwindigkeit|速度|^(?!([rl]|wave)$)(${KIND}|[pg]v|vg|disp\\w*)(_?(${KIND}|0)){0,3}$|\\(km/s\\)`,
        ),
        bases: speeds,
      },
      { role: "station", names: /^(sta|station|site)$/, isLabel: true },
      { role: "lon", names: /^lon(gitude)?$/, isLabel: true },
      { role: "lat", names: /^lat(itude)?$/, isLabel: true },
      ...(["variable", "synthetic", "mode", "wave", "type", "valid"] as const).map((role) => (
        { role, names: new RegExp(`^${role}(_type|_number)?$`), isLabel: true }
      )),
    ],
    keys: [...AXES],
    guess: (table) => usualOrder(table, ["period", isRatio ? "hv" : "velocity", "sd"]),
    places: [[...AXES], isRatio ? ["hv", "zh"] : ["velocity", "slowness"], [
      "sd",
      "variance",
      "cov",
      "lower",
      "upper",
    ]],
    flag: columnsFlag(options),
  };
}

export function readCurveTable(
  text: string,
  file: string,
  kind: DispersionKind,
  options: ColumnOptions & { log10?: boolean },
  warnings: string[],
): Measurement[] {
  const isRatio = kind === "hv", usual = ["period", isRatio ? "hv" : "velocity", "sd"];
  const table = new DeclaredTable(
    withGeopsyHeader(text),
    file,
    formatOf(isRatio, options),
    options.columns?.toString(),
    warnings,
  );
  const axes = AXES.map((role) => table.all(role));
  const x = table.all(...AXES).find(({ isStated }) => isStated) ??
    onlyColumn(table, axes.find((found) => found.length > 0) ?? [], "period or frequency", usual);
  const value = valueColumn(table, kind, usual, options.columns !== undefined);
  const rivals = table.all(...VALUES).filter((other) => other !== value);
  const errors = errorColumns(table, value, rivals, options, ({ text, name }) => {
    if (/hv|ell/.test(name)) return isRatio;
    return tagsOf(text).length > 0 && rivals.length > 0
      ? !isRatio && !contradiction(tagsOf(text), kind)
      : undefined;
  });
  if (/^log/.test(value.name) && !options.log10 && !value.isStated) {
    table.refuse(
      `"${value.text}" is a logarithm; give ${
        options.flags ? "--hv-scale log10" : 'scale = "log10"'
      } if its base is 10`,
    );
  }
  const labels = LABELS.map((role) => table.all(role)[0]), used = [x, value, ...errors, ...labels];
  const unused = table.columns.filter((column) => !used.includes(column) && column.text);
  const isOurProfile = table.all("variable").length > 0;
  if (unused.length > 0 && !options.columns && !isOurProfile) {
    table.warn(`the columns ${table.describe(unused)} are not used`);
  }
  const rows = table.read(...used);

  let data = ofOneCurve(measurementsOf(rows, x.role, value.role, warnings, options.log10), rows, table, kind);
  if (unused.length > 0 && !options.columns && new Set(data.map(({ x }) => x)).size < data.length) {
    const list = [x, value, ...errors].map((column) => `${column.role}=${table.numberOf(column)}`);
    table.refuse(
      `a ${x.role} is given twice, so ${
        table.describe(unused)
      } may tell several curves apart. Keep one curve ` +
        `in the file, or average the repeats with ${table.flag(list.join())}`,
    );
  }
  data = toPeriodAndValue(data, rows, table, x.role as Role, value.role as Role);
  if (x.role === "wavelength" && !kind.endsWith("Phase")) {
    table.refuse("a wavelength gives a period only with a phase velocity");
  }
  checkCurve(data, table, kind, options);
  return data;
}

/** Of several values, the one whose heading speaks of this kind of data. */
function valueColumn(
  table: CurveTable,
  kind: DispersionKind,
  usual: string[],
  isGiven: boolean,
): Declared<Role> {
  const all = kind === "hv" ? table.all("hv", "zh") : table.all("velocity", "slowness");
  const stated = all.find(({ isStated }) => isStated);
  if (stated) return stated;
  const fitting = all.filter(({ text }) => !contradiction(tagsOf(text), kind));
  if (fitting.length === 0 && all.length > 0) {
    const [other] = all as [Declared<Role>],
      fault = `"${other.text}" is ${contradiction(tagsOf(other.text), kind)}`;
    if (!isGiven) {
      table.refuse(
        `${fault}. Give the file as that kind of data, or insist with ${
          table.flag(`${other.role}=${table.numberOf(other)}`)
        }`,
      );
    }
    table.warn(fault);
    return other;
  }
  const rank = ({ text, role }: Declared<Role>): number =>
    4 * tagsOf(text).length + 2 * Number(role === usual[1]) - Number(/median/i.test(text));
  const best = Math.max(...fitting.map(rank));
  return onlyColumn(
    table,
    fitting.filter((column) => rank(column) === best),
    kind === "hv" ? "H/V ratio" : "velocity",
    usual,
  );
}

/** Leaves out other waves and higher modes, whether columns or comments mark them, and refuses a mix of places. */
function ofOneCurve(all: Measurement[], rows: Rows, table: CurveTable, kind: DispersionKind): Measurement[] {
  const rowOf = new Map(Array.from({ length: rows.count }, (_, row) => [rows.lineOf(row), row]));
  const label = (role: Role, { line }: Measurement): string => {
    const column = rows.find(role);
    return column ? column.labels![column.values[rowOf.get(line)!]!]! : "";
  };
  const sectionAt = sectionsOf([...table.table.preamble, ...rows.notes]);
  const isSectioned = new Set(all.map(({ line }) => sectionAt(line).tags.join())).size > 1;
  const modeOf = (datum: Measurement): number =>
    Number(/\d+/.exec(label("mode", datum))?.[0] ?? sectionAt(datum.line).mode);
  const faultOf = (datum: Measurement): string | undefined =>
    contradiction([
      ...tagsOf(label("wave", datum), true),
      ...tagsOf(label("type", datum), true),
      ...isSectioned ? sectionAt(datum.line).tags : [],
    ], kind);
  const ofKind = all.filter((datum) => !faultOf(datum) && !/^(0|false)$/i.test(label("valid", datum)));
  if (ofKind.length === 0) {
    table.refuse(
      `has no valid rows of this kind of data: the first is ${faultOf(all[0]!) ?? "marked as not valid"}`,
    );
  }
  const lowest = ofKind.reduce((least, datum) => Math.min(least, modeOf(datum)), Infinity);
  if (lowest > 0) table.warn(`the lowest mode is numbered ${lowest}, and is read as the fundamental`);
  const data = ofKind.filter((datum) => modeOf(datum) === lowest), kept = new Set(data);
  const others = all.filter((datum) => !kept.has(datum)).map(({ line }) => line);
  warnUnused(rows.file, others, "as of another wave, of a higher mode or not valid", table.table.warnings);

  const titled = !isSectioned && contradiction(sectionAt(data[0]!.line).tags, kind);
  if (titled) table.warn(`a comment says that the curve is ${titled}`);
  if (new Set(data.map(({ line }) => sectionAt(line).model)).size > 1) {
    table.refuse("holds the curves of several models; keep one");
  }
  for (const role of ["station", "lon", "lat", "variable"] as const) {
    const odd = data.find((datum) => label(role, datum) !== label(role, data[0]!));
    if (odd) {
      rows.refuse(
        rowOf.get(odd.line)!,
        `the ${role} changes here: the file holds more than one place or variable`,
      );
    }
  }
  const variable = label("variable", data[0]!);
  if (/^(rhat|anisotropy_|residual|difference|exceeds)/.test(variable)) {
    table.refuse(`holds ${variable}, which is not a curve to invert`);
  }
  if (/^true$/i.test(label("synthetic", data[0]!))) {
    table.warn(
      "the curve is synthetic. Mark the result with --synthetic, or `synthetic = true` in a run file",
    );
  }
  return data;
}

function toPeriodAndValue(
  data: Measurement[],
  rows: Rows,
  table: CurveTable,
  xRole: Role,
  role: Role,
): Measurement[] {
  const [x, { unit }, sd] = [
    rows.find(xRole)!,
    rows.find(role)!,
    rows.find("sd") ?? rows.find("lower") ?? rows.find("variance"),
  ];
  const usual = median(data, ({ value }) => value)!;
  // No wave in the ground is faster than 20 km/s or slower than 20 m/s.
  const guessed = unit
    ? 1
    : role === "velocity" && usual > 20
    ? 1000
    : role === "slowness" && usual < 0.05
    ? 0.001
    : 1;
  if (guessed !== 1) {
    table.warn(
      `${role === "velocity" ? "velocities" : "slownesses"} are read as ${guessed > 1 ? "m/s" : "s/m"}`,
    );
  }
  const per = unit?.per ?? guessed, sdBase = sd?.unit?.base;
  if (sdBase && sdBase !== "%" && sdBase !== rows.find(role)!.bases?.[0]) {
    table.refuse(`"${sd!.text}" is not in a unit of ${role}`);
  }
  // What has no unit follows the value's. A share of the value has already been scaled with it.
  const sdPer = !sd || sdBase === "%" ? guessed : sdBase ? 1 : per;
  const isFactor = role === "slowness" && sd?.role === "sd" && !sdBase &&
    data.every(({ sd }) => sd >= 1 && sd < 2);
  if (isFactor) table.warn(`"${sd.text}" is read as Geopsy's factor, in which 1.05 is an error of about 5%`);
  if (xRole === "frequency" && !x.unit) table.warn("frequencies are read as Hz, and turned into periods");
  const lengthPer = x.unit || per === 1 ? 1 : 1000;
  if (xRole === "wavelength" && !x.unit) table.warn(`wavelengths are read as ${lengthPer > 1 ? "m" : "km"}`);
  return data.map(({ x, value, sd, line }) => {
    [value, sd] = [value / guessed, isFactor ? value / guessed * geopsyFactorAsShare(sd) : sd / sdPer];
    if (role === "slowness" || role === "zh") [value, sd] = [1 / value, sd / value ** 2];
    return {
      x: xRole === "frequency" ? 1 / x : xRole === "wavelength" ? x / lengthPer / value : x,
      value,
      sd,
      line,
    };
  });
}
