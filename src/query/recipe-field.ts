/** Maps that are computed from each station's draws and then interpolated, when a query first asks for them. */
import type { Posterior } from "../posterior/posterior.ts";
import { outcomeColumn } from "../posterior/quantity.ts";
import type { Uncertainty } from "../posterior/statistics.ts";
import { usedStations } from "../posterior/summary.ts";
import { Cell } from "../volume/cell.ts";
import { computedField } from "../volume/computed-field.ts";
import type { Field } from "../volume/field.ts";
import { INTERPOLATORS } from "../volume/interpolators.ts";
import { Layers } from "../volume/layers.ts";
import { leastReachKm } from "../volume/plan-grid.ts";
import { uncertaintyOf } from "../volume/plan.ts";
import { SurfaceLayer } from "../volume/surface-layer.ts";
import type { ModelSource } from "./model-source.ts";
import { nodeLayer } from "./node-layer.ts";
import { perModel, perModelCache } from "./per-model.ts";
import type { Recipe } from "./recipe.ts";

const CACHE_BYTES = 64 << 20;
/** What a map keeps for each station once it has been read everywhere. */
const STATION_BYTES = 1500;
const MOST_FIELDS = 256;

const fields = perModelCache<Field>(
  CACHE_BYTES,
  ({ manifest }) =>
    Math.min(CACHE_BYTES / 2, Math.max(CACHE_BYTES / MOST_FIELDS, STATION_BYTES * manifest.stationCount)),
);

export const layersOf: (model: ModelSource) => Layers = perModel((model) => {
  const { settings, plan } = model.manifest;
  return new Layers(
    usedStations(model.stations(), settings),
    INTERPOLATORS[settings.method],
    leastReachKm(plan.grid.step),
  );
});

export function recipeField(model: ModelSource, recipe: Recipe): Field {
  return fields(model, recipe.key, () => computeField(model, recipe));
}

function computeField(model: ModelSource, recipe: Recipe): Field {
  const { plan, depthDatum } = model.manifest;
  const { anchors, positive } = plan.layers[recipe.variable]!;
  const { isGrid } = model.manifest;
  const layer = isGrid ? nodeLayer(model, (node) => outcomeColumn(recipe.quantity(node))) : new SurfaceLayer(
    layersOf(model).network(recipe.variable),
    (station) => recipe.quantity(withEverySurface(model, station)),
    layersOf(model).interpolator,
    recipe.depthKm === undefined ? undefined : { anchors, depthKm: recipe.depthKm },
  );
  const spec = {
    grid: model.grid,
    window: plan.window,
    depths: null,
    shaped: true,
    positive: recipe.isDepth ? depthDatum === "surface" : positive && !recipe.isSigned,
    uncertainty: recipeUncertainty(model, recipe),
  };
  return computedField(spec, plan.blocks, layer);
}

/** What the map's intervals hold. It reads no station's posterior. */
export function recipeUncertainty(model: ModelSource, recipe: Recipe): Uncertainty {
  const { isGrid, plan } = model.manifest, { uncertainty } = plan.layers[recipe.variable]!;
  const isUnstated = recipe.errorNeedsDraws &&
    (isGrid || !layersOf(model).errorForms(recipe.variable).includes("draws"));
  return isUnstated ? uncertaintyOf(false, !isGrid && uncertainty.includes("interpolation")) : uncertainty;
}

/** A station that lacks one of the model's surfaces takes the model's value there, as it does in the volume. */
export function withEverySurface(model: ModelSource, station: Posterior): Posterior {
  const { grid, manifest: { plan } } = model;
  const surfaces = { ...station.surfaces };
  for (const [name, { depths }] of Object.entries(plan.layers)) {
    if (depths || Object.hasOwn(surfaces, name)) continue;
    const [x, y] = [grid.column(station.lon, plan.window), grid.row(station.lat, plan.window)];
    if (Number.isNaN(x + y)) continue;
    const field = model.field(name);
    const cell = new Cell(field, field.statistic("mean", 0));
    cell.moveTo(x, y);
    surfaces[name] = { kind: "moments", mean: cell.valueAt(0) };
  }
  return { ...station, surfaces };
}
