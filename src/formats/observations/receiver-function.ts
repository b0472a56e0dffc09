/** Rows of time, amplitude and standard deviation, under comments such as `# gaussian: 2.5`. */
import { greatest, sort } from "d3-array";
import { InputError } from "../../errors.ts";
import { parseRayParameter } from "../../forward/ray-parameter.ts";
import { checkDatum } from "../../observations/check-curve.ts";
import { AMPLITUDES, type RfConvention, toUnitPeak } from "../../observations/rf-convention.ts";
import type { ReceiverFunction } from "../../observations/station-data.ts";
import { DeclaredTable, type TableFormat } from "../table/declared-columns.ts";
import { type LooseRow, looseRows } from "../table/lines.ts";
import { toNumber } from "../table/number.ts";
import {
  type ColumnOptions,
  columnsFlag,
  errorColumns,
  errorFlag,
  errorRules,
  type Measurement,
  measurementsOf,
  onlyColumn,
  usualOrder,
} from "./measurements.ts";

const USUAL = ["time", "amplitude", "sd"];
const RULES = [
  { role: "ignore", names: /(^|_)(trans\w*|tang\w*|pred\w*|syn\w*|calc\w*|model\w*)(_|$)/ },
  ...errorRules(),
  { role: "time", names: /^(t|x|(\w+_)?(times?|lag|delay)(_after_p)?|zeit|tiempo|temps)$/, bases: ["s"] },
  {
    role: "amplitude",
    names: /(^|_)(amp\w*|[pr]?rfr?|radial|receiver\w*|stack\w*|mean|average|value|obs\w*|data)(_|$)|^[aqry]$/,
  },
];

export function readReceiverFunction(
  text: string,
  file: string,
  options: ColumnOptions & RfConvention,
  warnings: string[],
): ReceiverFunction {
  const rows = looseRows(text, file);
  const data = sort(readTrace(text, file, options, warnings), ({ x }) => x);
  data.forEach((datum, i) => {
    const where = { file, line: datum.line };
    if (datum.sd >= 0) datum.sd = Math.max(datum.sd, options.errorFloor ?? 0);
    checkDatum("rf", datum, where);
    if (datum.x === data[i - 1]?.x) throw new InputError(`the time ${datum.x} s is given twice`, where);
  });
  warnOfDirectP(data, file, warnings);
  const convention = statedIn(rows, file);
  for (const name of ["rayParameter", "gaussian", "amplitude"] as const) {
    const [own, given] = [convention[name], options[name]];
    if (given === undefined) continue;
    if (own !== undefined && own !== given) {
      warnings.push(`${file} states ${own}, but ${given} is used as asked.`);
    }
    Object.assign(convention, { [name]: given });
  }
  const [x, value, sd] = (["x", "value", "sd"] as const).map((name) => data.map((datum) => datum[name]));
  const resonance = statedPair(rows, file, "resonance", ["r0", "delay"]);
  const noise = statedPair(rows, file, "noise", ["decay", "frequency"]);
  return {
    ...toUnitPeak({ x: x!, value: value!, sd: sd! }, convention, { file }, warnings),
    ...resonance && { resonance },
    ...noise && { noise },
  };
}

/** Over sediment the first peak comes late and small, but it is there within two seconds, and positive. */
function warnOfDirectP(data: Measurement[], file: string, warnings: string[]): void {
  const size = ({ value }: Measurement): number => Math.abs(value);
  const [first, peak] = [greatest(data.filter(({ x }) => x >= -1 && x <= 2), size), greatest(data, size)!];
  if (!first || data[0]!.x > 0.5) return;
  if (size(first) < 0.3 * size(peak)) {
    warnings.push(
      `${file}: the largest pulse is at ${peak.x} s, and there is little at 0. Time must count from the direct P wave.`,
    );
  } else if (first.value < 0 && data.every(({ x, value }) => Math.abs(x) > 1 || value < 0.5 * size(first))) {
    warnings.push(`${file}: the direct P wave is negative. The radial must point away from the source.`);
  }
}

function readTrace(text: string, file: string, options: ColumnOptions, warnings: string[]): Measurement[] {
  const places = [["time"], ["amplitude"], ["sd", "variance", "lower", "upper"]];
  const format: TableFormat<string> = {
    rules: RULES,
    keys: ["time"],
    places,
    guess: (table) => usualOrder(table, USUAL),
    flag: columnsFlag(options),
  };
  const table = new DeclaredTable(text, file, format, options.columns?.toString(), warnings);
  const [time, amplitude] = ["time", "amplitude"].map((role) =>
    onlyColumn(table, table.all(role), role, USUAL)
  );
  const errors = errorColumns(table, amplitude!, [], options);
  const data = measurementsOf(table.read(time, amplitude, ...errors), "time", "amplitude", warnings);
  if (!table.isNamed && errors.length > 0 && data.some(({ sd }) => sd < 0)) {
    table.refuse(
      `column 3 is negative in places, so it is no standard deviation; give ${table.flag("1,2")} with ${
        errorFlag(options)
      }`,
    );
  }
  return data;
}

/** Comments such as `# noise_decay: 0.4`, which come in twos. */
function statedPair<Name extends string>(
  rows: LooseRow[],
  file: string,
  prefix: string,
  names: [Name, Name],
): Record<Name, number> | undefined {
  const found = new Map<string, number>();
  const pattern = new RegExp(`^${prefix}[ _-]?(${names.join("|")})\\s*[:=]\\s*(.*?)[\\s,;"]*$`, "i");
  for (const { comment, line } of rows) {
    const [, name, text = ""] = pattern.exec(comment) ?? [];
    if (!name) continue;
    const value = toNumber(text.replace(",", "."));
    if (!(value >= 0 && value < Infinity)) {
      throw new InputError(`${prefix}_${name} must be a number of 0 or more, not ${JSON.stringify(text)}`, {
        file,
        line,
      });
    }
    found.set(name.toLowerCase(), value);
  }
  if (found.size === 1) {
    throw new InputError(`give both ${prefix}_${names[0]} and ${prefix}_${names[1]}, or neither`, { file });
  }
  return found.size === 0 ? undefined : Object.fromEntries(found) as Record<Name, number>;
}

function statedIn(rows: LooseRow[], file: string): RfConvention {
  const stated: RfConvention = {};
  for (const { comment, line } of rows) {
    const [, name, text = ""] =
      /^(ray[ _-]?parameter|gaussian|amplitude)\s*[:=]\s*(.*?)[\s,;"]*$/i.exec(comment) ?? [];
    if (!name) continue;
    try {
      const value = text.replace(",", ".");
      if (/^r/i.test(name)) stated.rayParameter = parseRayParameter(value);
      else if (/^g/i.test(name)) stated.gaussian = toNumber(value);
      else if (!(stated.amplitude = AMPLITUDES.find((word) => text.toLowerCase().endsWith(word)))) {
        throw new InputError(`amplitude must be peak or area, not ${JSON.stringify(text)}`);
      }
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, { file, line }) : error;
    }
  }
  return stated;
}
