/** EDR's parameters: each statistic of each variable. */
import { InputError } from "../../src/errors.ts";
import { type Statistic, STATISTICS } from "../../src/posterior/statistics.ts";
import type { AnswerHeader } from "../../src/query/answers.ts";
import { Catalogue } from "../../src/query/catalogue.ts";
import type { ModelSource } from "../../src/query/model-source.ts";
import { select, type Selection } from "../../src/query/selection.ts";
import { describeStat, quantityName } from "../../tiles/labels.ts";
import { describeHeader } from "./descriptions.ts";
import { headerOf } from "./header.ts";

export interface Parameter {
  name: string;
  header: AnswerHeader;
  open: () => Selection;
  statistic: Statistic;
}

interface Choice {
  /** A comma list. Default: those of every variable and surface. */
  names?: string;
  level?: number;
  pick?: string;
}

export function chooseParameters(model: ModelSource, { names, level, pick }: Choice = {}): Parameter[] {
  const catalogue = new Catalogue(model.manifest, pick);
  const variables = [
    ...catalogue.variables,
    ...catalogue.allSurfaces,
    ...names ? catalogue.derived().ready : [],
  ];
  const all = variables.flatMap((variable) => {
    const query = { variable, level, pick };
    const header = headerOf(model, query);
    const statistics = header.uncertainty === "none" ? ["mean"] as const : STATISTICS;
    return statistics.map((statistic) => {
      const usual = `${variable}_${statistic}`;
      // A source may have a variable of its own called vs_median.
      const name = statistic === "mean"
        ? variable
        : variables.includes(usual)
        ? `${variable}:${statistic}`
        : usual;
      return { name, header, statistic, open: () => select(model, query) };
    });
  });
  if (!names) return all;
  return [...new Set(names.split(",").map((name) => name.trim().toLowerCase()))].map((asked) => {
    const found = all.find(({ name }) => name === asked);
    if (found) return found;
    throw new InputError(
      `there is no parameter ${JSON.stringify(asked.slice(0, 80))}. There are: ${
        all.map(({ name }) => name).join(", ")
      }`,
      { parameter: "parameter-name" },
    );
  });
}

/** By name. CoverageJSON gives its text by language, and a collection's metadata as plain strings. */
export function describeParameters(parameters: Parameter[], inLanguage: (text: string) => unknown): object {
  return Object.fromEntries(parameters.map(({ name, header, statistic }) => {
    const label = `${quantityName(header)}, ${describeStat(statistic, header.level)}`;
    return [name, {
      type: "Parameter",
      description: inLanguage(`${label}. ${describeHeader(header)}`),
      observedProperty: { label: inLanguage(label) },
      ...header.unit && { unit: { label: inLanguage(header.unit), symbol: header.unit } },
      "lithoscope:uncertainty": header.uncertainty,
    }];
  }));
}
