/** Which surfaces of an answer are depths, and what they are called. */
import { NARROWING_UNITS } from "../posterior/narrowing.ts";
import { describeVariable } from "../posterior/variables.ts";
import type { AnswerHeader, SurfaceAnswer } from "../query/answers.ts";

const DEPTHS = new Map(Object.entries({
  moho: "Moho",
  lab: "LAB",
  basement: "Basement",
  crust_step: "Step in the crust",
  "z1.0": "Z1.0",
  "z2.5": "Z2.5",
}));

export interface WithSurfaces<T> extends AnswerHeader {
  surfaces: Record<string, SurfaceAnswer<T>>;
}

export interface Horizon<T> extends SurfaceAnswer<T> {
  name: string;
  label: string;
}

/** The surfaces that belong on a depth axis. A difference between two models does not. */
export function horizons<T>(answer: WithSurfaces<T>, rockAtTop: boolean): Horizon<T>[] {
  if (answer.minus) return [];
  // A thickness is the depth of the base only where the layer starts at depth zero.
  const sediment = rockAtTop && answer.depthDatum === "surface" ? "Base of sediment" : undefined;
  return Object.entries(answer.surfaces).flatMap(([name, surface]) => {
    const label = name === "sediment" ? sediment : DEPTHS.get(name);
    return label && surface.unit === "km" ? [{ ...surface, name, label: flagged(label, surface) }] : [];
  });
}

/** Those that a figure speaks of. Narrowing describes the inversion and not the Earth, so it must be asked for. */
export function surfaceNames<T>({ surfaces, variable }: WithSurfaces<T>): string[] {
  return Object.keys(surfaces).filter((name) => name === variable || !Object.hasOwn(NARROWING_UNITS, name));
}

export function surfaceLabel<T>(answer: WithSurfaces<T>, name: string): string {
  return flagged(describeVariable(name) + (answer.minus ? " difference" : ""), answer.surfaces[name]!);
}

function flagged(label: string, { picked }: { picked?: string }): string {
  return picked ? `${label} (picked)` : label;
}
