import { eikonal, helmholtz } from "./eikonal/method.ts";
import { pictureField } from "./eikonal/picture.ts";
import { leastSquares } from "./least-squares/method.ts";
import type { MapMethod } from "./method.ts";
import { transdimensional } from "./transdimensional/method.ts";

/** The first is the default. Add new ones last: see `unnamedMethod`. */
export const METHODS: Record<string, MapMethod> = {
  transdimensional,
  "least-squares": leastSquares,
  eikonal,
  helmholtz,
};

/** For a method that rejects no times, the field as it was given. */
export function picturer(method: string): NonNullable<MapMethod["picture"]> {
  return METHODS[method]!.picture ?? ((paths, period, source) => pictureField(paths, period, { source }));
}

/** The method of a stored map or a job that does not name one, as those of release 0.1 do not. */
export function unnamedMethod(hasUncertainty: boolean): string {
  return Object.keys(METHODS).find((name) => METHODS[name]!.hasUncertainty === hasUncertainty)!;
}
