import type { Command } from "commander";
import { noisePanels, sectionPanel } from "../../figures/rf-panels.ts";
import { readStationTraces, type StationTraces } from "../../formats/waveforms/sac-station.ts";
import type { Resonance } from "../../observations/rf/resonance.ts";
import { type Stack, type StackOptions, stackTraces } from "../../observations/rf/stack.ts";
import { type ReadFlags, withStacking } from "./flags.ts";
import { curveDocument, curveText, noiseDocument } from "./results.ts";
import { addStep, type Outcome } from "./step.ts";

export type StackFlags = ReadFlags & StackOptions & { out?: string };

export function addStackStep(parent: Command): void {
  withStacking(addStep<StackFlags>(
    parent,
    "stack",
    "The azimuth-independent receiver function of one station, in the form that invert --rf reads.",
    async (paths, flags, warnings) => {
      const read = await readStationTraces(paths, flags, warnings);
      return stackOutcome(read, stackTraces(read.good, flags, read.rejected, warnings), flags);
    },
  )).option("--out <file>", "Where to write it. Default: standard output.");
}

export function stackOutcome(
  { station, rejected }: StationTraces,
  { curve, fit, noise, traces }: Stack,
  { out, errors = "scatter" }: StackFlags,
  resonance?: Resonance,
): Outcome {
  const meaning = errors === "mean" ? "standard error of the stack" : "scatter of one trace";
  const body = curveText(curve, { station, harmonics: fit.order, errors: meaning, noise, resonance });
  const summary =
    `${station ?? "Stack"}: ${curve.count} traces, ${fit.order} harmonics, Gaussian ${curve.gaussian}, ` +
    `at ${Number(curve.rayParameter.toPrecision(4))} s/km`;
  const isPrinted = out === undefined || out === "-";
  return {
    document: {
      station: station ?? null,
      ...curveDocument(curve),
      harmonics: fit.order,
      errors,
      noise: noiseDocument(noise),
    },
    text: isPrinted ? body.trimEnd() : summary,
    files: isPrinted ? [] : [[out, body]],
    rejected,
    figure: () => ({
      title: summary,
      panels: [
        {
          title: "Azimuth-independent receiver function",
          curves: [{ ...curve, label: `A0, ± the ${meaning}` }],
        },
        sectionPanel("Traces after moveout", traces, "backAzimuth", [-Infinity, Infinity]),
        ...noisePanels(noise),
      ],
    }),
  };
}
