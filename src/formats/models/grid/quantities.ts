/** Decides which field is which variable, and which is the spread of another. */
import { PROBABILITIES } from "../../../posterior/knots.ts";
import { canonicalName, isKnownVariable } from "../../../posterior/variables.ts";
import { baseName } from "../../archive/source-file.ts";
import { NAMELESS } from "../../table/heading.ts";
import { rootUnit, varianceOf } from "../plain-table/variance.ts";
import { describe, type Reading, textOf } from "./dataset.ts";
import { type Labelled, type Quantity, writtenUnit } from "./labels.ts";
import { isRelative, labelsOf, mentioned, surfaceWaveName, variableOfFile } from "./meaning.ts";

const UNNAMED = /^(z|dv|dlnv|data|band1|var|values|model|xarray_dataarray_variable)$/;
const SPREAD = /standard (deviation|error)|\bst\.?d\b|uncertaint|\berror\b/i;

/** Whether a name, such as `v` or `Band1`, says nothing of what it is of. */
export function isUnnamed(name: string): boolean {
  return NAMELESS.has(name.toLowerCase()) || UNNAMED.test(name.toLowerCase());
}

/** Lithoscope's own exports are read to the letter. */
export function isOurs({ field }: Labelled): boolean {
  return field.attributes.has("lithoscope_uncertainty");
}

/** `variable` names a field that has no name of its own. `title` is the file's. */
export function findQuantities(
  labels: Labelled[],
  variable: string | undefined,
  title: string,
  reading: Reading,
): Quantity[] {
  const knots = new Map(labels.flatMap((mean) => {
    const found = Array.from(PROBABILITIES, (p) => {
      const name = `${mean.field.name}_q${String(Math.round(p * 1000)).padStart(4, "0")}`;
      return labels.find((other) => other.field.name === name && isAlike(other, mean));
    });
    return found.every(Boolean) ? [[mean, found as Labelled[]]] : [];
  }));
  const taken = new Set([...knots.values()].flat());
  const rest = labels.filter((label) => !taken.has(label));
  const claim = (label: Labelled): number => label.isChosen ? 2 : Number(!isVariance(label));
  const spreads = rest.filter(isSpread).sort((a, b) => claim(b) - claim(a));
  const means = rest.filter((label) => !spreads.includes(label));
  const quantities: Quantity[] = means.map((mean) => {
    const name = nameOf(mean, means, variable, title, reading);
    const isStated = mean.isChosen || name === canonicalName(variable ?? "");
    return { name, isStated, mean, quantiles: knots.get(mean) };
  });
  for (const sd of spreads) {
    const owner = ownerOf(sd, quantities.filter(({ mean }) => isAlike(mean, sd)));
    const said = describe(sd.field);
    if (owner && !owner.sd && isVariance(sd)) {
      owner.sd = { ...sd, isVariance: true, unit: rootUnit(writtenUnit(sd.field)) ?? sd.unit };
      reading.warn(
        `${sd.field.name} is a variance, so its square root is the standard deviation of ${owner.name}.`,
      );
      continue;
    }
    if (owner && !owner.sd && (sd.isChosen || !/\b(9\d ?(%|percent)|variance|interquartile)/i.test(said))) {
      owner.sd = sd;
      owner.sigmas = /\b(2|two)[ -]?(sigma|σ|standard|std)/i.test(said) ? 2 : 1;
      if (!isOurs(owner.mean) && !sd.isChosen && (owner.sigmas > 1 || !/_(sd|std)$/i.test(sd.field.name))) {
        const width = owner.sigmas > 1 ? "two standard deviations" : "one standard deviation";
        reading.warn(`${sd.field.name} is read as ${width} of ${owner.name}.`);
      }
      continue;
    }
    const name = canonicalName(sd.field.name);
    quantities.push({ name: isKnownVariable(name) ? `${name}_error` : name, mean: sd });
    reading.warn(
      `${sd.field.name} is served as a variable of its own. If it is a standard deviation, say of what, as in ` +
        `--columns vs_sd=${sd.field.name}.`,
    );
  }
  return quantities;
}

function isAlike({ field: a }: Labelled, { field: b }: Labelled): boolean {
  return a.group === b.group && a.dimensions.toSorted().join() === b.dimensions.toSorted().join();
}

/** One that is called a variance but has an unsquared unit may be either, and does not count. */
function isVariance({ field, role }: Labelled): boolean {
  const written = writtenUnit(field);
  const isCalledSo = varianceOf(canonicalName(field.name)) !== undefined ||
    /\bvariance\b(?! red)/i.test(describe(field));
  return rootUnit(written) ? isCalledSo || role === "sd" : isCalledSo && !written;
}

function isSpread(label: Labelled): boolean {
  if (!label.isChosen && !isOurs(label) && isVariance(label)) return true;
  if (label.role === "sd" && !(isOurs(label) && !label.field.name.endsWith("_sd"))) return true;
  const said = describe(label.field);
  return !label.isChosen && !isOurs(label) && SPREAD.test(said) && !/\b(with|and|mean|without)\b/i.test(said);
}

function ownerOf(sd: Labelled, quantities: Quantity[]): Quantity | undefined {
  const only = (test: (quantity: Quantity) => boolean): Quantity | undefined => {
    const [first, second] = quantities.filter(test);
    return second ? undefined : first;
  };
  const { field } = sd;
  const of = sd.role === "sd" ? undefined : varianceOf(sd.name);
  const name = of ?? sd.name;
  const byName = only(({ mean }) => !sd.isChosen && `${mean.field.name}_sd` === field.name) ??
    only(({ mean }) => mean.name === name) ?? only((quantity) => quantity.name === name);
  if (byName || sd.isChosen) return byName;
  const listed = only(({ mean }) =>
    textOf(mean.field, "ancillary_variables").split(/\s+/).includes(field.name)
  );
  if (listed) return listed;
  if (name === "vs") return only((quantity) => quantity.name === "vsv");
  if ((sd.role === "sd" || of) && isKnownVariable(name)) return undefined;
  const described = describedAs(sd);
  return only((quantity) => quantity.name === described) ??
    (described || (name && sd.role !== "sd") ? undefined : only(({ mean }) => mean.role !== "sd"));
}

function describedAs({ field }: Labelled): string | undefined {
  const said = `${describe(field)}; ${field.name}`;
  const [own = mentioned(said)[0]] = mentioned(labelsOf(field));
  return own === "phase" || own === "group" ? surfaceWaveName(own, said) : own;
}

function nameOf(
  label: Labelled,
  all: Labelled[],
  variable: string | undefined,
  title: string,
  reading: Reading,
): string {
  const { name, field, unit } = label;
  if (label.isChosen) return name;
  if (isOurs(label)) return canonicalName(field.name) || name;
  if (isKnownVariable(name)) return name;
  if (variable && (isUnnamed(name) || all.length === 1) && canonicalName(variable) !== name) {
    return canonicalName(variable);
  }

  let guess = describedAs(label);
  const isSurfaceWave = /phase|group/.test(guess ?? "") && !/phase|group/.test(name) && unit?.base !== "%" &&
    (/^[cu]$/.test(name) || /velocity|speed/i.test(labelsOf(field)));
  const fits = (other: Labelled): boolean =>
    other.unit?.base === { moho: "km", density: "g/cm3" }[guess!] && other.unit !== undefined ||
    (guess!.startsWith("v") && guess !== "vpvs" && ["km/s", "%"].includes(other.unit?.base ?? ""));
  if (
    guess === undefined && name === "thickness" && all.length === 1 &&
    !/sedim|litho|ice/i.test(describe(field))
  ) {
    guess = "moho";
  } else if (guess === undefined && isUnnamed(name)) {
    const isSpeed = /^(d?v|dlnv|vel|velocity|speed)$/.test(name) || unit?.base === "km/s";
    if (isSpeed && field.dimensions.length > 2 && !field.dimensions.some((name) => /period/i.test(name))) {
      guess = bareSpeed(label, title, reading.file);
    }
  } else if (guess && !isUnnamed(name) && !isSurfaceWave) {
    const rivals = all.filter((other) =>
      other !== label && fits(other) && other.unit?.base === unit?.base && describedAs(other) === guess
    );
    const isOther =
      /anisotrop|azimuth|amplitude|\b(ref\w*|start\w*|initial|prior|min\w*|max\w*|resolution|jump|gradient|percentile|quantile|upper|lower)\b/i
        .test(`${describe(field)} ${name.replaceAll("_", " ")}`);
    const isFlat = guess !== "moho" && field.dimensions.length < 3;
    if (!fits(label) || rivals.length > 0 || isOther || isFlat) guess = undefined;
  }
  const isDeparture = unit?.base === "%" || /^(dv|dlnv)$/.test(name) || isRelative(labelsOf(field));
  if (isDeparture && /^v[ps][vh]?$/.test(guess ?? "")) guess = `d${guess}`;
  else if (isDeparture && /phase|group/.test(guess ?? "")) guess = `${guess}_anomaly`;
  if (!guess && isUnnamed(name) && all.length === 1) {
    reading.warn(`Nothing says what ${field.name} is, so it keeps that name. Name it as in --variable moho.`);
  }
  if (!guess || all.some((other) => other.name === guess)) return name;
  reading.warn(`${field.name} is served as ${guess}. Change that with --columns NAME=${field.name}.`);
  return guess;
}

/** A `v` that names no wave is Vs, unless it is described as no speed at all or the file's name or title says else. */
function bareSpeed({ field, unit }: Labelled, title: string, file: string): string | undefined {
  const own = textOf(field, "long_name") || textOf(field, "standard_name") || textOf(field, "display_name");
  const isSpeed = unit?.base === "km/s" || own.length < 5 || /vel|speed|deviation|model/i.test(own) ||
    isRelative(own);
  if (!isSpeed) return canonicalName(own);
  const named = variableOfFile(baseName(file)) ?? "";
  if (/^(d?v[ps][vh]?|vpvs|density|xi|q[sp])$/.test(named)) return named;
  const waves = mentioned(title).filter((name) => name.startsWith("v"));
  return waves.join() === "vp" && !/\bs\b/i.test(title) ? "vp" : "vs";
}
