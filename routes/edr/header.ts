import type { AnswerHeader } from "../../src/query/answers.ts";
import { Catalogue } from "../../src/query/catalogue.ts";
import type { ModelSource } from "../../src/query/model-source.ts";
import { mapRecipe } from "../../src/query/recipe.ts";
import { recipeUncertainty } from "../../src/query/recipe-field.ts";
import { type QuantityQuery, select } from "../../src/query/selection.ts";

/** The header that `select` gives. Selecting a derived map reads every station, which a mere listing must not. */
export function headerOf(model: ModelSource, query: Omit<QuantityQuery, "minus">): AnswerHeader {
  const catalogue = new Catalogue(model.manifest, query.pick);
  const variable = catalogue.find(query.variable);
  const recipe = mapRecipe(catalogue, variable);
  if (!recipe) return select(model, query).header;
  return {
    ...select(model, { ...query, variable: recipe.variable }).header,
    variable,
    unit: catalogue.unit(variable),
    uncertainty: recipeUncertainty(model, recipe),
    ...recipe.picked && { picked: recipe.picked },
  };
}
