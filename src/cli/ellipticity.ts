import type { Command } from "commander";
import { median } from "d3-array";
import { parseInterval, parseNumber } from "../../routes/parse-numbers.ts";
import { integer, list, number, text } from "../../routes/plain-parameters.ts";
import { InputError } from "../errors.ts";
import type { StationCurve } from "../observations/ellipticity/array.ts";
import { DEFAULT_PERIODS, DEFAULT_RULES } from "../observations/ellipticity/pair.ts";
import { whyNothing } from "../observations/tally.ts";
import { countsText } from "./shell/counts-text.ts";
import { figureFlag, saveFigure } from "./shell/figure.ts";
import { addAction } from "./shell/flags.ts";
import { withProgress } from "./shell/progress.ts";
import { note, print, printJson } from "./shell/terminal.ts";
import { textTable } from "./shell/text-table.ts";

const FLAGS = {
  out: text("The folder for each station's curve, as NET.STA.txt, which invert --hv reads."),
  periods: list(
    "periods",
    (value, name) => value.split(",").map((each) => parseNumber(each, name)),
    `Seconds, as a comma list. Default: ${DEFAULT_PERIODS}.`,
  ).optional(),
  velocities: list(
    "velocities",
    parseInterval,
    `The slowest and fastest group velocity, in km/s. Default: ${DEFAULT_RULES.velocities}.`,
  ).optional(),
  min_snr: number("min-snr", `The least signal-to-noise ratio. Default: ${DEFAULT_RULES.minSnr}.`).optional(),
  min_pairs: integer("min-pairs", "The fewest pairs for a station and period. Default: 1.").optional(),
};

export function addEllipticityCommand(program: Command): void {
  const command = program.command("ellipticity")
    .description("Rayleigh H/V at each station, from multi-component noise correlations.")
    .argument("<files...>", "SAC files, or folders of them, rotated or not.")
    .option("--figure <file>", "Draw the curves and their pairs, as .svg or .png.", figureFlag);
  addAction(command, FLAGS, async (flags, paths: string[], { figure }: { figure?: string }) => {
    const { measureEllipticity } = await import("../workflows/ellipticity.ts");
    const result = await withProgress((report) =>
      measureEllipticity(paths, flags.out, {
        ...flags,
        minSnr: flags.min_snr,
        minPairs: flags.min_pairs,
        onProgress: (done, total) => report("Measuring H/V", done, total),
      })
    );
    const { stations, counts, warnings } = result, measured = stations.filter(({ file }) => file);
    if (figure) {
      const { ellipticitySvg } = await import("../figures/ellipticity-figure.ts");
      await saveFigure(figure, ellipticitySvg(stations, warnings.slice(0, 5)));
    }
    for (const warning of warnings) note(`warning: ${warning}`);
    if (flags.json) printJson(result);
    else print([...measured.length > 0 ? [byPeriod(measured)] : [], countsText(counts)].join("\n\n"));
    if (measured.length === 0) throw new InputError(`no station has an H/V: ${whyNothing(counts)}`);
    if (!flags.json) note(`Wrote ${measured.length} curves to ${flags.out}`);
  });
}

function byPeriod(stations: StationCurve[]): string {
  const groups = Map.groupBy(stations.flatMap(({ curve }) => curve), ({ period }) => period);
  return textTable(
    ["period (s)", "stations", "median H/V", "sd", "pairs"],
    [...groups].sort(([a], [b]) => a - b).map(([period, points]) => [
      period,
      points.length,
      median(points, ({ hv }) => hv)!.toFixed(3),
      median(points, ({ sd }) => sd)!.toFixed(3),
      median(points, ({ pairs }) => pairs.length)!,
    ]),
  );
}
