import { LIMITS } from "../../../limits.ts";
import { shortestDecimal } from "../../../volume/depth-axis.ts";
import { FILLS } from "../plain-table/convert.ts";
import { extentOf, type Field, numbersOf, type Reading, sizeOf, textOf } from "./dataset.ts";

type Values = Float32Array | Float64Array;

/** With netCDF's own defaults for integers that were never written. */
const USUAL_FILLS = new Set(
  [
    ...FILLS,
    -99,
    -99.9,
    -99.99,
    99.99,
    999,
    999.9,
    999.99,
    9999.9,
    9999.99,
    -9999.99,
    99999.9,
    9999999,
    -9999999,
  ]
    .concat(-32767, -32768, 65535, -2147483647, 4294967295, 1e9, -1e9, 1e10, -1e10).map(Math.fround),
);
const HUGE = 1e30;
/** Publishers round the valid range of real numbers, so a value this share of it outside is still data. */
const RANGE_SLACK = 0.01;

/** A field's numbers as its author meant them (CF conventions, sections 2.5.1 and 8.1), with NaN for no data. */
export function readValues(field: Field, reading: Reading, { findFills = true } = {}): Values {
  const values = field.read();
  const isFloat = field.type.startsWith("float");
  const wrap = textOf(field, "_unsigned") !== "true"
    ? 0
    : { int8: 256, int16: 65536 }[field.type as string] ?? 0;
  const stored = (value: number): number => isFloat ? Math.fround(value) : value < 0 ? value + wrap : value;
  const fills = ["_fillvalue", "missing_value", "fill_value", "fillvalue", "missing", "nodata"]
    .flatMap((name) => numbersOf(field, name)).filter((fill) => !Number.isNaN(fill)).map(stored);
  for (let i = 0; i < values.length; i++) {
    const value = stored(values[i]!);
    if (!(Math.abs(value) < HUGE) || fills.includes(value)) values[i] = NaN;
    else if (wrap) values[i] = value;
  }
  const [[scale = 1], [offset = 0]] = [numbersOf(field, "scale_factor"), numbersOf(field, "add_offset")];
  if (!Number.isFinite(scale + offset)) {
    reading.refuse(`the scale_factor or add_offset of ${field.name} is no number`);
  }
  const isPacked = scale !== 1 || offset !== 0;

  const [low = -Infinity, high = Infinity] = numbersOf(field, "valid_range");
  const [[least = low], [most = high]] = [numbersOf(field, "valid_min"), numbersOf(field, "valid_max")];
  const isUnpacked = !isFloat && [least, most].some((end) => Number.isFinite(end) && !Number.isInteger(end));
  const range = [least, most].map((end) => isUnpacked ? (end - offset) / scale : wrap ? stored(end) : end);
  if (findFills) {
    // Packed numbers use the whole range of their type.
    if (!isPacked || fills.length === 0) blankUsualFills(values, field.name, isPacked && !isFloat, reading);
    blankInvalid(values, range.sort((a, b) => a - b), isFloat || isUnpacked, field.name, reading);
  }
  if (isPacked) {
    const [times, plus] = [shortestDecimal(scale), shortestDecimal(offset)];
    for (let i = 0; i < values.length; i++) values[i] = values[i]! * times + plus;
  }
  return values;
}

/** As the decimals that the author typed, so that a query at an edge or on a level finds it. */
export function readCoordinates(field: Field, reading: Reading): number[] {
  if (sizeOf(field.shape) > LIMITS.gridNodes) {
    reading.refuse(`${field.name} has more than ${LIMITS.gridNodes} values`);
  }
  return Array.from(
    readValues(field, reading, { findFills: false }),
    (value) => tidy(field.type === "float32" ? shortestDecimal(value) : value),
  );
}

export function tidy(value: number): number {
  return Math.round(value * 1e10) / 1e10 + 0;
}

/** A usual fill counts only where it stands apart from the data: -999 m can be the sea floor, and 9999 m/s a Vp. */
function blankUsualFills(values: Values, name: string, isPacked: boolean, reading: Reading): void {
  const isUsual = (value: number): boolean =>
    Math.abs(value) >= 99 &&
    (USUAL_FILLS.has(Math.fround(value)) || Math.abs(Math.fround(value)) === Math.fround(1e20));
  if (!values.some(isUsual)) return;
  const [least, most] = extentOf(values.map((value) => isUsual(value) ? NaN : value));
  const found = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (!isUsual(value)) continue;
    const margin = (most - least) * (isPacked || Math.abs(value) < 999 ? 0.5 : 0.02);
    if (value >= least - margin && value <= most + margin) continue;
    found.add(shortestDecimal(value));
    values[i] = NaN;
  }
  if (found.size === 0) return;
  reading.warn(
    `${[...found].join(", ")} in ${name} is read as no data. If it is data, give --columns keep=${name}.`,
  );
}

function blankInvalid(
  values: Values,
  range: number[],
  isRounded: boolean,
  name: string,
  reading: Reading,
): void {
  const [least, most] = range as [number, number];
  if (!Number.isFinite(least) && !Number.isFinite(most)) return;
  const width = Number.isFinite(most - least) ? most - least : Math.min(Math.abs(least), Math.abs(most));
  const slack = isRounded ? width * RANGE_SLACK : 0;
  const isInvalid = (value: number): boolean => value < least - slack || value > most + slack;
  if (!values.some(isInvalid)) return;
  if (!values.some((value) => value >= least && value <= most)) {
    return reading.warn(`No value of ${name} is within its valid range, so the range is not used.`);
  }
  for (let i = 0; i < values.length; i++) if (isInvalid(values[i]!)) values[i] = NaN;
  reading.warn(`Values of ${name} outside its valid range are read as no data.`);
}
