import { leastSquares } from "./least-squares/method.ts";
import type { MapMethod } from "./method.ts";
import { transdimensional } from "./transdimensional/method.ts";

/** The first is the default. Add new ones last: see `unnamedMethod`. */
export const METHODS: Record<string, MapMethod> = {
  transdimensional,
  "least-squares": leastSquares,
};

/** The method of a stored map, or of a job that does not name one. */
export function unnamedMethod(hasUncertainty: boolean): string {
  return Object.keys(METHODS).find((name) => METHODS[name]!.hasUncertainty === hasUncertainty)!;
}
