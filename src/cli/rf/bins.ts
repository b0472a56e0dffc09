import { join } from "node:path";
import type { Command } from "commander";
import { noisePanels } from "../../figures/rf-panels.ts";
import { readStationTraces } from "../../formats/waveforms/sac-station.ts";
import { BIN_WINDOW, binTraces } from "../../observations/rf/bins.ts";
import { gather } from "../../observations/rf/gather.ts";
import type { Resonance } from "../../observations/rf/resonance.ts";
import type { Window } from "../../observations/rf/series.ts";
import { Random } from "../../numerics/random.ts";
import { textTable } from "../shell/text-table.ts";
import { between, type ReadFlags, windowOption, withReading } from "./flags.ts";
import { filterTraces, withResonance } from "./resonance.ts";
import { curveDocument, curveText, noiseDocument } from "./results.ts";
import { addStep, type Outcome } from "./step.ts";

interface Flags extends ReadFlags, Partial<Resonance> {
  count?: number;
  window?: Window;
  seed: number;
  resonance?: boolean;
  out?: string;
}

export function addBinsStep(parent: Command): void {
  const description = "Stacks by ray parameter, with bootstrap errors and a fitted noise covariance.";
  withResonance(
    withReading(addStep(parent, "bins", description, run))
      .option("--out <folder>", "Where to write bin1.txt, bin2.txt and so on.")
      .option("--count <n>", "How many bins. Default: one for 50 traces, from 2 to 6.", between(1, 20, true))
      .addOption(windowOption("The result's span", BIN_WINDOW))
      .option("--seed <n>", "Of the bootstrap.", between(0, 2 ** 32, true), 1)
      .option("--resonance", "Remove the ringing of a sediment layer first."),
  );
}

async function run(paths: string[], flags: Flags, warnings: string[]): Promise<Outcome> {
  const { station, good, rejected } = await readStationTraces(paths, flags, warnings);
  const isFiltered = flags.resonance || flags.r0 !== undefined || flags.delay !== undefined;
  const filter = isFiltered ? filterTraces(good, flags, warnings) : undefined, resonance = filter?.resonance;
  const traces = gather(filter?.traces ?? good, flags.window ?? BIN_WINDOW, rejected);
  const { bins, noise } = binTraces(traces, flags.count, new Random(flags.seed, "bins"));
  const notes = { station, errors: "bootstrap error of the mean", noise, resonance };
  const table = textTable(
    ["bin", "traces", "s/km", "from", "to"],
    bins.map((
      { count, rayParameter, span },
      i,
    ) => [i + 1, count, ...[rayParameter, ...span].map((p) => p.toFixed(4))]),
  );
  return {
    document: {
      station: station ?? null,
      bins: bins.map((bin) => ({ ...curveDocument(bin), span: bin.span })),
      noise: noiseDocument(noise),
      resonance: resonance ?? null,
    },
    text: noise
      ? `${table}\nNoise: sd ${noise.sd.toFixed(4)}, decay ${noise.decay.toFixed(3)} /s, frequency ${
        noise.frequency.toFixed(3)
      }`
      : table,
    files: flags.out === undefined
      ? []
      : bins.map((bin, i) => [join(flags.out!, `bin${i + 1}.txt`), curveText(bin, notes)]),
    rejected,
    figure: () => ({
      title: `${station ?? "Stacks"} by ray parameter`,
      panels: [
        {
          title: "Means, ± their bootstrap error",
          curves: bins.map((bin) => ({
            ...bin,
            label: `${bin.rayParameter.toFixed(3)} s/km, ${bin.count} traces`,
          })),
        },
        ...noisePanels(noise),
        ...filter?.panels ?? [],
      ],
    }),
  };
}
