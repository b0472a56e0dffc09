import type { z } from "@hono/zod-openapi";
import type { Command } from "commander";
import { csvFormatRows } from "d3-dsv";
import { encodeFigure, FIGURE_FORMATS } from "../../routes/encode-answer.ts";
import { rasterSlice, styledSlice, text } from "../../routes/parameters.ts";
import { caveatNotes, intervalName } from "../../tiles/labels.ts";
import type { Estimate } from "../analysis/spectrum/multitaper.ts";
import { HIGHEST_DEGREE } from "../analysis/spectrum/harmonics.ts";
import { describeMap } from "../figures/spectrum-label.ts";
import { querySpectrum, type SpectrumAnswer } from "../analysis/spectrum/spectrum.ts";
import type { Polygon } from "../analysis/regions.ts";
import { InputError } from "../errors.ts";
import { resolveModel } from "../store/find-version.ts";
import { numberWithin } from "./assess/flags.ts";
import { addModelAction } from "./shell/actions.ts";
import { withExistingStore } from "./shell/data-directory.ts";
import { deliver, outputFlags } from "./shell/output.ts";
import { note } from "./shell/terminal.ts";
import { textTable } from "./shell/text-table.ts";

function degreeFlag(name: string, description: string): z.ZodOptional<z.ZodType<number, string>> {
  return numberWithin(name, 1, HIGHEST_DEGREE, description).transform((value) => {
    if (Number.isInteger(value)) return value;
    throw new InputError(`--${name} must be a whole number, not ${value}`);
  }).describe(description).optional();
}

const { width: _width, height: _height, ...slice } = rasterSlice;
const FLAGS = {
  against: text("A second model, to correlate with the first.").optional(),
  against_variable: text("Its variable. Default: the first's.").optional(),
  against_depth: text("Its depth or period. Default: the first's.").optional(),
  ...slice,
  stat: styledSlice.stat,
  resolution: numberWithin(
    "resolution",
    0.001,
    30,
    "Degrees between samples. Default: the finer model's step.",
  )
    .optional(),
  regions: text("Polygons that bound the region together, as GeoJSON or a shapefile's .shp.").optional(),
  bandwidth: degreeFlag("bandwidth", "The tapers' highest degree. Default: chosen from the region's size."),
  concentration: numberWithin(
    "concentration",
    0.5,
    0.999999,
    "The least share of a taper's energy that is in the region. Default: 0.99, or failing that 0.9.",
  ).optional(),
  max_degree: degreeFlag("max-degree", "The last degree. Default: the last that the models resolve."),
  ...outputFlags(FIGURE_FORMATS),
};

export function addSpectrumCommand(program: Command): void {
  const command = program.command("spectrum")
    .description("A map's power by degree and wavelength, and its correlation with another's.");
  addModelAction(command, FLAGS, async (model, flags) => {
    const { against: ref, against_variable: variable, against_depth: depth } = flags;
    if (ref === undefined && (variable ?? depth) !== undefined) {
      throw new InputError("--against-variable and --against-depth need --against");
    }
    const polygons = flags.regions === undefined ? undefined : await readPolygons(flags.regions);
    const spectrum = await withExistingStore(flags, (store) => {
      const against = ref === undefined
        ? undefined
        : { model: resolveModel(store, ref, "against"), variable, depth };
      return querySpectrum(model, { ...flags, against, polygons, maxDegree: flags.max_degree });
    });
    const { answer } = spectrum;
    for (const warning of answer.warnings) note(`warning: ${warning}`);
    await deliver(flags, {
      formats: FIGURE_FORMATS,
      document: answer,
      async encode(format) {
        if (format === "json") return JSON.stringify(answer);
        if (format === "csv") return `${csvFormatRows(rowsOf(answer, 1, 7))}\n`;
        const { spectrumFigure } = await import("../figures/spectrum-figure.ts");
        return await encodeFigure((page) => spectrumFigure(page, spectrum), format);
      },
      summary: () => summary(answer),
    });
  });
}

async function readPolygons(file: string): Promise<Polygon[]> {
  const { readRegions } = await import("../formats/places/regions-file.ts");
  return (await readRegions(file)).flatMap(({ polygons }) => polygons);
}

/** The heading, then every so many degrees. */
function rowsOf(answer: SpectrumAnswer, every: number, digits: number): string[][] {
  const { degree, wavelengthKm, doubt, power, against, correlation } = answer;
  const named = Object.entries({ power, against: against?.power, correlation })
    .filter((entry): entry is [string, Estimate] => entry[1] !== undefined);
  const rows = degree.map((l, k) => [
    String(l),
    wavelengthKm[k]!.toFixed(digits > 3 ? 2 : 0),
    ...named.flatMap(([name, { estimate, lower, upper }]) =>
      [estimate, lower, upper].map((values) =>
        name === "correlation" ? values[k]!.toFixed(digits - 1) : values[k]!.toExponential(digits - 1)
      )
    ),
    doubt[k] ?? "",
  ]);
  const names = named.flatMap(([name]) =>
    digits > 3 ? [name, `${name}_lower`, `${name}_upper`] : [name, "lower", "upper"]
  );
  return [["degree", "wavelength_km", ...names, "doubt"], ...rows.filter((_, k) => (k + 1) % every === 0)];
}

function summary(answer: SpectrumAnswer): string {
  const { against, stat, bandwidth, degree, level } = answer;
  const [head, ...rows] = rowsOf(
    answer,
    Math.max(Math.ceil(bandwidth / 2 / degree[0]!), Math.ceil(degree.length / 40)),
    3,
  );
  return [
    describeMap(answer, stat),
    ...against ? [`against ${describeMap(against, stat)}`] : [],
    `${answer.areaKm2.toLocaleString("en")} km²; lower and upper bound a ${intervalName(level)}`,
    ...new Set([answer, against ?? {}].flatMap(caveatNotes)),
    textTable(head!, rows),
    ...answer.notes,
  ].join("\n");
}
