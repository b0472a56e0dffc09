import { join } from "node:path";
import type { Command } from "commander";
import { integer, number } from "../../routes/plain-parameters.ts";
import { addAction } from "./shell/flags.ts";
import { withProgress } from "./shell/progress.ts";
import { print, printJson } from "./shell/terminal.ts";

const FLAGS = {
  stations: integer("stations", "How many. Default: 36.").optional(),
  days: integer("days", "How many. Days that the folder has already are kept. Default: 12.").optional(),
  spacing: number("spacing", "Kilometres between stations. Default: 70.").optional(),
  seed: integer("seed", "It fixes the stations and every sample. Default: 1.").optional(),
};

export function addSyntheticNoiseCommand(program: Command): void {
  const command = program.command("synthetic-noise")
    .description("Writes synthetic noise over a known Earth as miniSEED, with a station list and a run file.")
    .argument("<folder>", "A new folder, or one that this command wrote.")
    .option("--vertical", "Record the vertical alone.");
  addAction(command, FLAGS, async (flags, folder: string, { vertical }: { vertical?: boolean }) => {
    const { writeSyntheticNoise } = await import("../workflows/demo/noise.ts");
    const written = await withProgress((report) =>
      writeSyntheticNoise(folder, {
        ...flags,
        spacingKm: flags.spacing,
        vertical,
        onProgress: (done, total) => report("Making noise", done, total),
      })
    );
    const runFile = join(folder, "run.toml");
    if (flags.json) return printJson({ synthetic: true, ...written, runFile });
    print(
      `Wrote ${written.added} days of synthetic noise at ${written.stations.length} stations, and ${runFile}.`,
    );
  });
}
