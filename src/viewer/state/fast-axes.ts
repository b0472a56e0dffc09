/** The fast axes of a phase-velocity map, at the nodes that the screen has room for. */
import { computed, signal } from "@preact/signals";
import { quantile } from "d3-array";
import type { Legend } from "../../../tiles/legend.ts";
import type { Position } from "../../geo/bounds.ts";
import type { PointsAnswer } from "../../query/answers.ts";
import { type FastAxis, fastAxis } from "../../tomography/fast-axis.ts";
import { getJson, modelUrl } from "../api.ts";
import { model, source } from "./model.ts";
import { resource } from "./resource.ts";
import { depth } from "./slice.ts";
import { view } from "./view.ts";

export interface FastAxes {
  /** The significant ones. */
  bars: (FastAxis & { position: Position })[];
  /** How many of the places have anisotropy, significant or not. */
  measured: number;
  /** Absent if the period has no anisotropy anywhere. */
  terms?: string;
  /** The strength of a bar as long as the key's. */
  keyPercent: number;
}

export const AVERAGED = "anisotropy_averaged";
/** The length of the key's bar. */
export const KEY_PIXELS = 28;

export const axisPlaces = signal<Position[]>([]);

/** The stems of the model's pairs of 2ψ terms, the best first. */
export const axisTerms = computed(() =>
  [AVERAGED, "anisotropy"].filter((stem) =>
    model.value?.periods && ["cos", "sin"].every((term) => model.value!.variables.includes(`${stem}_${term}`))
  )
);

/** Over a difference they would be read as the difference's. */
export const showsAxes = computed(() =>
  axisTerms.value.length > 0 && view.value.axes !== "0" && !view.value.minus
);

async function load(key: string): Promise<FastAxes> {
  const [ref, depth, stems, points]: [string, string, string[], Position[]] = JSON.parse(key);
  for (const terms of stems) {
    const url = (path: string, term: string) => modelUrl(ref, path, { variable: `${terms}_${term}`, depth });
    if ((await getJson<Legend>(url("/legend.json", "cos"))).empty) continue;
    const request = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ points }),
    };
    const ask = (term: string) => getJson<PointsAnswer>(url("/points", term), request);
    const [cos, sin] = await Promise.all([ask("cos"), ask("sin")]);
    const axes = points.map((position, i) => ({
      position,
      ...fastAxis(cos.mean[i] ?? NaN, sin.mean[i] ?? NaN, cos.sd[i] ?? NaN, sin.sd[i] ?? NaN),
    }));
    const bars = axes.filter(({ isSignificant }) => isSignificant);
    const strong = quantile(bars, 0.9, ({ percent }) => percent) ?? 1;
    const keyPercent = 2 ** Math.max(0, Math.round(Math.log2(strong)));
    return { bars, measured: axes.filter(({ percent }) => percent >= 0).length, terms, keyPercent };
  }
  return { bars: [], measured: 0, keyPercent: 1 };
}

export const fastAxes = resource(
  () =>
    showsAxes.value
      ? JSON.stringify([source.value, depth.value, axisTerms.value, axisPlaces.value])
      : undefined,
  load,
);
