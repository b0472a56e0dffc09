import { defaultUnit, isKnownVariable, isShearSpeed } from "../../../posterior/variables.ts";
import type { GridVariable } from "../../../volume/grid-model.ts";
import { RANGES, SMALLER_UNIT } from "../plain-table/convert.ts";
import { describe, extentOf, type Reading, textOf, typicalSize } from "./dataset.ts";
import type { Labelled, Quantity } from "./labels.ts";
import { settleName } from "./meaning.ts";
import { isOurs } from "./quantities.ts";

type Converted = Omit<GridVariable, "depths"> & { name: string };

const UNCERTAINTIES = ["posterior+interpolation", "posterior", "interpolation", "none"] as const;

/** A quantity in our units, and under the name that they call for. `load` gives a field's values on our nodes. */
export function convertQuantity(
  quantity: Quantity,
  load: (label: Labelled) => Float32Array,
  depths: number[] | undefined,
  reading: Reading,
): Converted {
  const label = quantity.mean;
  const { field } = label;
  const mean = load(label);
  const { name, unit, per } = isOurs(label)
    ? { name: quantity.name, unit: ownUnit(label), per: label.unit?.per ?? 1 }
    : chooseUnit({ ...quantity, name: settleName(quantity, mean, depths, reading) }, mean, reading);
  divide(mean, per);
  if (!isOurs(label)) checkRange(name, unit, mean, field.name, reading);

  const converted: Converted = { name, unit, mean };
  if (quantity.sd) {
    const sd = load(quantity.sd);
    const own = quantity.sd.unit;
    const what = quantity.sd.field.name;
    if (quantity.sd.isVariance) sd.forEach((square, i) => sd[i] = square < 0 ? square : Math.sqrt(square));
    if (own?.base === "%" && unit !== "%") {
      sd.forEach((percent, i) => sd[i] = percent * Math.abs(mean[i]!) / 100);
    } else if (own && unit && own.base !== unit) {
      reading.warn(`${what} is left out, since its unit does not convert to ${unit}.`);
      sd.fill(NaN);
    } else if (own || isOurs(label)) divide(sd, own?.per ?? Math.abs(per));
    else divide(sd, undeclaredSdPer(sd, what, converted, Math.abs(per), reading));
    divide(sd, quantity.sigmas ?? 1);
    if (extentOf(sd)[0] < 0) reading.warn(`Negative values of ${what} are read as no data.`);
    for (let i = 0; i < sd.length; i++) if (sd[i]! < 0 || Number.isNaN(mean[i])) sd[i] = NaN;
    if (!sd.every(Number.isNaN)) converted.sd = sd;
  }
  if (converted.sd && quantity.quantiles) {
    converted.quantiles = quantity.quantiles.map((knot) => divide(load(knot), knot.unit?.per ?? per));
  }
  const uncertainty = UNCERTAINTIES.find((kind) => kind === textOf(field, "lithoscope_uncertainty"));
  if (uncertainty && converted.sd) converted.uncertainty = uncertainty;
  if (textOf(field, "lithoscope_follows_moho") === "1") converted.followsMoho = true;
  if (textOf(field, "lithoscope_resampled") === "1") converted.resampled = true;
  return converted;
}

/** An sd with no unit has that of its mean, `per`, unless its size rules that out. */
function undeclaredSdPer(
  sd: Float32Array,
  what: string,
  { name, unit, mean }: Converted,
  per: number,
  reading: Reading,
): number {
  const smaller = SMALLER_UNIT[unit];
  if (!smaller || (unit === "km" && !isKnownVariable(name))) return per;
  const size = typicalSize(sd);
  const most = unit === "km"
    ? (RANGES.get(name) ?? RANGES.get(unit)!)[1]
    : Math.max(1, typicalSize(mean) / 2);
  // Under one m/s, kg/m3 or m, it is more likely to be in the larger unit.
  if (size / per <= most && (per === 1 || size === 0 || size >= 1)) return per;
  // No model's typical error is 30%, so such a number is not in percent.
  if (per === 1 && size >= 30 && size / 1000 <= most) {
    reading.warn(`${what} has no known unit and is too large for ${unit}, so it is read as ${smaller}.`);
    return 1000;
  }
  return reading.refuse(
    `${what} has no known unit, and ${Number(size.toPrecision(3))} ${
      per === 1 ? unit : smaller
    } is no likely ` +
      `error of ${name}; give the unit with --columns ${what}=UNIT, as ${unit}, ${smaller} or percent`,
  );
}

function ownUnit({ unit, field }: Labelled): string {
  return unit?.base ??
    textOf(field, "units").replace(/^(1|none|unitless|dimensionless|-|n\/a)$/i, "").slice(0, 40);
}

function chooseUnit(
  quantity: Quantity,
  values: Float32Array,
  reading: Reading,
): { name: string; unit: string; per: number } {
  let { name } = quantity;
  const { field, unit: stated } = quantity.mean;
  const own = ownUnit(quantity.mean);
  const isAbsolute = ["km/s", "g/cm3"].includes(defaultUnit(name)) && name !== "moho_jump";
  if (isAbsolute && stated?.base !== "%") blankNegativeFill(values, field.name, reading);
  const [least, most] = extentOf(values);
  const isDeviation = isAbsolute &&
    (stated?.base === "%" || (least < 0 && (-least > most / 10 || most <= 0)));
  if (isDeviation) {
    name = `d${name}`;
    const cause = stated?.base === "%" ? "is in percent" : "has negative values";
    reading.warn(`${field.name} ${cause}, so it is served as the perturbation ${name}.`);
  }
  const expected = isDeviation ? "%" : defaultUnit(name);
  if (expected === "%") {
    const size = Math.max(-least, most) / (stated?.per ?? 1);
    // No speed departs from its reference by this many km/s.
    if (stated && (stated.base === "%" || size < 2.5)) return { name, unit: stated.base, per: stated.per };
    if (!stated && /%|percent/i.test(describe(field))) return { name, unit: "%", per: 1 };
    const isFraction = size < 1 && /^(1|fraction\w*|dimensionless|unitless)$/i.test(textOf(field, "units"));
    const how = isFraction ? "a fraction, and served in percent" : "percent";
    const other = isFraction ? "percent" : "fraction";
    reading.warn(
      `${field.name} is read as ${how}. Change that with --columns ${field.name}=${other}, or ${field.name}=km/s.`,
    );
    return { name, unit: "%", per: isFraction ? 0.01 : 1 };
  }
  if (!expected) return { name, unit: isKnownVariable(name) && !stated ? "" : own, per: stated?.per ?? 1 };
  const isMislabelled = stated && stated.base !== expected;
  if (stated?.base === "%") {
    reading.warn(`${field.name} is in percent, so it is served as d${name}.`);
    return { name: `d${name}`, unit: "%", per: 1 };
  }
  if (isMislabelled) reading.warn(`${field.name} cannot be in ${stated.base}, so that unit is not used.`);

  let per = isMislabelled ? 1 : stated?.per ?? 1;
  const [, highest] = RANGES.get(name) ?? RANGES.get(expected)!;
  const size = Math.max(-least, most);
  if (per === 1 && typicalSize(values) > 3 * highest) {
    per = 1000;
    reading.warn(`${field.name} is too large for ${expected}, so it is read as ${SMALLER_UNIT[expected]}.`);
  } else if (per === 1000 && isAbsolute && size > 0 && size < highest) {
    per = 1;
    reading.warn(`${field.name} is too small for ${SMALLER_UNIT[expected]}, so it is read as ${expected}.`);
  } else if (!stated || isMislabelled) {
    reading.warn(`${field.name} has no known unit, and is read as ${expected}.`);
  }
  if (["moho", "lab"].includes(name) && most < 0) {
    per = -per;
    reading.warn(
      `${field.name} is negative throughout, so it is read as an elevation and served as a depth.`,
    );
  }
  return { name, unit: expected, per };
}

/** A speed or density whose only negative value is one whole number uses it for no data. */
function blankNegativeFill(values: Float32Array, what: string, reading: Reading): void {
  const [least] = extentOf(values);
  if (least >= 0 || !Number.isInteger(least) || values.some((value) => value < 0 && value !== least)) return;
  for (let i = 0; i < values.length; i++) if (values[i] === least) values[i] = NaN;
  reading.warn(`${least} in ${what} is read as no data.`);
}

/** A published model is served as it is, so an unlikely value is reported. Only what no rock can have is no data. */
function checkRange(name: string, unit: string, values: Float32Array, what: string, reading: Reading): void {
  if (!isKnownVariable(name) || !["km/s", "g/cm3"].includes(unit) || defaultUnit(name) !== unit) return;
  const [lowest, highest] = RANGES.get(name) ?? RANGES.get(unit)!;
  const keepsZero = isShearSpeed(name) || lowest < 0;
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (!(value < Math.min(0, lowest) || value > 3 * highest || (value === 0 && !keepsZero))) continue;
    values[i] = NaN;
    count++;
  }
  if (count > 0) {
    reading.warn(`${count} values of ${what} are impossible for ${name}, and are read as no data.`);
  }
  const [, most] = extentOf(values);
  if (most > highest) reading.warn(`${what} reaches ${most.toPrecision(4)} ${unit}, which is unlikely.`);
}

function divide(values: Float32Array, by: number): Float32Array {
  if (by !== 1) { for (let i = 0; i < values.length; i++) values[i] = values[i]! / by; }
  return values;
}
