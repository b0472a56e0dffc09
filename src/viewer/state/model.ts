/** The model on screen, and what is known about it. */
import { computed, effect, signal } from "@preact/signals";

import type { ModelAnswer, StationsAnswer } from "../../query/answers.ts";
import type { VersionSummary } from "../../query/history-answers.ts";
import { getJson, modelUrl } from "../api.ts";
import { resource } from "./resource.ts";
import { amend, commit, view } from "./view.ts";

export type Model = ModelAnswer;

/** Raised whenever the server's models may have changed. */
export const revision = signal(0);

export const catalogue = resource(
  () => String(revision.value),
  () => getJson<{ models: Model[] }>("v1/models"),
);
export const models = computed(() => catalogue.value.data?.models ?? []);

export const modelId = computed(() => {
  const ids = models.value.map(({ id }) => id);
  return view.value.model || (["us", "synthetic"].find((id) => ids.includes(id)) ?? ids[0] ?? "");
});

// An address must go on meaning the same model when another is added.
effect(() => {
  if (modelId.value && !view.value.model) amend({ model: modelId.value });
});

export const latest = computed(() => models.value.find(({ id }) => id === modelId.value));

export const chosenVersion = resource<Model>(() =>
  latest.value && view.value.version ? modelUrl(`${modelId.value}@${view.value.version}`) : undefined
);

export const model = computed(() => {
  if (!view.value.version) return latest.value;
  const { data } = chosenVersion.value;
  return data?.id === modelId.value ? data : undefined;
});

/** `id@version`, whose answers never change and so stay in the browser's cache. */
export const source = computed(() => model.value && `${model.value.id}@${model.value.version}`);

export const versions = resource(
  () => latest.value && `${modelUrl(latest.value.id, "/versions")}#${revision.value}`,
  getJson<{ model: string; versions: VersionSummary[] }>,
);

export const stations = resource<StationsAnswer>(() =>
  source.value && model.value?.stationCount ? modelUrl(source.value, "/stations") : undefined
);

/** Lines and points stay where the two models overlap, so that the models can be compared there. */
export function openModel(id: string): void {
  const [from, to] = [model.value, models.value.find((other) => other.id === id)];
  const blank = Object.fromEntries(Object.keys(view.value).map((name) => [name, ""]));
  const { line, at, stations } = view.value;
  const kept = from && to && overlap(from, to) ? { line, at: at.startsWith("station:") ? "" : at } : {};
  commit({ ...blank, ...kept, stations, model: id });
}

/** With east beyond 180 across the antimeridian. */
export function unwrappedBounds({ bounds: [west, south, east, north] }: Model): Model["bounds"] {
  return [west, south, east < west ? east + 360 : east, north];
}

function overlap(first: Model, second: Model): boolean {
  const [a, b] = [unwrappedBounds(first), unwrappedBounds(second)];
  return a[1] < b[3] && b[1] < a[3] &&
    [-360, 0, 360].some((turn) => a[0] < b[2] + turn && b[0] + turn < a[2]);
}
