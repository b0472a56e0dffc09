import { readFile } from "node:fs/promises";
import type { Command } from "commander";
import { drawnTransect, encodeTransect, FIGURE_FORMATS, queryForFormat } from "../../routes/encode-answer.ts";
import { lineFromGeoJson } from "../../routes/geojson-line.ts";
import { align, depths, line, quantity, spacing, text } from "../../routes/parameters.ts";
import { InputError } from "../errors.ts";
import { transectCsv } from "../formats/export/csv-answers.ts";
import type { Position } from "../geo/bounds.ts";
import { MODEL_ARGUMENT, withModel } from "./shell/data-directory.ts";
import { addFlags } from "./shell/flags.ts";
import { deliver, extensionOf, outputFlags } from "./shell/output.ts";

export function addTransectCommand(program: Command): void {
  const command = program.command("transect").description("A vertical section along great-circle legs.");
  const readFlags = addFlags(command, {
    line: line.optional(),
    geojson: text("A file that holds one GeoJSON LineString, in place of --line.").optional(),
    spacing,
    depths,
    align,
    ...quantity,
    ...drawnTransect,
    ...outputFlags(FIGURE_FORMATS),
  });
  command.argument(...MODEL_ARGUMENT).action(async (ref: string) => {
    const flags = readFlags();
    if ((flags.line === undefined) === (flags.geojson === undefined)) {
      throw new InputError("give either --line or --geojson");
    }
    const line = flags.line ?? await readLine(flags.geojson!);
    await withModel(ref, flags, (model, minus, referenceModel) => {
      const answer = queryForFormat(
        model,
        { ...flags, line, minus },
        flags.format ?? extensionOf(flags.out ?? ""),
      );
      return deliver(flags, {
        formats: FIGURE_FORMATS,
        document: answer,
        encode: (format) => encodeTransect(answer, format, { ...flags, referenceModel }, model),
        summary: () => transectCsv(answer).replaceAll("\r\n", "\n").trimEnd(),
      });
    });
  });
}

async function readLine(file: string): Promise<Position[]> {
  try {
    // TextDecoder drops a byte-order mark, which JSON.parse refuses.
    return lineFromGeoJson(JSON.parse(new TextDecoder().decode(await readFile(file))));
  } catch (error) {
    throw new InputError((error as Error).message, { file });
  }
}
