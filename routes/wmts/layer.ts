import { least } from "d3-array";
import { STATISTICS } from "../../src/posterior/statistics.ts";
import type { AnswerHeader } from "../../src/query/answers.ts";
import { Catalogue } from "../../src/query/catalogue.ts";
import { parseDepth } from "../../src/query/depth.ts";
import type { SliceStat } from "../../src/query/slice-view.ts";
import { headerOf } from "../edr/header.ts";
import { offeredLevels } from "../edr/levels.ts";
import type { ModelVersion } from "../model-route.ts";
import { parseNumber } from "../parse-numbers.ts";
import type { KeyValues } from "./key-values.ts";

/** One variable, surface or derived map of a model. */
export interface Layer {
  id: string;
  model: ModelVersion;
  header: AnswerHeader;
  styles: SliceStat[];
  /** Empty when it has no depth. */
  levels: number[];
  /** The one asked for, or else the default. */
  depth?: string;
}

/** Mid-crust. */
const USUAL_DEPTH_KM = 20;

export function layerNames(model: ModelVersion, request: KeyValues): string[] {
  const catalogue = new Catalogue(model.manifest, request.get("pick"));
  return [...catalogue.variables, ...catalogue.allSurfaces, ...catalogue.derived().ready];
}

export function openLayer(model: ModelVersion, variable: string, request: KeyValues): Layer {
  const level = request.get("level");
  const header = headerOf(model, {
    variable,
    pick: request.get("pick"),
    level: level === undefined ? undefined : parseNumber(level, "level"),
  });
  const stats: readonly SliceStat[] = header.uncertainty === "none"
    ? ["mean", "anomaly"]
    : [...STATISTICS, "width", "anomaly"];
  const layer = {
    id: `${model.id}:${header.variable}`,
    model,
    header,
    styles: stats.filter((stat) => stat !== "anomaly" || header.unit !== "%"),
    levels: offeredLevels(model, [header.variable]),
  };
  if (layer.levels.length === 0) return layer;
  const asked = request.get("depth") ?? "default";
  const depth = asked === "default"
    ? least(layer.levels, (km: number) => Math.abs(km - USUAL_DEPTH_KM))!
    : parseDepth(asked);
  return { ...layer, depth: typeof depth === "number" ? String(depth) : depth.text };
}

/** Whether its depth is a number that the model does not reach. */
export function isOutOfDepth({ depth, levels }: Layer): boolean {
  return Number(depth) < levels[0]! || Number(depth) > levels.at(-1)!;
}
