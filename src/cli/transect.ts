import { readFile } from "node:fs/promises";
import type { Command } from "commander";
import { drawnTransect, encodeTransect, FIGURE_FORMATS, queryForFormat } from "../../routes/encode-answer.ts";
import { lineFromGeoJson } from "../../routes/geojson-line.ts";
import { align, depths, line, quantity, spacing, text } from "../../routes/parameters.ts";
import { InputError } from "../errors.ts";
import { transectCsv } from "../formats/export/csv-answers.ts";
import type { Position } from "../geo/bounds.ts";
import { addModelAction } from "./shell/actions.ts";
import { deliver, extensionOf, outputFlags } from "./shell/output.ts";

const FLAGS = {
  line: line.optional(),
  geojson: text("A file that holds one GeoJSON LineString, in place of --line.").optional(),
  spacing,
  depths,
  align,
  ...quantity,
  ...drawnTransect,
  ...outputFlags(FIGURE_FORMATS),
};

export function addTransectCommand(program: Command): void {
  const command = program.command("transect").description("A vertical section along great-circle legs.");
  addModelAction(command, FLAGS, async (model, flags) => {
    if ((flags.line === undefined) === (flags.geojson === undefined)) {
      throw new InputError("give either --line or --geojson");
    }
    const line = flags.line ?? await readLine(flags.geojson!);
    const answer = queryForFormat(model, { ...flags, line }, flags.format ?? extensionOf(flags.out ?? ""));
    await deliver(flags, {
      formats: FIGURE_FORMATS,
      document: answer,
      encode: (format) => encodeTransect(answer, format, flags, model),
      summary: () => transectCsv(answer).replaceAll("\r\n", "\n").trimEnd(),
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
