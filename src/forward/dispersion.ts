import { InputError } from "../errors.ts";
import { createAnisotropicSolver } from "./anisotropic-dispersion.ts";
import type { DispersionRequest, DispersionSolver } from "./solvers.ts";
import { createTunedDispersionSolver } from "./tuned-dispersion.ts";

export { createPlainDispersionSolver } from "./plain-dispersion.ts";
export { MAX_PERIODS } from "./tuned-dispersion.ts";

/**
 * Layers that are not physical give NaN throughout.
 * @param tolerance On phase velocity, relative.
 */
export function createDispersionSolver(request: DispersionRequest, tolerance?: number): DispersionSolver {
  if (request.wave !== "rayleigh" && request.wave !== "love") {
    throw new InputError(`the wave must be "rayleigh" or "love", not ${request.wave}`, { parameter: "wave" });
  }
  return (request.anisotropic ? createAnisotropicSolver : createTunedDispersionSolver)(request, tolerance);
}
