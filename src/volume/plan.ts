import { KM_PER_DEGREE } from "../geo/sphere.ts";
import type { Uncertainty } from "../posterior/statistics.ts";
import type { StationRecord } from "../posterior/summary.ts";
import { Fingerprint } from "./fingerprint.ts";
import type { FitMemo } from "./fit-memo.ts";
import type { Fitting } from "./fit-variogram.ts";
import { INTERPOLATORS, type Method } from "./interpolators.ts";
import type { Layer } from "./layer.ts";
import { Layers } from "./layers.ts";
import type { MohoFrame } from "./moho-frame.ts";
import { type GridPlan, leastReachKm, planGrid } from "./plan-grid.ts";
import type { Anchor } from "./variogram.ts";

/** Raise this with any change that alters a built number, so that no rebuild reuses nodes from before it. */
const ESTIMATOR_REVISION = 1;

/** A variable with fewer sites takes about 12 MB at most, so it keeps every digit. */
const ROUNDED_SITES = 100;

export interface LayerPlan {
  /** Null for a surface. */
  depths: number[] | null;
  /** For a layered grid, the count of levels that each node has at depths of its own. `depths` is then for display. */
  nodeLevels?: number;
  /** Whether it is read between nodes along lines that follow the Moho. */
  followsMoho: boolean;
  /** Whether the source can jump between two of them. */
  resampled: boolean;
  /** Whether quantiles are stored. If not, every distribution is Gaussian. */
  shaped: boolean;
  /** Whether its sd and quantiles are rounded, as `Rounder` does. It is then stored in chunks that gain by that. */
  rounded?: boolean;
  /** Whether it cannot be negative, as a speed or a thickness. */
  positive: boolean;
  /** Whether its values name classes, and so are read from the nearest node and level. */
  categorical?: boolean;
  uncertainty: Uncertainty;
  frame?: MohoFrame;
  anchors: Anchor[];
  /** Of all that is common to its nodes. Nodes can be reused only between layers with the same key. */
  key: number;
}

/** Every choice that a build makes. It depends on the stations and settings alone, never on earlier builds. */
export interface Plan extends GridPlan {
  spacingKm: number;
  layers: Record<string, LayerPlan>;
}

export interface PlanSettings {
  method: Method;
  step?: number;
}

export function planGridFor(
  stations: readonly StationRecord[],
  { method, step }: PlanSettings,
  memo?: FitMemo,
): [GridPlan, Layers] {
  const fitting = (name: string, frame?: MohoFrame): Fitting => ({
    reuse: memo && { memo, name: JSON.stringify([ESTIMATOR_REVISION, name, frame]) },
  });
  const layers = new Layers(stations, INTERPOLATORS[method], 0, fitting);
  const networks = [...layers.surfaces, ...layers.variables].map((name) => layers.network(name));
  const grid = planGrid([...new Set(networks)], step);
  const reachKm = leastReachKm(grid.grid.step);
  const reaches = networks.every((network) => network.reachKm.every((km) => km >= reachKm));
  return [grid, reaches ? layers : new Layers(stations, layers.interpolator, reachKm, fitting)];
}

export function planVolume(
  stations: readonly StationRecord[],
  settings: PlanSettings,
  isPositive: (name: string) => boolean,
  memo?: FitMemo,
): { plan: Plan; layers: Map<string, Layer>; warnings: string[] } {
  const [grid, source] = planGridFor(stations, settings, memo);
  const names = [...source.surfaces, ...source.variables];
  const spacingKm = source.network(source.variables.includes("vs") ? "vs" : names.at(-1)!).spacingKm;
  const plan: Plan = { ...grid, spacingKm, layers: {} };
  const layers = new Map<string, Layer>();
  const warnings: string[] = [];
  const stepKm = plan.grid.step * KM_PER_DEGREE;
  if (stepKm > 1.2 * spacingKm) {
    warnings.push(
      `Nodes are ${stepKm.toPrecision(2)} km apart and most stations ${
        spacingKm.toPrecision(2)
      } km, so the grid smooths ` +
        "over stations and its intervals do not allow for that. Set a finer --step, or make a dense array a model of its own.",
    );
  }
  // All are made before any is fitted, so that one pass over the stations serves them all.
  const made = names.map((name) => {
    const { depths, resampled } = source.variables.includes(name)
      ? source.levels(name)
      : { depths: null, resampled: false };
    return { name, depths, resampled, layer: depths ? source.profile(name, depths) : source.surface(name) };
  });
  for (const { name, depths, resampled, layer } of made) {
    const network = source.network(name);
    const forms = source.errorForms(name);
    const silent = forms.filter((form) => form === "none").length;
    if (silent > 0 && silent < forms.length) {
      warnings.push(
        `${silent} of ${forms.length} stations give no error for ${name}: they take their neighbours'`,
      );
    }
    const stated = silent < forms.length || network.sites.length === 1 && forms.length > 1;
    const shaped = source.isShaped(name);
    const choices = {
      depths,
      resampled,
      shaped,
      ...shaped && depths && network.sites.length >= ROUNDED_SITES && { rounded: true },
      positive: isPositive(name),
      uncertainty: uncertaintyOf(stated, network.sites.length > 1),
      followsMoho: source.frame(name) !== undefined,
      frame: source.frame(name),
      anchors: layer.anchors,
    };
    const common = [ESTIMATOR_REVISION, settings.method, network.scaleKm, choices];
    const moho = choices.frame ? plan.layers.moho!.key : 0;
    plan.layers[name] = {
      ...choices,
      key: new Fingerprint().text(JSON.stringify(common)).number(moho).value,
    };
    layers.set(name, layer);
  }
  return { plan, layers, warnings };
}

/** The layers that `planVolume` gave with this plan, without fitting them again. */
export function plannedLayers(
  stations: readonly StationRecord[],
  { method }: PlanSettings,
  plan: Plan,
): Map<string, Layer> {
  const source = new Layers(
    stations,
    INTERPOLATORS[method],
    leastReachKm(plan.grid.step),
    (name) => plan.layers[name]!,
  );
  return new Map(
    Object.entries(plan.layers).map((
      [name, { depths }],
    ) => [name, depths ? source.profile(name, depths) : source.surface(name)]),
  );
}

export function uncertaintyOf(posterior: boolean, interpolation: boolean): Uncertainty {
  if (posterior) return interpolation ? "posterior+interpolation" : "posterior";
  return interpolation ? "interpolation" : "none";
}
