import { z } from "@hono/zod-openapi";
import type { Command } from "commander";
import { median } from "d3-array";
import { parseInterval, parseNumber } from "../../routes/parse-numbers.ts";
import { list, number, text } from "../../routes/plain-parameters.ts";
import { InputError } from "../errors.ts";
import type { Measurement } from "../observations/dispersion/measurement.ts";
import {
  EARTHQUAKE_DEFAULTS as QUAKE,
  NOISE_DEFAULTS as NOISE,
  WAVES,
} from "../observations/dispersion/settings.ts";
import { countsText } from "./shell/counts-text.ts";
import { addAction } from "./shell/flags.ts";
import { note, print, printJson } from "./shell/terminal.ts";
import { decimals, textTable } from "./shell/text-table.ts";

const defaults = (name: "periods" | "velocities" | "filterBias"): string =>
  `Default: ${NOISE[name]}, and for earthquakes ${QUAKE[name]}.`;

const FLAGS = {
  out: text("The table to write, as CSV, which tomography reads.").optional(),
  periods: list(
    "periods",
    (value, name) => value.split(",").map((each) => parseNumber(each, name)),
    `Seconds, as a comma list. ${defaults("periods")}`,
  ).optional(),
  wave: z.enum(WAVES).describe("Default: rayleigh, unless the files are all transverse.").optional(),
  component: text("ZZ, RR, ZR, RZ or TT. Default: the first of these that a pair has for the wave.")
    .optional(),
  source: z.enum(["noise", "earthquake"]).describe("What the files hold. Default: told from each header.")
    .optional(),
  velocities: list(
    "velocities",
    parseInterval,
    `The slowest and fastest group velocity, in km/s. ${defaults("velocities")}`,
  ).optional(),
  min_snr: number("min-snr", `The least signal-to-noise ratio. Default: ${NOISE.minSnr}.`).optional(),
  min_wavelengths: number("min-wavelengths", `The shortest path. Default: ${NOISE.minWavelengths}.`)
    .optional(),
  alpha: number("alpha", `The filters' sharpness at 1,000 km. Default: ${NOISE.alpha}.`).optional(),
  filter_bias: z.enum(["keep", "remove"]).describe(
    `Published measurements keep it. ${defaults("filterBias")}`,
  ).optional(),
  phase_shift: number(
    "phase-shift",
    "Degrees: -90 for Green's functions made as minus the correlation's time derivative. Default: 0.",
  ).optional(),
  reference: list(
    "reference",
    parseInterval,
    "A known phase velocity, as period,km/s, where the pairs cannot settle the cycle.",
  ).optional(),
  figure: text("Draw one path's frequency-time image and picks, as .svg or .png.").optional(),
  show: text("A part of the name of the file to draw. Default: the one with the most measurements.")
    .optional(),
};

export function addDispersionCommand(program: Command): void {
  const command = program.command("dispersion")
    .description("Phase and group velocities from noise correlations or earthquake records.")
    .argument("<files...>", "SAC files, or folders of them.");
  addAction(command, FLAGS, async (flags, paths: string[]) => {
    const { measureDispersion } = await import("../workflows/dispersion/measure-dispersion.ts");
    const result = await measureDispersion(paths, {
      ...flags,
      component: flags.component?.toUpperCase(),
      minSnr: flags.min_snr,
      minWavelengths: flags.min_wavelengths,
      filterBias: flags.filter_bias,
      phaseShift: flags.phase_shift,
      reference: flags.reference && { period: flags.reference[0], velocity: flags.reference[1] },
    });
    const { measurements, rejected, counts, warnings, written } = result;
    for (const warning of warnings) note(`warning: ${warning}`);
    if (flags.json) {
      const rows = measurements.map((row) => ({ ...row, first: row.first.id, second: row.second.id }));
      printJson({ ...result, measurements: rows });
    } else {
      if (measurements.length > 0) print(`${byPeriod(measurements)}\n`);
      print(countsText(counts));
      if (written.length > 0) note(`Wrote ${written.join(", ")}`);
    }
    if (counts[0]!.kept === 0) {
      const [first] = rejected;
      throw first
        ? new InputError(`no file can be measured: ${first.reason}`, { file: first.file })
        : new InputError("the folder is empty", { file: paths[0] });
    }
    if (measurements.length === 0) {
      note(`warning: Nothing passed the rules. Most often, ${counts[1]!.dropped[0]!.reason}.`);
    }
  });
}

function byPeriod(measurements: Measurement[]): string {
  const groups = [...Map.groupBy(measurements, ({ period }) => period)].sort(([a], [b]) => a - b);
  return textTable(
    ["period (s)", "paths", "median phase (km/s)", "sd", "group (km/s)", "sd", "SNR"],
    groups.map(([period, rows]) => [
      period,
      rows.length,
      ...(["phase", "sd", "group", "groupSd"] as const).map((name) =>
        decimals(median(rows, (row) => row[name])!)
      ),
      median(rows, ({ snr }) => snr)!.toFixed(0),
    ]),
  );
}
