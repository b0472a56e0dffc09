import type { Command } from "commander";
import { sectionPanel } from "../../figures/rf-panels.ts";
import { readStationTraces } from "../../formats/waveforms/sac-station.ts";
import { type ReadFlags, withReading, withWriting, type WriteFlags } from "./flags.ts";
import { sacFile } from "./results.ts";
import { addStep, type Outcome } from "./step.ts";

export function addQcStep(parent: Command): void {
  withWriting(
    withReading(addStep(parent, "qc", "Keep a station's good traces, and say why the others fail.", run)),
  );
}

async function run(paths: string[], flags: ReadFlags & WriteFlags, warnings: string[]): Promise<Outcome> {
  const { station, all, good, rejected } = await readStationTraces(paths, flags, warnings);
  const text = `${station ? `${station}: ` : ""}${good.length} of ${all.length} radial traces pass`;
  const marked = all.map((trace) => ({ ...trace, isRejected: !good.includes(trace) }));
  return {
    document: { station: station ?? null, kept: good.map(({ name }) => name) },
    text,
    files: good.flatMap((trace) => sacFile(trace, flags)),
    rejected,
    figure: () => ({ title: text, panels: [sectionPanel("Traces as given", marked, "backAzimuth")] }),
  };
}
