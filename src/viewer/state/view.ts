/** Everything that is on screen, as the text that the page's address holds. An empty field is the default. */
import { signal } from "@preact/signals";
import { queryString } from "../api.ts";

const FIELDS = [
  "model",
  "version",
  "variable",
  "stat",
  "threshold",
  "depth",
  "pick",
  "minus",
  "colormap",
  "rescale",
  "fade",
  "stations",
  "axes",
  "line",
  "style",
  "align",
  "name",
  "bottom",
  "exaggeration",
  "reference",
  "section_rescale",
  "mantle_rescale",
  "at",
  "pins",
  "map",
] as const;

export type View = Record<typeof FIELDS[number], string>;

/** Changes to the same fields that come this close together, as from a held key, are one step for Back. */
const SAME_STEP_MS = 600;

function fromAddress(): View {
  const given = new URLSearchParams(location.hash.slice(1));
  return Object.fromEntries(FIELDS.map((name) => [name, given.get(name) ?? ""])) as View;
}

export const view = signal(fromAddress());
let last = { fields: "", time: 0 };
let pending: ReturnType<typeof setTimeout> | undefined;

addEventListener("popstate", () => {
  clearTimeout(pending);
  last = { fields: "", time: 0 };
  view.value = fromAddress();
});

/** A change in the middle of a drag, which the address does not record. */
export function preview(change: Partial<View>): void {
  view.value = { ...view.peek(), ...change };
}

/** A change that Back undoes. */
export function commit(change: Partial<View> = {}): void {
  preview(change);
  const step = { fields: Object.keys(change).join(), time: performance.now() };
  const repeated = step.fields === "depth" && last.fields === "depth" && step.time - last.time < SAME_STEP_MS;
  last = step;
  clearTimeout(pending);
  // Browsers limit how often the address may change.
  if (repeated) pending = setTimeout(amend, 200);
  else if (address() !== location.hash) history.pushState(null, "", address());
}

/** A change that the address records and Back passes over, such as a pan. */
export function amend(change: Partial<View> = {}): void {
  preview(change);
  history.replaceState(null, "", address());
}

function address(): string {
  return `#${queryString(view.peek())}`;
}

/** The numbers of a comma list, or none if any is not a number. */
export function numbers(text: string): number[] {
  const values = text.split(",").map((part) => part.trim() === "" ? NaN : Number(part.replace("−", "-")));
  return values.every(Number.isFinite) ? values : [];
}
