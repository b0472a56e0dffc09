/** The drawn line, and the section along it. */
import { computed, signal } from "@preact/signals";
import { tickStep } from "d3-array";
import type { Range } from "../../../tiles/color-scale.ts";
import type { TransectOptions } from "../../figures/transect-figure.ts";
import type { Position } from "../../geo/bounds.ts";
import type { TransectAnswer } from "../../query/answers.ts";
import { modelUrl, type Query } from "../api.ts";
import { tidy } from "./depth.ts";
import { model, source } from "./model.ts";
import { resource } from "./resource.ts";
import { hasMoho, quantity, variable, volumeVariable } from "./slice.ts";
import { commit, numbers, view } from "./view.ts";

/** The vertices so far, while a line is being drawn. */
export const sketch = signal<Position[] | undefined>(undefined);

/** The sample of the section that the cursor is at, on the section or on the map. */
export const cursorSample = signal<number | undefined>(undefined);

const lineText = computed(() => view.value.line);

export const vertices = computed(() => {
  const values = numbers(lineText.value);
  return values.flatMap((lon, i): Position[] =>
    i % 2 === 0 && i + 1 < values.length ? [[lon, values[i + 1]!]] : []
  );
});

export function finishSketch(): void {
  const drawn = sketch.value ?? [];
  if (drawn.length >= 2) commit({ line: drawn.join(), exaggeration: "" });
  sketch.value = undefined;
}

/** A percentage of a difference, or of a percentage, means nothing. */
export const isAbsolute = computed(() =>
  !view.value.minus && model.value?.units[volumeVariable.value] !== "%"
);

export const sectionStyle = computed(() => {
  const { style } = view.value;
  if (model.value?.periods) return "plain";
  if (style === "uncertainty") return style;
  if (!isAbsolute.value || !model.value?.depthRange) return "plain";
  const isSpeed = model.value.units[volumeVariable.value] === "km/s";
  return style || (hasMoho.value && isSpeed ? "crust-mantle" : "plain");
});

export const canAlign = computed(() =>
  hasMoho.value && !!model.value?.depthRange && !model.value.periods &&
  model.value.units[volumeVariable.value] !== "label"
);

/** Unasked, values are aligned, and differences, anomalies and uncertainties are those at fixed depths. */
export const isAligned = computed(() => {
  const { align, minus } = view.value;
  if (!canAlign.value) return false;
  if (sectionStyle.value === "crust-mantle") return true;
  return align ? align === "moho" : sectionStyle.value === "plain" && !minus;
});

const sampling = computed((): Query => {
  const top = model.value?.depthRange?.[0];
  const [bottom] = numbers(view.value.bottom);
  const depths = top !== undefined && bottom !== undefined && bottom > top &&
    `${top}:${bottom}:${tidy(tickStep(top, bottom, 160))}`;
  const align = isAligned.value && "moho";
  return { line: lineText.value, variable: volumeVariable.value, depths, align, ...quantity.value };
});

export const section = resource<TransectAnswer>(() =>
  source.value && lineText.value ? modelUrl(source.value, "/transect", sampling.value) : undefined
);

function range(text: string): Range | undefined {
  const ends = numbers(text);
  return ends.length === 2 ? ends as Range : undefined;
}

const optionsText = computed(() => {
  const { name, exaggeration, reference, section_rescale, mantle_rescale, colormap, stat } = view.value;
  const style = sectionStyle.value;
  const drawn = style === "uncertainty"
    ? "width"
    : style === "anomaly"
    ? "anomaly"
    : stat === "median"
    ? stat
    : "mean";
  const options: TransectOptions = {
    style: style === "crust-mantle" ? style : "plain",
    stat: drawn,
    name: name || undefined,
    exaggeration: numbers(exaggeration)[0],
    reference: numbers(reference)[0],
    rescale: range(section_rescale),
    mantleRescale: range(mantle_rescale),
    colormapName: variable.value === volumeVariable.value && drawn === (stat || "mean") && colormap ||
      undefined,
  };
  return JSON.stringify(options);
});

/** By way of text, so that the figure is drawn again only when an option really differs. */
export const figureOptions = computed((): TransectOptions => JSON.parse(optionsText.value));

/** The server draws with the same code as the page, at a size for print. */
export function sectionUrl(format: "svg" | "png" | "csv"): string {
  const { rescale, mantleRescale, colormapName, ...rest } = figureOptions.value;
  const drawing = {
    ...rest,
    rescale: rescale?.join(),
    mantle_rescale: mantleRescale?.join(),
    colormap_name: colormapName,
  };
  return modelUrl(source.value ?? "", "/transect", {
    ...sampling.value,
    ...format !== "csv" && drawing,
    format,
  });
}
