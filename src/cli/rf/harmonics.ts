import type { Command } from "commander";
import { range } from "d3-array";
import { sectionPanel } from "../../figures/rf-panels.ts";
import { readStationTraces } from "../../formats/waveforms/sac-station.ts";
import { amplitudeAndPhase } from "../../observations/rf/harmonics.ts";
import { timesOf } from "../../observations/rf/series.ts";
import { stackTraces } from "../../observations/rf/stack.ts";
import { withStacking } from "./flags.ts";
import { type StackFlags, stackOutcome } from "./stack.ts";
import { addStep, type Outcome } from "./step.ts";

const NAMES = ["a0", "cos1", "sin1", "cos2", "sin2"];

export function addHarmonicsStep(parent: Command): void {
  withStacking(addStep(parent, "harmonics", "Every harmonic of back-azimuth, with its standard error.", run))
    .option("--out <file>", "Where to write the table, as CSV. Default: standard output.");
}

async function run(paths: string[], flags: StackFlags, warnings: string[]): Promise<Outcome> {
  const read = await readStationTraces(paths, flags, warnings);
  const stack = stackTraces(read.good, flags, read.rejected, warnings);
  const { curve, fit, scatter, traces } = stack;
  const terms = fit.terms.map((values, k) => ({
    ...curve,
    label: NAMES[k]!,
    values,
    sd: scatter.map((value) => value * Math.sqrt(fit.variances[k]!)),
  }));
  const orders = range(1, fit.order + 1);
  const columns: Record<string, number[]> = Object.fromEntries([
    ["time", timesOf(curve)],
    ["scatter", [...scatter]],
    ...terms.flatMap(({ label, values, sd }) => [[label, [...values]], [`${label}_sd`, [...sd]]]),
    ...orders.flatMap((n) => {
      const { amplitude, phase } = amplitudeAndPhase(fit, n);
      return [[`a${n}`, amplitude], [`theta${n}`, phase]];
    }),
  ]);
  const rows = columns.time!.map((_, t) =>
    Object.values(columns).map((column) => Number(column[t]!.toFixed(6)))
  );
  const table = [Object.keys(columns), ...rows].join("\n");
  const base = stackOutcome(read, stack, flags), isSaved = base.files!.length > 0;
  return {
    document: { ...base.document, columns },
    text: isSaved ? base.text : table,
    files: isSaved ? [[flags.out!, `${table}\n`]] : [],
    rejected: read.rejected,
    figure: () => ({
      title: base.figure().title,
      panels: [
        { title: "Constant term, ± its standard error", curves: [terms[0]!] },
        ...orders.map((n) => ({ title: `Harmonic ${n}`, curves: terms.slice(2 * n - 1, 2 * n + 1) })),
        sectionPanel("Traces after moveout", traces, "backAzimuth", [-Infinity, Infinity]),
      ],
    }),
  };
}
