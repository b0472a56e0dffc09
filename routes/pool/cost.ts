/** Where a read runs. A route that says nothing is taken to be long. */
import { Catalogue } from "../../src/query/catalogue.ts";
import type { ModelSource } from "../../src/query/model-source.ts";

export interface Cost {
  /** `main` is the thread that answers everybody. A `short` read never waits behind a `long` one. */
  lane: "main" | "short" | "long";
  /** Names a map that the read computes and its thread then keeps, so that reads of one map go to one thread. */
  map?: string;
}

export const MAIN: Cost = { lane: "main" };
export const SHORT: Cost = { lane: "short" };
export const LONG: Cost = { lane: "long" };

/** From the query as it was given, and the models that it names. */
export type CostRule = (query: Record<string, string>, models: ModelSource[]) => Cost;

export const pointCost: CostRule = (query, models) => computedMap(query, models) ?? MAIN;

export const tileCost: CostRule = (query, models) => computedMap(query, models) ?? SHORT;

/** A profile also reads every surface, and a picked Moho is computed. */
export const profileCost: CostRule = (query, models) => {
  if (isDrawn(query) || query.align || query.pick || models.some(picksMoho)) return LONG;
  return computedMap(query, models) ?? (query.quantiles || query.depths ? SHORT : MAIN);
};

export const stationCost: CostRule = (query) => isDrawn(query) || query.bins || query.depths ? LONG : SHORT;

function isDrawn({ format }: Record<string, string>): boolean {
  return format === "svg" || format === "png";
}

function picksMoho({ manifest }: ModelSource): boolean {
  return new Catalogue(manifest).picker !== undefined;
}

/** The cost of a query that is interpolated from the stations when asked for, and not read from the volume. */
function computedMap(query: Record<string, string>, models: ModelSource[]): Cost | undefined {
  const { variable, depth, pick } = query;
  const isPlain = pick === undefined && !Number.isNaN(Number(depth ?? 0));
  if (isPlain && models.every((model) => isStored(model, variable))) return undefined;
  return { lane: "long", map: JSON.stringify([models.map(({ version }) => version), variable, depth, pick]) };
}

function isStored({ manifest }: ModelSource, variable?: string): boolean {
  const catalogue = new Catalogue(manifest);
  try {
    return catalogue.isStored(catalogue.find(variable));
  } catch {
    // The query itself says what is wrong with the name.
    return false;
  }
}
