import { group } from "d3-array";
import { InputError } from "../errors.ts";
import { crossValidate, FOLDS, type Trial } from "../volume/cross-validate.ts";
import { leastReachKm } from "../volume/plan-grid.ts";
import type { CrossValidation, ValidationAnswer, ValidationScore } from "./validation-answer.ts";
import { Catalogue } from "./catalogue.ts";
import { toValue } from "./json-number.ts";
import { latticeOf, siteName } from "./lattice.ts";
import type { ModelSource } from "./model-source.ts";
import { layersOf } from "./recipe-field.ts";
import { validationScope } from "./validation-scope.ts";

/** A station stands out when its residuals average this many predicted standard deviations. */
const OUTLYING = 3;
const MOST_OUTLIERS = 50;

/** The stored variable or surface that a report would be about. */
export function validatedVariable({ manifest }: ModelSource, asked: string | undefined): string {
  if (manifest.isGrid) {
    throw new InputError(
      "this model is a grid, served as it was published: nothing is interpolated, so there is nothing to validate",
      { parameter: "model" },
    );
  }
  const catalogue = new Catalogue(manifest);
  const stored = [...catalogue.variables, ...catalogue.surfaces];
  const name = asked === undefined ? catalogue.defaultName ?? stored[0]! : catalogue.find(asked);
  if (stored.includes(name)) return name;
  throw new InputError(`${name} is derived. Validate what the stations give: ${stored.join(", ")}`, {
    parameter: "variable",
  });
}

/** It takes about as long as a build. */
export function validate(
  model: ModelSource,
  variable: string,
  onProgress?: (done: number, total: number) => void,
): ValidationAnswer {
  const { units, settings, plan } = model.manifest;
  const layers = layersOf(model);
  const surfaces = layers.surfaces.filter((name) => name !== variable);
  const results = crossValidate(layers, [variable, ...surfaces], leastReachKm(plan.grid.step), onProgress);
  const { trials, uncovered } = results.get(variable)!;
  const byDepth = group(trials.filter(({ depthKm }) => !Number.isNaN(depthKm)), ({ depthKm }) => depthKm);
  return withScope(model, {
    model: model.id,
    version: model.version,
    variable,
    unit: units[variable] ?? "",
    method: settings.method,
    folds: Math.min(FOLDS, layers.network(variable).sites.length),
    stationCount: layers.holders(variable).length,
    ...score(trials),
    uncovered,
    byDepth: Array.from(byDepth, ([depth, some]) => ({ depth, ...score(some) })).sort((a, b) =>
      a.depth - b.depth
    ),
    surfaces: Object.fromEntries(
      surfaces.map((name) => [name, { unit: units[name] ?? "", ...score(results.get(name)!.trials) }]),
    ),
    outliers: outliers(trials),
  });
}

/** Adds the words that go with the figures. A stored report may lack them. */
export function withScope(model: ModelSource, report: CrossValidation): ValidationAnswer {
  const { caveats } = model.manifest, lattice = latticeOf(model);
  return {
    ...report,
    ...lattice,
    scope: validationScope(siteName(lattice)),
    ...caveats?.length ? { caveats } : {},
  };
}

function average(trials: Trial[], of: (trial: Trial) => number | boolean): number {
  return trials.reduce((sum, trial) => sum + Number(of(trial)), 0) / trials.length;
}

function score(trials: Trial[]): ValidationScore {
  return {
    count: trials.length,
    rms: toValue(Math.sqrt(average(trials, ({ error }) => error * error))),
    bias: toValue(average(trials, ({ error }) => error)),
    coverage90: toValue(average(trials, ({ inside90 }) => inside90)),
    coverage50: toValue(average(trials, ({ inside50 }) => inside50)),
  };
}

function outliers(trials: Trial[]): ValidationAnswer["outliers"] {
  // Neighbours that agree exactly predict an sd of 0, against which any rounding would stand out.
  const leastSd = Math.max(1e-6, 0.05 * (score(trials).rms ?? 0));
  const squaredScore = ({ error, sd }: Trial): number => (error / Math.max(sd, leastSd)) ** 2;
  return Array.from(group(trials, ({ station }) => station), ([{ id, lon, lat }, own]) => ({
    id,
    lon,
    lat,
    score: toValue(Math.sqrt(average(own, squaredScore)))!,
    rms: score(own).rms!,
    worstDepth: toValue(own.reduce((a, b) => squaredScore(b) > squaredScore(a) ? b : a).depthKm),
  })).filter(({ score }) => score >= OUTLYING).sort((a, b) => b.score - a.score).slice(0, MOST_OUTLIERS);
}
