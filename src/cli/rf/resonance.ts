import type { Command } from "commander";
import type { CurvePanel } from "../../figures/rf-plots.ts";
import { readStationTraces } from "../../formats/waveforms/sac-station.ts";
import { filterStation } from "../../observations/rf/filter-station.ts";
import { autocorrelation, type Resonance } from "../../observations/rf/resonance.ts";
import { stackTraces } from "../../observations/rf/stack.ts";
import type { Trace } from "../../observations/rf/trace.ts";
import { between, withStacking } from "./flags.ts";
import { type StackFlags, stackOutcome } from "./stack.ts";
import { addStep } from "./step.ts";

export function addResonanceStep(parent: Command): void {
  withResonance(withStacking(addStep<StackFlags & Partial<Resonance>>(
    parent,
    "resonance",
    "Measure the ringing of a sediment layer, and stack with it removed.",
    async (paths, flags, warnings) => {
      const read = await readStationTraces(paths, flags, warnings);
      const { resonance, traces, panels } = filterTraces(read.good, flags, warnings);
      const base = stackOutcome(read, stackTraces(traces, flags, read.rejected, warnings), flags, resonance);
      return {
        ...base,
        document: { ...base.document, resonance },
        text: base.files!.length > 0 ? `${base.text}\n${describe(resonance)}` : base.text,
        figure: () => ({ title: base.figure().title, panels }),
      };
    },
  ))).option("--out <file>", "Where to write the filtered stack. Default: standard output.");
}

export function withResonance(command: Command): Command {
  return command.option(
    "--r0 <strength>",
    "The reverberation's strength, in place of the measured one.",
    between(0, 1),
  )
    .option("--delay <seconds>", "Its two-way time, in place of the measured one.", between(0.01, 20));
}

export function filterTraces(
  given: Trace[],
  flags: Partial<Resonance>,
  warnings: string[],
): { resonance: Resonance; traces: Trace[]; panels: CurvePanel[] } {
  const { resonance, traces, before, after } = filterStation(given, flags, warnings);
  const both = [{ ...before, label: "Before" }, { ...after, label: "After" }];
  const curves = both.map((curve) => ({ ...autocorrelation(curve), label: curve.label }));
  return {
    resonance,
    traces,
    panels: [
      { title: `Mean trace. ${describe(resonance)}`, curves: both },
      { title: "Autocorrelation", xLabel: "Lag (s)", yLabel: "Correlation", curves },
    ],
  };
}

function describe({ r0, delay }: Resonance): string {
  return `Resonance: r0 ${r0.toFixed(3)}, delay ${delay.toFixed(3)} s`;
}
