import { listNames } from "../../../errors.ts";
import { canonicalName, defaultUnit, isKnownVariable } from "../../../posterior/variables.ts";
import { type Heading, parseHeading, resistivityName } from "../../table/heading.ts";
import { parseUnit, type Unit, words } from "../../table/units.ts";
import { type Field, type Reading, textOf } from "./dataset.ts";

/** A field with what its name and attributes, or else the user, say that it is. */
export interface Labelled extends Omit<Heading, "text"> {
  field: Field;
  /** Whether the user said so. */
  isChosen?: boolean;
  /** Whether the user said that numbers such as 999 are data. */
  isKept?: boolean;
}

const FRACTION: Unit = { base: "%", per: 0.01 };

export function fullName({ name, group }: Field): string {
  return group ? `${group}/${name}` : name;
}

export function isCalled(field: Field, name: string): boolean {
  return [field.name, fullName(field)].some((own) => own.toLowerCase() === name.trim().toLowerCase());
}

/** `columns` is as in `ReadOptions`. */
export function labelFields(
  fields: Field[],
  { keep, ...columns }: Record<string, string>,
  reading: Reading,
): Labelled[] {
  const labels = fields.map((field): Labelled => {
    const heading = parseHeading(field.name);
    // A column called `index` or `layer` is a counter in a table, but may be data here.
    const role = heading.role === "ignore" && heading.name ? "value" : heading.role;
    return {
      ...heading,
      role,
      field,
      unit: statedUnit(writtenUnit(field)) ?? heading.unit,
    };
  });
  const absent = (key: string, value: string): never =>
    reading.refuse(
      `--columns gives ${key}=${value}, but the file holds ${listNames(fields.map(fullName), 30)}`,
    );
  const named = (name: string): Labelled | undefined => labels.find(({ field }) => isCalled(field, name));
  for (const item of keep?.split(",") ?? []) (named(item) ?? absent("keep", item)).isKept = true;
  const units = Object.entries(columns).filter(([key, value]) => key !== "ignore" && !named(value));
  for (
    const [key, value] of Object.entries(columns).filter(([key]) => !units.some(([other]) => other === key))
  ) {
    const { role, name, unit, datum } = parseHeading(key);
    for (const item of key === "ignore" ? value.split(",") : [value]) {
      const label = named(item) ?? absent(key, item);
      Object.assign(label, {
        role,
        name,
        unit: unit ?? label.unit,
        datum: datum ?? label.datum,
        isChosen: true,
      });
    }
  }
  for (const [key, value] of units) {
    const { role, name } = parseHeading(key);
    const label = labels.find((label) => label.role === role && label.name === name) ?? named(key);
    (label ?? absent(key, value)).unit = (value === "fraction" ? FRACTION : parseUnit(value)) ??
      absent(key, value);
  }
  const used = labels.filter(({ role }) => role !== "ignore");
  for (const label of used) undoUnfitAlias(label, used, reading);
  return used;
}

export function writtenUnit(field: Field): string {
  return textOf(field, "units") || textOf(field, "unit");
}

/** `rho` is density, or `beta` Vs, only if its declared unit allows. */
function undoUnfitAlias(label: Labelled, labels: Labelled[], reading: Reading): void {
  const { field, name, unit, role, isChosen } = label;
  const [written, spelled] = [writtenUnit(field), words(field.name).join("_")];
  if (role !== "value" || isChosen || !isKnownVariable(name) || spelled === name) return;
  const expected = defaultUnit(name);
  const isRatio = expected === "" || expected === "%";
  const fits = unit
    ? [expected, "%"].includes(unit.base) || (expected === "%" && unit.base === "km/s")
    : /^(|none|unknown|-|n\/a)$/i.test(written) ||
      (isRatio && /^(1|count)$|fraction|less|ratio|v[ps]|\bdv|^(.+)\/\(?\2\)?$/i.test(written));
  if (fits) return;
  label.name = resistivityName(written) ?? canonicalName(`${spelled}_value`);
  for (const sd of labels) {
    const isIts = sd.role === "sd" && sd.name === name && words(sd.field.name).join("_").includes(spelled);
    if (isIts && !sd.isChosen) sd.name = label.name;
  }
  reading.warn(
    `${field.name} is in "${
      written.slice(0, 40)
    }", which is no known unit of ${name}, so it is served as ${label.name}. ` +
      `Change that with --columns ${name}=${field.name}.`,
  );
}

/** Units in published files are often phrases, such as "km_downward" or "% deviation from the mean". */
function statedUnit(text: string): Unit | undefined {
  const plain = text.slice(0, 200).toLowerCase().replace(/kilomet(er|re)s?/g, "km").replace(
    /met(er|re)s?/g,
    "m",
  )
    .replace(/kilograms?/g, "kg").replace(/grams?/g, "g").replace(/sec(onds?)?/g, "s").replace(
      /[ _]per[ _]/g,
      "/",
    );
  if (/%|percent/.test(plain)) return parseUnit("%");
  // Seconds and the like, not points of the compass.
  if (/^([nsew]|ms)$/.test(plain)) return undefined;
  // Megagrams a cubic metre.
  if (/^Mg[ ./]*m\W*3$/.test(text)) return parseUnit("g/cm3");
  const parts = words(plain);
  const phrase = parts.findIndex((word) =>
    /^(down|up|below|above|from|relative|positive|b\w?sl|a\w?sl)/.test(word)
  );
  return parseUnit((phrase > 0 ? parts.slice(0, phrase) : parts).join(" "));
}

export interface Quantity {
  name: string;
  /** Whether the user gave the name. */
  isStated?: boolean;
  mean: Labelled;
  sd?: Labelled;
  /** How many standard deviations `sd` holds. */
  sigmas?: number;
  quantiles?: Labelled[];
}
