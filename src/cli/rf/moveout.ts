import type { Command } from "commander";
import { sectionPanel } from "../../figures/rf-panels.ts";
import { readStationTraces } from "../../formats/waveforms/sac-station.ts";
import { moveout } from "../../observations/rf/moveout.ts";
import { DEFAULT_REFERENCE } from "../../observations/rf/stack.ts";
import { type ReadFlags, referenceOption, withReading, withWriting, type WriteFlags } from "./flags.ts";
import { sacFile } from "./results.ts";
import { addStep, type Outcome } from "./step.ts";

export function addMoveoutStep(parent: Command): void {
  withWriting(
    withReading(addStep(parent, "moveout", "Move a station's good traces to one ray parameter.", run)),
  )
    .addOption(referenceOption());
}

async function run(
  paths: string[],
  flags: ReadFlags & WriteFlags & { reference?: number },
  warnings: string[],
): Promise<Outcome> {
  const { station, good, rejected } = await readStationTraces(paths, flags, warnings);
  const { reference = DEFAULT_REFERENCE } = flags;
  const moved = good.map((trace) => ({ ...trace, ...moveout(trace, reference) }));
  const text = `${station ? `${station}: ` : ""}${moved.length} traces moved to ${
    Number(reference.toPrecision(4))
  } s/km`;
  const inPlace = moved.map((trace, i) => ({ ...trace, rayParameter: good[i]!.rayParameter }));
  return {
    document: {
      station: station ?? null,
      reference,
      traces: good.map(({ name, rayParameter }) => ({ name, rayParameter })),
    },
    text,
    files: moved.flatMap((trace) => sacFile(trace, flags)),
    rejected,
    figure: () => ({
      title: text,
      panels: [
        sectionPanel("Before", good, "rayParameter", [-2, 12]),
        sectionPanel("After", inPlace, "rayParameter", [-2, 12]),
      ],
    }),
  };
}
