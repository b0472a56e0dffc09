import { LIMITS } from "../../../limits.ts";
import { shortestDecimal } from "../../../volume/depth-axis.ts";
import { type Field, numbersOf, type Reading, sizeOf, textOf, type Values } from "./dataset.ts";
import { type Ordering, placeSlab, type Slab, slabsOf, wholeOf } from "./slabs.ts";
import { Survey } from "./survey.ts";

const HUGE = 1e30;

/** A field's numbers as its author meant them (CF conventions, sections 2.5.1 and 8.1), with NaN for no data. */
export function readValues(field: Field, reading: Reading, { findFills = true } = {}): Values {
  let whole!: Values;
  decode(field, [wholeOf(field)], reading, findFills, (_, values) => whole = values);
  return whole;
}

/** The same as `[level][row][column]`, read slab by slab. */
export function readArranged(
  field: Field,
  orderings: Ordering[],
  reading: Reading,
  { findFills = true } = {},
): Float32Array {
  const grid = new Float32Array(sizeOf(orderings.map(({ order }) => order.length)));
  decode(
    field,
    slabsOf(field),
    reading,
    findFills,
    (slab, values) => placeSlab(grid, orderings, field.dimensions, slab, values),
  );
  return grid;
}

/** Only the whole field shows which numbers stand for no data. If any do, the earlier slabs are given again. */
function decode(
  field: Field,
  slabs: Slab[],
  reading: Reading,
  findFills: boolean,
  take: (slab: Slab, values: Values) => void,
): void {
  const isFloat = field.type.startsWith("float");
  const wrap = textOf(field, "_unsigned") !== "true"
    ? 0
    : { int8: 256, int16: 65536 }[field.type as string] ?? 0;
  const stored = (value: number): number => isFloat ? Math.fround(value) : value < 0 ? value + wrap : value;
  const fills = ["_fillvalue", "missing_value", "fill_value", "fillvalue", "missing", "nodata"]
    .flatMap((name) => numbersOf(field, name)).filter((fill) => !Number.isNaN(fill)).map(stored);
  const [[scale = 1], [offset = 0]] = [numbersOf(field, "scale_factor"), numbersOf(field, "add_offset")];
  if (!Number.isFinite(scale + offset)) {
    reading.refuse(`the scale_factor or add_offset of ${field.name} is no number`);
  }
  const isPacked = scale !== 1 || offset !== 0;

  const [low = -Infinity, high = Infinity] = numbersOf(field, "valid_range");
  const [[least = low], [most = high]] = [numbersOf(field, "valid_min"), numbersOf(field, "valid_max")];
  const isUnpacked = !isFloat && [least, most].some((end) => Number.isFinite(end) && !Number.isInteger(end));
  const range = [least, most].map((end) => isUnpacked ? (end - offset) / scale : wrap ? stored(end) : end);
  const survey = new Survey(range.sort((a, b) => a - b), isFloat || isUnpacked, {
    // Packed numbers use the whole range of their type.
    seeksFills: !isPacked || fills.length === 0,
    isPacked: isPacked && !isFloat,
  });

  const read = (slab: Slab): Values => blankDeclared(slab.read(), fills, isFloat, wrap);
  const give = (slab: Slab, values: Values): void => {
    survey.blank(values);
    if (isPacked) unpack(values, shortestDecimal(scale), shortestDecimal(offset));
    take(slab, values);
  };
  for (const slab of slabs) {
    const values = read(slab);
    if (findFills) survey.add(values);
    if (findFills && slab === slabs.at(-1)) survey.conclude(field.name, reading);
    give(slab, values);
  }
  if (survey.blanksAny) { for (const slab of slabs.slice(0, -1)) give(slab, read(slab)); }
}

function blankDeclared(values: Values, fills: number[], isFloat: boolean, wrap: number): Values {
  // Whole numbers that were read in single precision have been rounded, and their fill with them.
  if (values instanceof Float32Array) fills = fills.map(Math.fround);
  for (let i = 0; i < values.length; i++) {
    const given = values[i]!;
    const value = isFloat ? Math.fround(given) : given < 0 ? given + wrap : given;
    let isData = Math.abs(value) < HUGE;
    for (let k = 0; k < fills.length; k++) if (value === fills[k]) isData = false;
    if (!isData) values[i] = NaN;
    else if (wrap) values[i] = value;
  }
  return values;
}

function unpack(values: Values, times: number, plus: number): void {
  for (let i = 0; i < values.length; i++) values[i] = values[i]! * times + plus;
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
