/** From the words of a query to the fields that answer it. */
import { InputError } from "../errors.ts";
import type { Field } from "../volume/field.ts";
import type { AnswerHeader } from "./answers.ts";
import { Catalogue } from "./catalogue.ts";
import type { DepthSpan } from "./depth.ts";
import { differenceUncertainty } from "./difference.ts";
import type { ModelSource } from "./model-source.ts";
import { checkPeriods, isPeriodAxis } from "./periods.ts";
import { mapRecipe, spanRecipe } from "./recipe.ts";
import { recipeField } from "./recipe-field.ts";

export interface QuantityQuery {
  variable?: string;
  /** The probability inside the interval. */
  level?: number;
  /** A rule that picks the Moho. */
  pick?: string;
  minus?: ModelSource;
}

export interface Selection {
  header: AnswerHeader;
  field: Field;
  subtracted?: Field;
}

const DEFAULT_LEVEL = 0.9;

export function checkLevel(level: number = DEFAULT_LEVEL): number {
  if (level > 0 && level < 1) return level;
  const hint = level > 1 && level < 100 ? `: for ${level}%, give ${level / 100}` : "";
  throw new InputError(`level must be above 0 and below 1, not ${level}${hint}`, { parameter: "level" });
}

/** The header's part that does not depend on the quantity. */
export function provenance(
  { id, version, manifest }: ModelSource,
): Pick<AnswerHeader, "model" | "version" | "depthDatum" | "axis" | "synthetic" | "caveats"> {
  return {
    model: id,
    version,
    depthDatum: manifest.depthDatum,
    ...manifest.axis && { axis: manifest.axis },
    ...manifest.synthetic && { synthetic: true },
    ...manifest.caveats?.length ? { caveats: manifest.caveats } : {},
  };
}

/** With a span, the result has no depth of its own. */
export function select(model: ModelSource, query: QuantityQuery, span?: DepthSpan): Selection {
  const catalogue = new Catalogue(model.manifest, query.pick);
  const variable = catalogue.find(query.variable);
  const recipe = span && catalogue.variables.includes(variable)
    ? spanRecipe(catalogue, variable, span)
    : mapRecipe(catalogue, variable);
  const levels = span && isPeriodAxis(model.manifest.axis) && model.manifest.plan.layers[variable]?.depths;
  if (levels) checkPeriods(levels, span.top.offsetKm, span.bottom.offsetKm);
  const field = recipe ? recipeField(model, recipe) : model.field(variable);
  const header: AnswerHeader = {
    ...provenance(model),
    variable,
    unit: catalogue.unit(variable),
    level: checkLevel(query.level),
    uncertainty: field.spec.uncertainty,
    ...recipe?.picked && { picked: recipe.picked },
  };
  return query.minus ? subtract({ header, field }, query.minus, query, span) : { header, field };
}

function subtract(
  { header, field }: Selection,
  minus: ModelSource,
  query: QuantityQuery,
  span?: DepthSpan,
): Selection {
  const refuse = (reason: string): InputError =>
    new InputError(`cannot subtract ${minus.id}: ${reason}`, { parameter: "minus" });
  let other: Selection;
  try {
    other = select(minus, { variable: header.variable, pick: query.pick }, span);
  } catch (error) {
    throw error instanceof InputError ? refuse(error.reason) : error;
  }
  const { unit, depthDatum, picked, synthetic, uncertainty } = other.header;
  if (unit !== header.unit) throw refuse(`its ${header.variable} is in "${unit}", not "${header.unit}"`);
  if (depthDatum !== header.depthDatum) {
    throw refuse(`its depth datum is ${depthDatum}, and that of ${header.model} is ${header.depthDatum}`);
  }
  if (other.header.axis?.name !== header.axis?.name) throw refuse("only one of the two is indexed by depth");
  if (!field.spec.depths !== !other.field.spec.depths) {
    throw refuse(`${header.variable} has depth in only one of the two models`);
  }
  const own = header.caveats ?? [];
  const theirs = (other.header.caveats ?? []).filter((text) => !own.includes(text));
  return {
    header: {
      ...picked && { picked },
      ...header,
      ...synthetic && { synthetic },
      ...theirs.length > 0 && { caveats: [...own, ...theirs.map((text) => `${minus.id}: ${text}`)] },
      uncertainty: differenceUncertainty(header.uncertainty, uncertainty),
      minus: `${minus.id}@${minus.version}`,
    },
    field,
    subtracted: other.field,
  };
}

/** The model's surfaces, and the queried variable too if it has no depth. A difference keeps those of both. */
export function selectSurfaces(model: ModelSource, query: QuantityQuery, main: Selection): Selection[] {
  const own = new Catalogue(model.manifest, query.pick).allSurfaces;
  const other = query.minus && new Catalogue(query.minus.manifest, query.pick).allSurfaces;
  const names = own.filter((name) => name !== main.header.variable && (!other || other.includes(name)));
  const surfaces = names.map((variable) => select(model, { ...query, variable }));
  return main.field.spec.depths ? surfaces : [main, ...surfaces];
}

/** The same quantity in a reference model. A 1-D reference has no topography, so its depth datum is not compared. */
export function selectReference(
  { header }: Selection,
  reference: ModelSource,
  query: QuantityQuery,
  span?: DepthSpan,
): Selection {
  const refuse = (reason: string): InputError =>
    new InputError(`${reference.id} cannot be the reference: ${reason}`, { parameter: "reference" });
  const catalogue = new Catalogue(reference.manifest);
  // An isotropic reference serves for both polarisations.
  const variable = catalogue.isStored(header.variable)
    ? header.variable
    : header.variable.replace(/^(v[ps])[vh]$/, "$1");
  let other: Selection;
  try {
    other = select(reference, { variable, pick: query.pick }, span);
  } catch (error) {
    throw error instanceof InputError ? refuse(error.reason) : error;
  }
  const { unit, depthDatum, axis } = other.header;
  if (unit !== header.unit) throw refuse(`its ${variable} is in "${unit}", not "${header.unit}"`);
  if (axis?.name !== header.axis?.name) throw refuse("only one of the two is indexed by depth");
  const isOneDimensional = reference.grid.spec.wraps && reference.grid.spec.columns <= 2;
  if (depthDatum !== header.depthDatum && !isOneDimensional) throw refuse(`its depth datum is ${depthDatum}`);
  return other;
}
