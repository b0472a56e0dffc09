import { alignmentNote, describeSource, describeUncertainty, intervalName } from "../../tiles/labels.ts";
import { siteName } from "../query/lattice.ts";
import { convergenceNote } from "../tomography/convergence.ts";
import { surfaceLabel, surfaceNames, type WithSurfaces } from "./surfaces.ts";

/** What the interval of a difference lacks. */
const LEFT_OUT: Record<string, string> = {
  interpolation: " At least one holds interpolation error only.",
  posterior: " Neither holds interpolation error.",
};

/** The notes under a figure, which let it be read and cited when it is parted from its query. */
export function provenance<T>(answer: WithSurfaces<T>): string[] {
  const { level, uncertainty } = answer;
  const surfaces = surfaceNames(answer).map((name) => [name, answer.surfaces[name]!] as const);
  const rules = new Set([answer.picked, ...surfaces.map(([, { picked }]) => picked)].filter(Boolean));
  return [
    uncertainty === "none"
      ? "No interval: the source gives no uncertainty."
      : answer.minus
      ? `The ${intervalName(level)} combines those of both models, taken as independent.${
        LEFT_OUT[uncertainty] ?? ""
      }`
      : `The ${intervalName(level)} holds ${describeUncertainty(uncertainty, siteName(answer))}.`,
    ...surfaces.filter(([, surface]) => surface.uncertainty !== uncertainty).map(([name, surface]) =>
      `${surfaceLabel(answer, name)}: its interval holds ${
        describeUncertainty(surface.uncertainty, siteName(answer))
      }.`
    ),
    ...[...rules].map((rule) => `${rule}.`),
    ...[alignmentNote(answer), convergenceNote(answer.axis)].filter(Boolean),
    `Model ${describeSource(answer)}.`,
  ];
}
