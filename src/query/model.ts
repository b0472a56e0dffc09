import { type Bounds, wrapLongitude } from "../geo/bounds.ts";
import { unite } from "../volume/depth-axis.ts";
import type { ModelAnswer } from "./answers.ts";
import { Catalogue } from "./catalogue.ts";
import { toValue } from "./json-number.ts";
import { latticeOf } from "./lattice.ts";
import type { ModelSource } from "./model-source.ts";
import { isPeriodAxis } from "./periods.ts";

export function describeModel(model: ModelSource): ModelAnswer {
  const { id, version, manifest } = model;
  const { title, credit, synthetic, createdAt, depthDatum, stationCount, settings, plan } = manifest;
  const catalogue = new Catalogue(manifest);
  const { variables, allSurfaces: surfaces } = catalogue;
  const { ready, withPick } = catalogue.derived();
  const depths = variables.flatMap((
    name,
  ) => [plan.layers[name]!.depths![0]!, plan.layers[name]!.depths!.at(-1)!]);
  const names = [...variables, ...surfaces, ...ready, ...withPick];
  return {
    id,
    model: id,
    version,
    title,
    credit,
    caveats: manifest.caveats ?? [],
    synthetic,
    createdAt,
    bounds: geoJsonBounds(model),
    depthRange: depths.length > 0 ? [Math.min(...depths), Math.max(...depths)] : null,
    depthDatum,
    ...manifest.axis && { axis: manifest.axis },
    ...isPeriodAxis(manifest.axis) &&
      { periods: unite(...variables.map((name) => plan.layers[name]!.depths!)) },
    variables,
    surfaces,
    derived: ready,
    derivedWithPick: withPick,
    defaultVariable: catalogue.defaultName ?? null,
    withoutUncertainty: Object.keys(plan.layers).filter((name) => plan.layers[name]!.uncertainty === "none"),
    units: Object.fromEntries(names.map((name) => [name, catalogue.unit(name)])),
    stationCount,
    stationSpacingKm: toValue(plan.spacingKm)!,
    ...latticeOf(model),
    method: manifest.isGrid ? "grid" : settings.method,
    step: plan.grid.step,
    pick: catalogue.picker?.pick.rule ?? null,
    uncertainty: plan.layers[catalogue.defaultName ?? names[0]!]!.uncertainty,
  };
}

function geoJsonBounds({ grid, manifest }: ModelSource): Bounds {
  const [west, south, east, north] = grid.bounds(manifest.plan.window);
  return grid.spec.wraps
    ? [-180, south, 180, north]
    : [west, south, east > 180 ? wrapLongitude(east) : east, north];
}
