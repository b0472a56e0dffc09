import type { Command } from "commander";
import { sectionPanel } from "../../figures/rf-panels.ts";
import { hkTableText } from "../../formats/observations/hk-table.ts";
import { readStationTraces } from "../../formats/waveforms/sac-station.ts";
import { Random } from "../../numerics/random.ts";
import { HK_DEFAULTS, type HkOptions, stackHk } from "../../observations/rf/hk.ts";
import { between, type ReadFlags, withReading } from "./flags.ts";
import { addStep, type Outcome } from "./step.ts";

type Flags = ReadFlags & HkOptions & { seed: number; station?: string; out?: string };

export function addHkStep(parent: Command): void {
  const { vp, weights, mohoRange, vpvsRange, resamples } = HK_DEFAULTS;
  const list = (text: string): number[] => text.split(/[,:]/).map(between(0, 1000));
  withReading(
    addStep(parent, "hk", "Crustal thickness and Vp/Vs by H-kappa stacking, with bootstrap errors.", run),
  )
    .option("--vp <km/s>", `The crust's mean Vp. Default: ${vp}.`, between(3, 8))
    .option("--weights <w1,w2,w3>", `Of Ps, PpPs and PpSs+PsPs. Default: ${weights}.`, list)
    .option("--moho-range <low,high>", `The thicknesses to try, in km. Default: ${mohoRange}.`, list)
    .option("--vpvs-range <low,high>", `The ratios to try. Default: ${vpvsRange}.`, list)
    .option("--resamples <n>", `Of the bootstrap. Default: ${resamples}.`, between(20, 2000, true))
    .option("--seed <n>", "Of the bootstrap.", between(0, 2 ** 32, true), 1)
    .option("--station <id>", "The station's name in the result. Default: the files'.")
    .option("--out <file>", "Where to write the pick, as a table that a run file's hk reads.");
}

async function run(paths: string[], flags: Flags, warnings: string[]): Promise<Outcome> {
  const read = await readStationTraces(paths, flags, warnings), { good, rejected } = read;
  const station = flags.station ?? read.station, { lon, lat } = good[0]!;
  const stack = stackHk(good, flags, new Random(flags.seed, "hk"), warnings);
  const { moho, vpvs, best, pick } = stack;
  if (flags.out !== undefined && !station) {
    warnings.push("The files name no station, so no run file can use the table. Give --station.");
  }
  const summary = `${station ?? "Stack"}: H ${moho.mean.toFixed(1)} ± ${moho.sd.toFixed(1)} km, ` +
    `Vp/Vs ${vpvs.mean.toFixed(3)} ± ${vpvs.sd.toFixed(3)}`;
  const detail =
    `The peak of ${good.length} traces is at ${best.moho.toFixed(1)} km and ${best.vpvs.toFixed(3)}, ` +
    `for a Vp of ${pick.vp} km/s.`;
  const table = hkTableText({ id: station ?? "", lon, lat }, pick), isPrinted = flags.out === "-";
  return {
    document: { station: station ?? null, moho, vpvs, best, vp: pick.vp, count: good.length },
    text: isPrinted ? table.trimEnd() : `${summary}\n${detail}`,
    files: flags.out === undefined || isPrinted ? [] : [[flags.out, table]],
    rejected,
    figure: () => ({
      title: summary,
      panels: [
        { title: "Stacked amplitude. The ring is its peak, and dots are the resamples' peaks", stack },
        sectionPanel("Traces", good, "rayParameter", [-2, 30]),
      ],
    }),
  };
}
