/** What the map shows, as the parameters of the HTTP interface. */
import { computed } from "@preact/signals";
import { modelUrl, type Query } from "../api.ts";
import { defaultDepth } from "./depth.ts";
import { model, models, source } from "./model.ts";
import { type View, view } from "./view.ts";

export const DEFAULT_PICK = "vs:4.2";

/** The variable of sections and profiles: under a map of a surface, they still show the volume. */
export const volumeVariable = computed(() => {
  const { variables = [], surfaces = [], defaultVariable } = model.value ?? {};
  const chosen = view.value.variable;
  if (variables.length === 0) return chosen || (surfaces.includes("moho") ? "moho" : surfaces[0] ?? "");
  return [chosen, defaultVariable ?? ""].find((name) => variables.includes(name)) ?? variables[0]!;
});

export const variable = computed(() => view.value.variable || volumeVariable.value);

/** Empty for a surface or a derived map. */
export const depth = computed(() =>
  model.value?.variables.includes(variable.value) ? view.value.depth || String(defaultDepth(model.value)) : ""
);

export const givesMoho = computed(() => !!(model.value?.surfaces.includes("moho") || model.value?.pick));
export const canPickMoho = computed(() => !!model.value?.derivedWithPick.includes("moho"));
export const hasMoho = computed(() => givesMoho.value || !!view.value.pick);

/** The change that gives the view a Moho, for a choice that needs one. */
export function withMoho(): Partial<View> {
  return hasMoho.value ? {} : { pick: DEFAULT_PICK };
}

/** The subtracted model is named by version too, so that the map follows its updates. */
export const quantity = computed((): Query => {
  const { pick, minus } = view.value;
  const other = models.value.find(({ id }) => id === minus);
  return { pick, minus: other ? `${other.id}@${other.version}` : minus };
});

export const sliceQuery = computed((): Query => ({
  variable: variable.value,
  depth: depth.value,
  ...quantity.value,
}));

export const needsThreshold = computed(() => view.value.stat === "probability" && !view.value.threshold);

export const styledQuery = computed((): Query => {
  const { stat, threshold, rescale, colormap } = view.value;
  return { ...sliceQuery.value, stat, threshold, rescale, colormap_name: colormap };
});

export const tileUrl = computed(() =>
  !source.value || needsThreshold.value
    ? undefined
    : modelUrl(source.value, "/tiles/{z}/{x}/{y}.png", { ...styledQuery.value, fade: view.value.fade })
);
